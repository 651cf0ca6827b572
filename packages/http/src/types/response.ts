/** An answer that a controller returns. `Data` is what its JSON holds. */
export interface IResponse<Data = unknown> {
  readonly kind: "json" | "error" | "body";
  readonly status: number;
  readonly data: Data;
}

export type CookieOptionsType = {
  /** Seconds. */
  maxAge?: number;
  expires?: Date;
  /** Defaults to `/`. */
  path?: string;
  domain?: string;
  /** Defaults to true. */
  httpOnly?: boolean;
  /** Defaults to `lax`. */
  sameSite?: "strict" | "lax" | "none";
  /** Defaults to true over HTTPS. */
  secure?: boolean;
  partitioned?: boolean;
  /** Signs the value with the app's `secret`. Read it with `context.cookies.getSigned`. */
  signed?: boolean;
};

export type FileOptionsType = {
  /** The folder that `path` is relative to and may not leave. Set it whenever the path comes from a request. */
  root?: string;
  type?: string;
  /** Offers the file as a download under this name. */
  download?: string;
};

/** One server-sent event: `data` goes as JSON, `text` as it is. */
export type ServerEventType<Data = unknown> = ({ data: Data } | { text: string }) & {
  event?: string;
  id?: string | number;
  /** Milliseconds that a browser waits before it reconnects. */
  retry?: number;
};

export interface IEventStream<Data = unknown> {
  /** Resolves when the client can take more. */
  send(event: ServerEventType<Data>): Promise<void>;
  /** Aborts when the client leaves or the app stops. */
  readonly signal: AbortSignal;
}

export type EventSourceType<Data = unknown> =
  | AsyncIterable<ServerEventType<Data>>
  | ((stream: IEventStream<Data>) => AsyncIterable<ServerEventType<Data>> | Promise<unknown>);

export type ChunkSourceType = ReadableStream<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

type DigitType = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type AsNumber<Text> = Text extends `${infer Value extends number}` ? Value : never;
type ErrorStatusType = AsNumber<`${4 | 5}${0 | 1 | 2}${DigitType}`>;

/** `context.response`. Each call gives its own value; headers and cookies reach whichever one is sent. */
export interface IResponseBuilder<Data = unknown, Event = unknown, Code extends string = string> {
  json(data: unknown, status: ErrorStatusType): IResponse<never>;
  /** Sends `data` itself, with no envelope. The status defaults to the route's `status`, else 200. */
  json<Sent extends Data>(data: Sent, status?: number): IResponse<Sent>;
  exception(message: string, options: { status: number; code?: string; data?: object }): IResponse<never>;
  /** A code that is typed as any `string` is left unchecked. */
  exception<Given extends string>(
    message: string,
    options: { status?: number; code?: string extends Given ? Given : never; data?: object } | undefined,
  ): IResponse<never>;
  /** A code from the route's `errors` takes its status from there. Any other needs a `status`. */
  exception(message: string, options?: { status?: number; code?: Code; data?: object }): IResponse<never>;
  notFound(message?: string): IResponse<never>;
  redirect(url: string | URL, status?: 301 | 302 | 303 | 307 | 308): IResponse<never>;
  text(text: string, status?: number): IResponse<never>;
  /** Sends `html` as it is: escape what users wrote, with `Bun.escapeHTML`. */
  html(html: string, status?: number): IResponse<never>;
  /** Sends the file at a path, with an ETag and ranges, or 404; or the content of a Blob. */
  file(file: string | Blob, options?: FileOptionsType): IResponse<never>;
  stream(source: ChunkSourceType, options?: { type?: string; status?: number }): IResponse<never>;
  /**
   * Sends server-sent events until the source ends, the client leaves or the app stops.
   *
   * @example
   * context.response.sse(async function* () {
   *   yield { event: "progress", data: { percent: 50 } };
   * });
   */
  sse(source: EventSourceType<Event>): IResponse<never>;
  noContent(): IResponse<never>;
  header(name: string, value: string): this;
  cookie(name: string, value: string, options?: CookieOptionsType): this;
  clearCookie(name: string, options?: Pick<CookieOptionsType, "path" | "domain">): this;
}

/** What a controller or middleware may return. */
export type AnswerType<Data = unknown> = IResponse<Data> | Response;
