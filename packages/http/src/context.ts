import type { RequestScopeType } from "@bannock/container/internal";
import type { LocaleInfoType } from "@bannock/translation";
import { isLabelledCompressed } from "./compression.js";
import { Cookies } from "./cookies.js";
import { refusal } from "./refusals.js";
import { BodyReader, bodyUsed, pullStream } from "./request/body-reader.js";
import { readBytes, rejectBody } from "./request/bytes.js";
import { type ClientType, clientOf, hostNameOf } from "./request/client.js";
import { parseFields } from "./request/fields.js";
import { mediaKindOf } from "./request/media-type.js";
import { pathOf, queryOf } from "./request/target.js";
import { mergeHeader } from "./response/headers.js";
import type { BodyType } from "./response/reply.js";
import { ResponseBuilder } from "./response/response-builder.js";
import type { LanguageType, SharedServicesType } from "./services.js";
import type { ContextType, ICookies, IPart, RouteInfoType, UntypedInputType } from "./types/context.js";
import type { ILogger } from "./types/logger.js";
import type { UserType } from "./types/register.js";

export type ServicesType = SharedServicesType<Context>;

/** What a request rarely needs, kept apart so that the usual request allocates one small object. */
type ExtrasType = {
  client?: ClientType;
  cookies?: ICookies;
  requestId?: string;
  logger?: ILogger;
  reread?: Request;
  bodyReader?: BodyReader;
  hasLentRequest?: boolean;
  headers?: UntypedInputType;
};

/** One request's state. Everything is computed on first use, so what a route does not touch costs nothing. */
export class Context implements ContextType, RequestScopeType {
  /** The request as Bun gave it; `request` differs once the body has been read. */
  readonly original: Request;
  readonly server: Bun.Server<unknown>;
  readonly services: ServicesType;
  params: UntypedInputType;
  payload = undefined as unknown as UntypedInputType;
  /** What `authorize` loaded or built. */
  record: unknown;
  /** Set with `record`, which an exception's `data` may hold: gives what the caller may see of that. */
  stripErrorData: ((data: unknown) => unknown) | undefined;
  user: UserType | null = null;
  credentialExpiresAt: Date | undefined;
  error: unknown;
  instances: Map<object, unknown> | undefined;
  /** Set once the answer depends on the language. */
  language: LanguageType | undefined;
  /** Headers for whichever response is sent. */
  addedHeaders: Headers | undefined;
  /** The last response that the kit made for this request, which is therefore safe to change. */
  rendered: Response | undefined;
  /** What that response was made from, unless it was a native one. */
  renderedBody: BodyType | undefined;
  body: Promise<Uint8Array> | undefined;
  #queries: UntypedInputType | undefined;
  #permission: ContextType["permission"] | undefined;
  #response: ResponseBuilder | undefined;
  #extras: ExtrasType | undefined;

  constructor(
    request: Request,
    server: Bun.Server<unknown>,
    services: ServicesType,
    params: UntypedInputType,
  ) {
    this.original = request;
    this.server = server;
    this.services = services;
    this.params = params;
  }

