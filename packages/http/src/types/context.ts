import type { TokenType } from "@bannock/container";
import type { IPermission } from "@bannock/permission";
import type { LocaleInfoType, TranslateType } from "@bannock/translation";
import type { Environment } from "../environment.js";
import type { ILogger } from "./logger.js";
import type { RegisteredType, UserType } from "./register.js";
import type { AnswerType, IResponseBuilder } from "./response.js";
import type { PartOf } from "./shape.js";

export type HttpMethodType = "GET" | "POST" | "PUT" | "PATCH" | "DELETE" | "OPTIONS" | "HEAD";

export type RouteInfoType = {
  readonly name: string;
  readonly path: string;
  readonly method: HttpMethodType;
  readonly description?: string | undefined;
  readonly version?: number | undefined;
};

export interface ICookies {
  get(name: string): string | null;
  /** The value of a cookie set with `signed: true`; null when it is absent or was changed. */
  getSigned(name: string): string | null;
}

/** One part of a streamed multipart form. Read it before you ask for the next: what is left of it is skipped. */
export interface IPart {
  readonly name: string;
  /** As the client declared it, less any folders. Absent for a text field; empty for a file input left empty. */
  readonly filename?: string;
  /** As the client declared it, without parameters; `text/plain` if it declared none. */
  readonly type: string;
  /** It ends only when the part is whole. Otherwise it fails, with the error that the client should get. */
  readonly stream: ReadableStream<Uint8Array>;
  /** The content as UTF-8, within the app's `limits.body`. */
  text(): Promise<string>;
}

/** An input whose route is not known to the type. */
export type UntypedInputType = Record<string, unknown>;

/**
 * What a controller gets. `Config` is a route's config (`typeof route`), or its data types written out.
 *
 * @example
 * async index(context: ContextType<{ params: { id: number } }>) {}
 */
export interface ContextType<Config = unknown, Code extends string = string> {
  readonly params: PartOf<Config, "params", UntypedInputType>;
  readonly queries: PartOf<Config, "queries", UntypedInputType>;
  readonly payload: PartOf<Config, "payload", UntypedInputType>;
  /** What the route's `headers` schema gives; with none, every header by its name in lower case. */
  readonly headers: PartOf<Config, "headers", UntypedInputType>;
  /** The record that the route's `authorize` loaded or built, and allowed. */
  readonly record: PartOf<Config, "record", unknown>;
  /** Null for a guest. */
  readonly user: PartOf<Config, "signedIn", false> extends true ? UserType : UserType | null;
  readonly permission: PartOf<Config, "permission", RegisteredType<"permission", IPermission>>;
  readonly response: IResponseBuilder<
    PartOf<Config, "response", unknown>,
    PartOf<Config, "event", unknown>,
    Code
  >;
  readonly lang: LocaleInfoType;
  readonly t: RegisteredType<"translator", unknown> extends { t: infer Translate }
    ? Translate
    : TranslateType;
  readonly request: Request;
  readonly method: string;
  /** The request's path, still percent-encoded, without the query. */
  readonly path: string;
  /** The request's headers. */
  readonly header: Headers;
  readonly cookies: ICookies;
  /** The client's address; behind a trusted proxy, the one it forwarded. */
  readonly ip: string;
  /** The host name in lower case, without the port. */
  readonly host: string;
  /** Null when no route matched, which only app middleware and `renderError` see. */
  readonly route: RouteInfoType | null;
  readonly requestId: string;
  /** Writes with the request's id. */
  readonly logger: ILogger;
  readonly app: { readonly env: { readonly env: Environment } };
  /** After `await next()` in middleware: what was thrown, if the response is an error. */
  readonly error: unknown;
  /** `authenticate` may set this; a socket connection ends then. */
  credentialExpiresAt: Date | undefined;
  /** The body's exact bytes, within the route's limit: what a webhook's signature covers. */
  rawBody(): Promise<Uint8Array>;
  /**
   * The body as it arrives, on a route with `stream: true`. It ends only when the body is whole: it fails with
   * `E_CONTENT_TOO_LARGE` past the route's limit, and with `E_INCOMPLETE_BODY` when the client leaves.
   */
  stream(): ReadableStream<Uint8Array>;
  /** The parts of a multipart form as they arrive, on a route with `stream: true`. It fails as `stream` does. */
  parts(): AsyncGenerator<IPart>;
  /** Gives an injected service, request-scoped ones too. */
  resolve<Value>(token: TokenType<Value>): Value;
}

export interface IController<Config = unknown> {
  index(
    context: ContextType<Config>,
  ):
    | AnswerType<PartOf<Config, "response", unknown>>
    | Promise<AnswerType<PartOf<Config, "response", unknown>>>;
}

/** Runs the rest of the pipeline. It never rejects: an error has become a response by then. */
export type NextType = () => Promise<Response>;

export type MiddlewareFunctionType = (
  context: ContextType,
  next: NextType,
) => AnswerType | Promise<AnswerType>;

export interface IMiddleware {
  handle: MiddlewareFunctionType;
}

/** A function, or an injectable class with `handle`. */
export type MiddlewareType = MiddlewareFunctionType | (new (...dependencies: never[]) => IMiddleware);
