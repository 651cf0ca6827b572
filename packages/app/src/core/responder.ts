import type { ProblemType } from "@bannock/exception";
import {
  type BodyType,
  type Context,
  correctRelayed,
  drainBody,
  type HeaderListType,
  type LanguageType,
  mayBeRelayed,
  mayHaveUnreadBody,
  misuse,
  PendingReply,
  Reply,
  refusal,
} from "@bannock/http/internal";
import { addGatheredHeaders, showGatheredHeaders } from "./gathered-headers.js";
import type { RenderErrorType } from "./options.js";
import type { DescribeErrorType } from "./problems.js";
import type { Awaitable, HandlerType, OutcomeType } from "./step.js";

type RespondType = (context: Context) => Awaitable<Response>;

/** Turns a handler's outcome, or what it throws, into a `Response`. Neither form ever throws. */
export type ResponderType = {
  /** For steps that look at the response, such as middleware. */
  inner(handler: HandlerType): RespondType;
  /** Also adds the headers that the request gathered on its way. */
  outermost(handler: HandlerType): RespondType;
};

export const JSON_TYPE = "application/json; charset=utf-8";

export function asOutcome(answer: unknown, who: string): OutcomeType {
  if (answer instanceof Reply || answer instanceof Response) return answer;
  throw misuse("E_INVALID_RESPONSE", `${who} must return a response, such as context.response.json(data).`);
}

export function jsonText(data: unknown): string {
  return JSON.stringify(data) ?? "null";
}

/** `Response.json` is faster than `jsonText`, but throws or sends nothing where that gives `null`. */
function isAlwaysJson(data: unknown): boolean {
  return typeof data === "object" && data !== null && !("toJSON" in data);
}

function hasBody(status: number): boolean {
  return status !== 204 && status !== 205 && status !== 304;
}

/** Some outcomes must wait before they can be rendered. Undefined for the others. */
function prepare(outcome: OutcomeType, context: Context): Promise<OutcomeType> | undefined {
  if (outcome instanceof Reply) return outcome instanceof PendingReply ? outcome.settle() : undefined;
  return outcome !== context.rendered && mayBeRelayed(outcome) ? correctRelayed(outcome) : undefined;
}

/** `base` holds the headers that every response carries. */
export function createResponder(
  base: HeaderListType,
  describeError: DescribeErrorType,
  renderError: RenderErrorType | undefined,
): ResponderType {
  const jsonHeaders = new Map<LanguageType | undefined, Headers>();

  /** Bun copies a ready `Headers` faster than it reads an object. */
  function jsonHeadersFor(language: LanguageType | undefined): Headers {
    let headers = jsonHeaders.get(language);
    if (!headers) {
      headers = new Headers({ ...base, "content-type": JSON_TYPE, ...language?.headers });
      jsonHeaders.set(language, headers);
    }
    return headers;
  }

  /** A copy, since the app may share its own `Response` between requests and this one's cookies go on it. */
  function adopt(response: Response): Response {
    const headers = new Headers(response.headers);
    for (const [name, value] of Object.entries(base)) if (!headers.has(name)) headers.set(name, value);
    // Bun picks this type for a string body only while it is still a string.
    if (!headers.has("content-type") && response.body) {
      headers.set("content-type", "text/plain; charset=utf-8");
    }
    return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
  }

  function toResponse(outcome: OutcomeType, context: Context): Response {
    if (!(outcome instanceof Reply)) {
      if (outcome === context.rendered) return outcome;
      context.renderedBody = undefined;
      return adopt(outcome);
    }
    const { kind, status, data } = outcome;
    if (kind === "error") throw data;
    const body = kind === "json" ? jsonText(data) : (data as BodyType);
    const headers = kind === "json" ? jsonHeadersFor(undefined) : { ...base, ...outcome.headers };
    context.renderedBody = body;
    return new Response(hasBody(status) ? (body as string) : null, { status, headers });
  }

  function render(outcome: OutcomeType, context: Context): Response {
    context.rendered = toResponse(outcome, context);
    return context.rendered;
  }

  function problemReply(problem: ProblemType): Reply {
    return new Reply("body", problem.status, jsonText(problem), {
      "content-type": "application/problem+json",
    });
  }

  async function renderFailure(error: unknown, context: Context): Promise<Response> {
    context.error = error ?? new Error(`A handler threw ${error}`);
    let problem = refusal("E_INTERNAL_SERVER_ERROR").toProblem();
    try {
      problem = describeError(context.error, context);
      if (problem.requestId) context.addHeader("x-request-id", problem.requestId);
      if (problem.status === 401 && !context.addedHeaders?.has("www-authenticate")) {
        context.addHeader("www-authenticate", "Bearer");
      }
      const own = await renderError?.(problem, context, context.error);
      const outcome = own ? asOutcome(own, "renderError") : problemReply(problem);
      return render((await prepare(outcome, context)) ?? outcome, context);
    } catch (err) {
      context.logger.error({ err }, "An error could not be rendered");
      return render(problemReply({ ...problem, data: undefined }), context);
    }
  }

  function send(outcome: OutcomeType, context: Context): Response {
    if (
      outcome instanceof Reply &&
      outcome.kind === "json" &&
      !context.addedHeaders &&
      hasBody(outcome.status) &&
      isAlwaysJson(outcome.data)
    ) {
      return Response.json(outcome.data, {
        status: outcome.status,
        headers: jsonHeadersFor(context.language),
      });
    }
    return addGatheredHeaders(render(outcome, context), context);
  }

  function sendOnceDrained(outcome: OutcomeType, context: Context): Awaitable<Response> {
    const response = send(outcome, context);
    if (!mayHaveUnreadBody(context)) return response;
    return drainBody(response, context)?.then(() => response) ?? response;
  }

  function settling(
    finish: (outcome: OutcomeType, context: Context) => Awaitable<Response>,
  ): ResponderType["inner"] {
    const fail = async (error: unknown, context: Context): Promise<Response> =>
      finish(await renderFailure(error, context), context);
    const succeed = (outcome: OutcomeType, context: Context): Awaitable<Response> => {
      try {
        const preparing = prepare(outcome, context);
        if (!preparing) return finish(outcome, context);
        return preparing.then((prepared) => finish(prepared, context)).catch((error) => fail(error, context));
      } catch (error) {
        return fail(error, context);
      }
    };
    return (handler) => (context) => {
      try {
        const outcome = handler(context);
        if (!(outcome instanceof Promise)) return succeed(outcome, context);
        return outcome.then(
          (awaited) => succeed(awaited, context),
          (error) => fail(error, context),
        );
      } catch (error) {
        return fail(error, context);
      }
    };
  }

  return {
    inner: settling((outcome, context) => showGatheredHeaders(render(outcome, context), context)),
    outermost: settling(sendOnceDrained),
  };
}