  get #rare(): ExtrasType {
    this.#extras ??= {};
    return this.#extras;
  }

  get response(): ResponseBuilder {
    this.#response ??= new ResponseBuilder(this);
    return this.#response;
  }

  get queries(): UntypedInputType {
    this.#queries ??= parseFields(queryOf(this.original.url), this.services.limits.keys, "E_MALFORMED_URL");
    return this.#queries;
  }

  set queries(queries: UntypedInputType) {
    this.#queries = queries;
  }

  get permission(): ContextType["permission"] {
    this.#permission ??= this.services.defaultPermission(this);
    return this.#permission;
  }

  set permission(permission: ContextType["permission"] | undefined) {
    this.#permission = permission;
  }

  /** `permission`, if anything has asked for it. */
  get builtPermission(): ContextType["permission"] | undefined {
    return this.#permission;
  }

  get lang(): LocaleInfoType {
    return this.useLanguage().info;
  }

  get t(): ContextType["t"] {
    return this.useLanguage().t as ContextType["t"];
  }

  useLanguage(): LanguageType {
    this.language ??= this.services.chooseLanguage(this);
    return this.language;
  }

  /** Stays readable after the payload step has taken the body. */
  get request(): Request {
    const { original, body } = this;
    const bytes =
      body && Bun.peek.status(body) === "fulfilled" && (Bun.peek(body) as Uint8Array<ArrayBuffer>);
    if (!bytes) {
      this.#rare.hasLentRequest = true;
      return original;
    }
    this.#rare.reread ??= new Request(new URL(original.url, "http://localhost").href, {
      method: original.method,
      headers: original.headers,
      signal: original.signal,
      body: bytes,
    });
    return this.#rare.reread;
  }

  get method(): string {
    return this.original.method;
  }

  get path(): string {
    return pathOf(this.original.url);
  }

  get header(): Headers {
    return this.original.headers;
  }

  get headers(): UntypedInputType {
    // The copy is not kept, so that a cache sees each read of all the headers.
    return this.#extras?.headers ?? Object.fromEntries(this.header);
  }

  set headers(headers: UntypedInputType) {
    this.#rare.headers = headers;
  }

  get cookies(): ICookies {
    this.#rare.cookies ??= new Cookies(this.header.get("cookie"), this.services.secrets);
    return this.#rare.cookies;
  }

  get client(): ClientType {
    const { original, server, services } = this;
    this.#rare.client ??= clientOf(original, server.requestIP(original)?.address, services.trustedProxies);
    return this.#rare.client;
  }

  get ip(): string {
    return this.client.ip;
  }

  get host(): string {
    return hostNameOf(this.client.authority);
  }

  get route(): RouteInfoType | null {
    return this.services.route;
  }

  get app(): ContextType["app"] {
    return this.services.app;
  }

  get requestId(): string {
    this.#rare.requestId ??= crypto.randomUUID();
    return this.#rare.requestId;
  }

  get logger(): ILogger {
    this.#rare.logger ??= this.services.logger.child({ requestId: this.requestId });
    return this.#rare.logger;
  }

  // These four are getters, so that they work when a handler destructures them.

  get resolve(): ContextType["resolve"] {
    return (token) => this.services.container.plan(token).create(this);
  }

  get rawBody(): ContextType["rawBody"] {
    return async () => this.readBody(this.#contentType, (bytes) => bytes);
  }

  get stream(): ContextType["stream"] {
    return () => {
      const reader = this.#openBody();
      return pullStream(
        () => reader.read(),
        () => reader.release(),
      );
    };
  }

  get parts(): ContextType["parts"] {
    return () => this.#readParts();
  }

  get #contentType(): string {
    return this.header.get("content-type") ?? "";
  }

  /** The most bytes that a body of this type may have. */
  limitBody(contentType: string): number {
    const { body, multipart } = this.services.limits;
    return mediaKindOf(contentType) === "multipart" ? multipart : body;
  }

  readBody<Result>(
    contentType: string,
    use: (bytes: Uint8Array) => Result | Promise<Result>,
  ): Promise<Result> {
    if (this.#extras?.bodyReader && !this.body) throw bodyUsed();
    this.body ??= readBytes(this.original, this.limitBody(contentType));
    return this.body.then(use, rejectBody);
  }

  /** Whether the app's own code was given a way to read the body by itself. */
  get hasLentBody(): boolean {
    return Boolean(this.#extras?.bodyReader ?? this.#extras?.hasLentRequest);
  }

  /** Takes the body back from `stream()` or `parts()`, whose further reads then fail. */
  releaseBody(): void {
    this.#extras?.bodyReader?.release();
  }

  #openBody(): BodyReader {
    if (this.#rare.bodyReader) throw bodyUsed();
    this.#rare.bodyReader = new BodyReader(this.request, this.limitBody(this.#contentType));
    return this.#rare.bodyReader;
  }

  async *#readParts(): AsyncGenerator<IPart> {
    if (mediaKindOf(this.#contentType) !== "multipart" || isLabelledCompressed(this.header)) {
      throw refusal("E_UNSUPPORTED_MEDIA_TYPE");
    }
    // Loaded here, so that an app with no streamed forms does not hold busboy.
    const { readParts } = await import("./request/parts.js");
    const { limits, appLimits = limits } = this.services;
    yield* readParts(this.#openBody(), this.#contentType, appLimits);
  }

  addHeader(name: string, value: string): void {
    this.addedHeaders ??= new Headers();
    mergeHeader(this.addedHeaders, name, value);
  }
}
