import { accumulates, type Context, mergeHeader, mergeHeaders } from "@bannock/http/internal";

// Headers set through the context are gathered apart, so that they reach whichever response is sent.

/** The gathered headers that middleware was shown on a response. */
const shown = new WeakMap<Response, [name: string, value: string][]>();

function gatheredIn({ addedHeaders, error }: Context): Headers | undefined {
  // These describe the content that the handler meant to send, not the error that went instead.
  if (addedHeaders && error !== undefined)
    for (const name of ["content-type", "content-disposition", "content-encoding"]) addedHeaders.delete(name);
  return addedHeaders;
}

export function addGatheredHeaders(response: Response, context: Context): Response {
  const { language } = context;
  if (language) {
    for (const [name, value] of Object.entries(language.headers)) mergeHeader(response.headers, name, value);
  }
  const gathered = gatheredIn(context);
  if (gathered) mergeHeaders(response.headers, gathered);
  return response;
}

/** Lets middleware read and change them. Those that accumulate are left out, or they would be sent twice. */
export function showGatheredHeaders(response: Response, context: Context): Response {
  const gathered = gatheredIn(context);
  if (!gathered) return response;
  const entries = [...gathered].filter(([name]) => !accumulates(name));
  for (const [name, value] of entries) response.headers.set(name, value);
  shown.set(response, entries);
  return response;
}

/** Takes over what middleware made of the headers that it was shown, in that response or in one of its own. */
export function keepChangedHeaders(answer: Response, { addedHeaders, rendered }: Context): void {
  if (!addedHeaders || !rendered) return;
  for (const [name, value] of shown.get(rendered) ?? []) {
    // It has been set anew through the context since.
    if (addedHeaders.get(name) !== value) continue;
    const own = answer.headers.get(name);
    if (own !== null) addedHeaders.set(name, own);
    else if (answer === rendered) addedHeaders.delete(name);
  }
}
