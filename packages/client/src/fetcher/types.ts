import type { ProblemType } from "@bannock/exception";
import type { SocketOptionsType } from "../socket/index.js";

/** A header whose value is null or undefined is not sent. */
export type HeadersType = Headers | [string, string][] | Record<string, string | null | undefined>;

export type FetcherOptionsType = {
  /** May be relative, or have a path. Defaults to the page's own origin. */
  baseURL?: string | URL;
  /** A function is called for each request. */
  headers?: HeadersType | (() => HeadersType | undefined | Promise<HeadersType | undefined>);
  credentials?: "omit" | "same-origin" | "include";
  /** Milliseconds until the whole answer has arrived, or until an event stream has opened. 0 is no limit. */
  timeout?: number;
  fetch?: (url: string, init: RequestInit) => Response | Promise<Response>;
  /** For the sockets that generated code opens through this fetcher. */
  socket?: SocketOptionsType;
};

/** What one call may change. Its headers are added to the fetcher's. */
export type CallOptionsType = Pick<FetcherOptionsType, "credentials" | "timeout"> & {
  signal?: AbortSignal;
  headers?: HeadersType;
  /** Reads a successful body this way, whatever its `Content-Type`. */
  as?: "blob" | "text";
};

export type InputType = {
  /** Values for the path's `:name` segments and its final `*`. */
  params?: object;
  queries?: object;
  /** Those that the route declares. A list is joined with commas. */
  headers?: object;
  payload?: unknown;
};

export type RequestOptionsType = CallOptionsType & Omit<InputType, "headers">;

export type EndpointType = {
  method: string;
  path: string;
  /** The queries (`true` is all of them) that go as JSON, because their schema could misread text. */
  exact?: true | readonly string[];
  /** The response is a file, even if its type is that of text. */
  as?: "blob";
};

/** The queries of a route that has no schema for them. */
export type QueriesType = Record<
  string,
  string | number | boolean | (string | number | boolean)[] | undefined
>;

/** The codes that any route may fail with: the kit's own, and those that stand for a bare status. */
export type CommonCodeType =
  | `E_MALFORMED_${"URL" | "JSON" | "FORM" | "TEXT"}`
  | `E_${"METHOD" | "IP" | "HOST"}_NOT_ALLOWED`
  | `E_${"BAD_REQUEST" | "INCOMPLETE_BODY" | "TOO_DEEP" | "TOO_MANY_KEYS" | "UNAUTHORIZED" | "PAYMENT_REQUIRED"}`
  | `E_${"FORBIDDEN" | "PERMISSION_DENIED" | "FIELD_FORBIDDEN" | "CROSS_SITE" | "NOT_FOUND" | "ROUTE_NOT_FOUND"}`
  | `E_${"NOT_ACCEPTABLE" | "REQUEST_TIMEOUT" | "CONFLICT" | "GONE" | "PRECONDITION_FAILED" | "CONTENT_TOO_LARGE"}`
  | `E_${"UNSUPPORTED_MEDIA_TYPE" | "RANGE_NOT_SATISFIABLE" | "VALIDATION" | "UNPROCESSABLE_CONTENT" | "LOCKED"}`
  | `E_${"UPGRADE_REQUIRED" | "TOO_MANY_REQUESTS" | "CLIENT_ERROR" | "INTERNAL_SERVER_ERROR" | "NOT_IMPLEMENTED"}`
  | `E_${"BAD_GATEWAY" | "SERVICE_UNAVAILABLE" | "GATEWAY_TIMEOUT" | "SERVER_ERROR"}`
  | `E_${"INVALID_RESPONSE" | "ROUTE_PARAMETER" | `HTTP_${number}`}`;

/** A problem, whatever format the server answered in. `body` is that answer: parsed JSON, text or null. */
export type ResponseErrorType<Code extends string = string, Body = unknown> = ProblemType<
  Code | CommonCodeType
> & {
  body: Body;
};

/** What a call resolves to. `Code` is the route's own error codes, and `Body` that of an error. */
export type ResponseDataType<Data = unknown, Code extends string = string, Body = unknown> =
  | { success: true; status: number; data: Data; error?: undefined; headers: Headers }
  | {
      success: false;
      status: number;
      error: ResponseErrorType<Code, Body>;
      data?: undefined;
      headers: Headers;
    };

export type StreamEventType<Data = unknown> = {
  /** `"message"` unless the server named it. */
  event: string;
  /** The last id that the stream gave. Send it as `Last-Event-ID` to resume. */
  id: string | undefined;
  /** The parsed JSON; `text` itself if that is not JSON. */
  data: Data;
  text: string;
};
