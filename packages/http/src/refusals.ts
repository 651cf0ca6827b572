import { Exception } from "@bannock/exception";

/** The errors that the kit itself answers with: status and English text. `{{ name }}` comes from `data`. */
export const refusals = {
  E_MALFORMED_URL: [400, "The URL holds an invalid percent escape."],
  E_MALFORMED_JSON: [400, "The body is not valid JSON."],
  E_MALFORMED_FORM: [400, "The body is not a valid form."],
  E_MALFORMED_TEXT: [400, "The body is not valid text in its character set."],
  E_MALFORMED_FRAME: [400, "A frame must be JSON text, and its id a number or a short string."],
  E_INCOMPLETE_BODY: [400, "The body ended early."],
  E_TOO_DEEP: [400, "The input is nested too deeply. The limit is {{ limit }}."],
  E_TOO_MANY_KEYS: [400, "The input has too many keys. The limit is {{ limit }}."],
  E_UNAUTHORIZED: [401, "You need to sign in."],
  E_FORBIDDEN: [403, "You are not allowed to do this."],
  E_IP_NOT_ALLOWED: [403, "This route does not answer your address."],
  E_HOST_NOT_ALLOWED: [403, "This route does not answer on this host."],
  E_CROSS_SITE: [403, "Requests from another site are not allowed here."],
  E_NOT_FOUND: [404, "Not found."],
  E_ROUTE_NOT_FOUND: [404, "No route has this path."],
  E_METHOD_NOT_ALLOWED: [405, "This path does not take this method."],
  E_PRECONDITION_FAILED: [412, "The content has changed since the version that the request names."],
  E_CONTENT_TOO_LARGE: [413, "The body is too large. The limit in bytes is {{ limit }}."],
  E_UNSUPPORTED_MEDIA_TYPE: [415, "Send uncompressed JSON or a form, with the matching Content-Type."],
  E_RANGE_NOT_SATISFIABLE: [416, "The range lies outside the content."],
  E_VALIDATION: [422, "The request is not valid."],
  E_UPGRADE_REQUIRED: [426, "This route takes only WebSocket connections."],
  E_TOO_MANY_REQUESTS: [429, "Too many requests. Try again later."],
  E_INTERNAL_SERVER_ERROR: [500, "Something went wrong on our side."],
  E_SERVICE_UNAVAILABLE: [503, "The service is not available at the moment."],
} as const satisfies Record<string, readonly [number, string]>;

export type RefusalCodeType = keyof typeof refusals;

export function refusal(code: RefusalCodeType, data?: { limit: number }): Exception {
  const [status, text] = refusals[code];
  return new Exception(data ? text.replace("{{ limit }}", String(data.limit)) : text, { status, code, data });
}

/** A fault in the app's own code, met while answering. It is logged, and the client gets a plain 500. */
export function misuse(code: string, message: string): Exception {
  return new Exception(message, { code, expose: false });
}
