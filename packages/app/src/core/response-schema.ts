import { misuse, Reply } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import type { SchemaType } from "@bannock/validation";
import { compileJsonResponse, compileResponse, describesFile, Invalid } from "@bannock/validation/internal";
import { type Awaitable, after, type OutcomeType } from "./step.js";

/** Checks and strips data on its way out. A mismatch is the app's fault; the log names fields, never values. */
export function outputCheck(
  schema: SchemaType,
  route: RouteConfigType,
  option: "response" | "event",
  compile = compileResponse,
): (data: unknown) => unknown {
  const validate = compile(schema);
  const accept = (output: unknown): unknown => {
    if (!(output instanceof Invalid)) return output;
    const faults = output.failures.map(({ path, message }) => `${path || "the data"} ${message}`).join("; ");
    const hint = route.authorize ? " If authorize removes a field for some callers, make it optional." : "";
    throw misuse(
      "E_RESPONSE_SCHEMA",
      `Route "${route.name}" gave data that fails its ${option} schema: ${faults}.${hint}`,
    );
  };
  return (data) => {
    const output = validate(data);
    return output instanceof Promise ? output.then(accept) : accept(output);
  };
}

export function eventCheck(route: RouteConfigType): ((data: unknown) => unknown) | undefined {
  return route.event && outputCheck(route.event, route, "event");
}

export function isJson(response: Response): boolean {
  return /^application\/([\w.-]+\+)?json\b/i.test(response.headers.get("content-type") ?? "");
}

/** Whether this is a successful answer that may have a body. */
export function carriesData({ status }: OutcomeType): boolean {
  return status < 400 && status !== 204 && status !== 304;
}

/** A response like this one, with other text. */
export function withText(response: Response, text: string): Response {
  const headers = new Headers(response.headers);
  headers.delete("content-length");
  headers.delete("content-encoding");
  return new Response(text, { status: response.status, headers });
}

async function checkNative(
  response: Response,
  schema: SchemaType,
  route: RouteConfigType,
): Promise<Response> {
  // A download is sent as it is, though its content may happen to be JSON.
  if (describesFile(schema)) return response;
  const check = outputCheck(schema, route, "response", compileJsonResponse);
  return withText(response, JSON.stringify(await check(await response.json())));
}

/** Holds every successful JSON answer to the route's schema, a native `Response` too. */
export function responseCheck(
  route: RouteConfigType,
): ((outcome: OutcomeType) => Awaitable<OutcomeType>) | undefined {
  const schema = route.response;
  if (!schema) return undefined;
  const check = outputCheck(schema, route, "response");
  return (outcome) => {
    if (!carriesData(outcome)) return outcome;
    if (!(outcome instanceof Reply)) {
      return isJson(outcome) && outcome.body ? checkNative(outcome, schema, route) : outcome;
    }
    if (outcome.kind !== "json") return outcome;
    return after(check(outcome.data), (data) => new Reply("json", outcome.status, data));
  };
}
