import { Exception } from "@bannock/exception";
import { signCookie } from "../cookies.js";
import { misuse, refusal } from "../refusals.js";
import type {
  ChunkSourceType,
  CookieOptionsType,
  EventSourceType,
  FileOptionsType,
  IResponseBuilder,
} from "../types/response.js";
import { blobReply } from "./blobs.js";
import { eventStream } from "./events.js";
import type { IExchange } from "./exchange.js";
import { attachment, fileReply, findFile } from "./files.js";
import { bodyReply, errorReply, Reply } from "./reply.js";
import { drain, openStream } from "./streams.js";

const textHeaders = { "content-type": "text/plain; charset=utf-8" };
const htmlHeaders = { "content-type": "text/html; charset=utf-8" };
const eventHeaders = {
  "content-type": "text/event-stream",
  "cache-control": "no-store",
  "x-accel-buffering": "no",
};

export class ResponseBuilder implements IResponseBuilder {
  readonly #context: IExchange;

  constructor(context: IExchange) {
    this.#context = context;
  }

  get #success(): number {
    return this.#context.services.status ?? 200;
  }

  /** Nearly every request calls this, so it is bound from the start. The others are bound on use, below. */
  json = (data: unknown, status = this.#success): Reply => new Reply("json", status, data);

  exception(message: string, options?: Parameters<IResponseBuilder["exception"]>[1]): Reply {
    const status = options?.status ?? this.#context.services.errors?.get(options?.code);
    return errorReply(new Exception(message, { ...options, status }));
  }

  notFound(message?: string): Reply {
    return errorReply(
      message === undefined ? refusal("E_NOT_FOUND") : new Exception(message, { status: 404 }),
    );
  }

  redirect(url: string | URL, status = 302): Reply {
    if (![301, 302, 303, 307, 308].includes(status)) {
      throw misuse("E_INVALID_RESPONSE", `${status} is not a redirect status.`);
    }
    const location = String(url)
      .toWellFormed()
      .replace(/[^\x21-\x5b\x5d-\x7e]+/g, encodeURI);
    return bodyReply(status, null, { location });
  }

  text(text: string, status = this.#success): Reply {
    return bodyReply(status, text, textHeaders);
  }

  html(html: string, status = this.#success): Reply {
    return bodyReply(status, html, htmlHeaders);
  }

  file(file: string | Blob, { root, type, download }: FileOptionsType = {}): Reply {
    const headers = {
      ...(type && { "content-type": type }),
      ...(download !== undefined && { "content-disposition": attachment(download) }),
    };
    if (typeof file !== "string") return blobReply(this.#context, file, headers);
    const found = findFile(file, root);
    return found ? fileReply(this.#context, found, headers) : this.notFound();
  }

  stream(source: ChunkSourceType, { type = "application/octet-stream", status = this.#success } = {}): Reply {
    const body = openStream(this.#context, "finish", ({ write, signal }) => drain(source, signal, write));
    return bodyReply(status, body, { "content-type": type });
  }

  sse(source: EventSourceType): Reply {
    return bodyReply(200, eventStream(this.#context, source), eventHeaders);
  }

  noContent(): Reply {
    return bodyReply(204, null);
  }

  header(name: string, value: string): this {
    this.#context.addHeader(name, value);
    return this;
  }

  cookie(name: string, value: string, { signed, ...options }: CookieOptionsType = {}): this {
    const { services, client } = this.#context;
    const cookie = new Bun.Cookie(name, signed ? signCookie(name, value, services.secrets) : value, {
      ...options,
      path: options.path ?? "/",
      httpOnly: options.httpOnly ?? true,
      sameSite: options.sameSite ?? "lax",
      // Browsers drop these cookies unless they are Secure.
      secure:
        options.secure ?? (client.isSecure || options.sameSite === "none" || /^__(Host|Secure)-/.test(name)),
    });
    return this.header("set-cookie", cookie.serialize());
  }

  clearCookie(name: string, options?: Pick<CookieOptionsType, "path" | "domain">): this {
    return this.cookie(name, "", { ...options, maxAge: 0 });
  }
}

// A handler may destructure any method. Binding them all for each request would cost every request.
for (const [name, { value: method }] of Object.entries(
  Object.getOwnPropertyDescriptors(ResponseBuilder.prototype),
)) {
  if (name === "constructor") continue;
  Object.defineProperty(ResponseBuilder.prototype, name, {
    get() {
      return method.bind(this);
    },
    set(value) {
      Object.defineProperty(this, name, { value, writable: true });
    },
  });
}
