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
  /**
   * Renews the credential after a 401. Calls that were refused together wait for one run of it, and each is then sent
   * once more, with its headers read anew. If it throws, they keep their 401.
   */
  onUnauthorized?: () => unknown;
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
  /** The route streams its body, so the payload is sent as it is. */
  stream?: boolean;
};

/** The payload of a route with `stream: true`. */
export type StreamBodyType = Blob | FormData | ReadableStream<Uint8Array> | ArrayBuffer | Uint8Array | string;

/** The queries of a route that has no schema for them. */
export type QueriesType = Record<
  string,
  string | number | boolean | (string | number | boolean)[] | undefined
>;

/** The codes that any route may fail with: the kit's own, and those that stand for a bare status. */
export type CommonCodeType =
  | "E_MALFORMED_URL"
  | "E_MALFORMED_JSON"
  | "E_MALFORMED_FORM"
  | "E_MALFORMED_TEXT"
  | "E_METHOD_NOT_ALLOWED"
  | "E_IP_NOT_ALLOWED"
  | "E_HOST_NOT_ALLOWED"
  | "E_BAD_REQUEST"
  | "E_INCOMPLETE_BODY"
  | "E_TOO_DEEP"
  | "E_TOO_MANY_KEYS"
  | "E_UNAUTHORIZED"
  | "E_PAYMENT_REQUIRED"
  | "E_FORBIDDEN"
  | "E_PERMISSION_DENIED"
  | "E_FIELD_FORBIDDEN"
  | "E_CROSS_SITE"
  | "E_NOT_FOUND"
  | "E_ROUTE_NOT_FOUND"
  | "E_NOT_ACCEPTABLE"
  | "E_REQUEST_TIMEOUT"
  | "E_CONFLICT"
  | "E_GONE"
  | "E_PRECONDITION_FAILED"
  | "E_CONTENT_TOO_LARGE"
  | "E_UNSUPPORTED_MEDIA_TYPE"
  | "E_RANGE_NOT_SATISFIABLE"
  | "E_VALIDATION"
  | "E_UNPROCESSABLE_CONTENT"
  | "E_LOCKED"
  | "E_UPGRADE_REQUIRED"
  | "E_TOO_MANY_REQUESTS"
  | "E_CLIENT_ERROR"
  | "E_INTERNAL_SERVER_ERROR"
  | "E_NOT_IMPLEMENTED"
  | "E_BAD_GATEWAY"
  | "E_SERVICE_UNAVAILABLE"
  | "E_GATEWAY_TIMEOUT"
  | "E_SERVER_ERROR"
  | "E_INVALID_RESPONSE"
  | "E_ROUTE_PARAMETER"
  | `E_HTTP_${number}`;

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
