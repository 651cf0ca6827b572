import { accumulates, type Context, mergeHeader, mergeHeaders } from "@bannock/http/internal";

// Headers set through the context are gathered apart, so that they reach whichever response is sent.

/** The gathered headers that middleware was shown on a response. */
const shown = new WeakMap<Response, [name: string, value: string][]>();

/** For each cookie that a response carries itself, how many had been gathered when it was first seen. */
const cookiePlaces = new WeakMap<Context, Map<string, number>>();

function noteCookies({ headers }: Response, context: Context): void {
  if (!headers.has("set-cookie")) return;
  const places = cookiePlaces.get(context) ?? new Map<string, number>();
  cookiePlaces.set(context, places);
  for (const cookie of headers.getSetCookie()) {
    if (!places.has(cookie)) places.set(cookie, context.addedHeaders?.getSetCookie().length ?? 0);
  }
}

/** A browser keeps the last cookie of each name, so they go out in the order in which they were set. */
function mergeInOrder(headers: Headers, gathered: Headers, context: Context): void {
  const own = headers.getSetCookie();
  mergeHeaders(headers, gathered);
  if (own.length === 0) return;
  const places = cookiePlaces.get(context);
  const added = gathered.getSetCookie();
  const placed = [
    ...own.map((cookie) => ({ cookie, place: places?.get(cookie) ?? added.length })),
    ...added.map((cookie, place) => ({ cookie, place })),
  ];
  headers.delete("set-cookie");
  for (const { cookie } of placed.sort((one, other) => one.place - other.place)) {
    headers.append("set-cookie", cookie);
  }
}

function gatheredIn({ addedHeaders, error }: Context): Headers | undefined {
  // These describe the content that the handler meant to send, not the error that went instead.
  if (addedHeaders && error !== undefined) {
    for (const name of ["content-type", "content-disposition", "content-encoding"]) addedHeaders.delete(name);
  }
  return addedHeaders;
}

export function addGatheredHeaders(response: Response, context: Context): Response {
  const { language } = context;
  if (language) {
    for (const [name, value] of Object.entries(language.headers)) mergeHeader(response.headers, name, value);
  }
  const gathered = gatheredIn(context);
  if (gathered) mergeInOrder(response.headers, gathered, context);
  return response;
}

/** Lets middleware read and change them. Those that accumulate are left out, or they would be sent twice. */
export function showGatheredHeaders(response: Response, context: Context): Response {
  noteCookies(response, context);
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
