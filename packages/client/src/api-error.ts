import type { IssueType } from "@bannock/exception";
import type { CommonCodeType, ResponseDataType, ResponseErrorType } from "./fetcher/types.js";

/** The codes of a call that got no answer. */
type UnansweredCodeType = "E_NETWORK" | "E_TIMEOUT";

/**
 * A failed call, as hooks throw it. `Code` is the route's own error codes. It is not an `Exception`: thrown in a
 * controller, another server's status must not become that controller's answer.
 *
 * @example
 * if (error instanceof ApiError && error.code === "E_VALIDATION") show(error.issues);
 */
export class ApiError<Code extends string = string, Body = unknown> extends Error {
  override name = "ApiError";
  /** The answer's status; 0 if there was none. */
  readonly status: number;
  readonly code: Code | CommonCodeType | UnansweredCodeType;
  readonly data: Record<string, unknown> | undefined;
  readonly issues: IssueType[] | undefined;
  /** The answer as the server sent it: parsed JSON, text or null. */
  readonly body: Body;
  readonly headers: Headers;
  readonly requestId: string | undefined;

  constructor(
    error: ResponseErrorType<Code | UnansweredCodeType, Body>,
    headers = new Headers(),
    cause?: unknown,
  ) {
    super(error.detail, { cause });
    this.status = error.status;
    this.code = error.code;
    this.data = error.data;
    this.issues = error.issues;
    this.body = error.body;
    this.headers = headers;
    this.requestId = error.requestId;
  }
}

/** The error to throw for a call that got no answer. An abort stays as it is. */
export function unanswered(cause: unknown): unknown {
  const { name, message } = (cause ?? {}) as Partial<Error>;
  if (name === "AbortError") return cause;
  const code = name === "TimeoutError" ? "E_TIMEOUT" : "E_NETWORK";
  const title = "No answer";
  return new ApiError({ title, status: 0, code, detail: message || title, body: null }, undefined, cause);
}

/**
 * Gives a call's data, or throws an `ApiError`, for a network failure too. An abort is thrown as it is.
 *
 * @example
 * const user = await unwrap(client.api.users.show({ params: { id: 7 } }));
 */
export async function unwrap<Data>(call: Promise<ResponseDataType<Data>>): Promise<Data> {
  const result = await call.catch((cause) => Promise.reject(unanswered(cause)));
  if (result.success) return result.data;
  throw new ApiError(result.error, result.headers);
}
