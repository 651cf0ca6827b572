import { bodyOf } from "./body.js";
import { headersOf } from "./headers.js";
import { watchCredential } from "./renewal.js";
import { failureOf, resultOf } from "./response.js";
import type {
  CallOptionsType,
  EndpointType,
  FetcherOptionsType,
  InputType,
  RequestOptionsType,
  ResponseDataType,
  StreamBodyType,
} from "./types.js";
import { urlOf } from "./url.js";

/** Anything that says where an API is: a base URL, a fetcher or its options, or what `createClient` gives. */
export type ClientType = string | URL | FetcherOptionsType | Fetcher | { fetcher: Fetcher };

type AnswerType<Data> = Promise<ResponseDataType<Data>>;

function isUrl(value: unknown): value is string | URL {
  return typeof value === "string" || value instanceof URL;
}

/**
 * Calls an HTTP API. An error status resolves with `success: false`; a network failure or an abort rejects.
 *
 * @example
 * const api = new Fetcher("/api", { timeout: 5000 });
 * const result = await api.get<{ name: string }>("/users/:id", { params: { id: 7 } });
 * if (result.success) console.log(result.data.name);
 */
export class Fetcher {
  readonly config: Readonly<FetcherOptionsType>;

  constructor(base?: string | URL | FetcherOptionsType, options?: FetcherOptionsType) {
    this.config = { ...options, ...(isUrl(base) ? { baseURL: base } : base) };
  }

  /** The fetcher that `client` is or holds, or a new one. */
  static from(client?: ClientType): Fetcher {
    const given = (client as { fetcher?: Fetcher } | undefined)?.fetcher ?? client;
    return given instanceof Fetcher ? given : new Fetcher(given as FetcherOptionsType);
  }

  get<Data = unknown>(path: string, options?: RequestOptionsType): AnswerType<Data> {
    return this.request({ method: "GET", path }, options, options);
  }

  head<Data = null>(path: string, options?: RequestOptionsType): AnswerType<Data> {
    return this.request({ method: "HEAD", path }, options, options);
  }

  options<Data = unknown>(path: string, options?: RequestOptionsType): AnswerType<Data> {
    return this.request({ method: "OPTIONS", path }, options, options);
  }

  delete<Data = unknown>(path: string, options?: RequestOptionsType): AnswerType<Data> {
    return this.request({ method: "DELETE", path }, options, options);
  }

  post<Data = unknown>(path: string, payload?: unknown, options?: RequestOptionsType): AnswerType<Data> {
    return this.request({ method: "POST", path }, { payload, ...options }, options);
  }

  put<Data = unknown>(path: string, payload?: unknown, options?: RequestOptionsType): AnswerType<Data> {
    return this.request({ method: "PUT", path }, { payload, ...options }, options);
  }

  patch<Data = unknown>(path: string, payload?: unknown, options?: RequestOptionsType): AnswerType<Data> {
    return this.request({ method: "PATCH", path }, { payload, ...options }, options);
  }

  /** What the other methods, and generated code, call. */
  async request<Data = unknown, Code extends string = string, Body = unknown>(
    endpoint: EndpointType,
    input: InputType = {},
    options: CallOptionsType = {},
  ): Promise<ResponseDataType<Data, Code, Body>> {
    const { config } = this;
    const { signal, timeout = config.timeout, credentials = config.credentials } = options;
    const url = urlOf(config.baseURL, endpoint, input);
    if (typeof url !== "string") {
      return failureOf(new Response(null, { status: 400 }), null, url) as ResponseDataType<Data, Code, Body>;
    }
    const isRaw = endpoint.stream || input.payload instanceof ReadableStream;
    const body = isRaw ? (input.payload as StreamBodyType | undefined) : bodyOf(input.payload);
    const renew = config.onUnauthorized && watchCredential(config.onUnauthorized);
    const readHeaders = async (): Promise<Headers> => {
      const headers = await headersOf(config.headers, input.headers, options.headers);
      // A form names its own type, with its boundary.
      if (body instanceof FormData || body instanceof URLSearchParams) headers.delete("content-type");
      else if (body && !isRaw && !headers.has("content-type")) {
        headers.set("content-type", "application/json");
      }
      return headers;
    };
    const firstHeaders = await readHeaders();
    const deadline = new AbortController();
    const timer =
      timeout && setTimeout(() => deadline.abort(new DOMException("Timed out", "TimeoutError")), timeout);
    const init = {
      method: endpoint.method,
      body: body as RequestInit["body"],
      credentials,
      signal: timeout ? AbortSignal.any([deadline.signal, signal ?? deadline.signal]) : signal,
      ...(body instanceof ReadableStream && { duplex: "half" as const }),
    };
    const send = config.fetch ?? fetch;
    try {
      let response = await send(url, { ...init, headers: firstHeaders });
      // A stream has been used up, so it gets the renewal but no second try.
      if (response.status === 401 && (await renew?.(init.signal)) && !init.duplex) {
        response.body?.cancel().catch(() => {});
        response = await send(url, { ...init, headers: await readHeaders() });
      }
      return (await resultOf(response, endpoint.method, options.as ?? endpoint.as)) as ResponseDataType<
        Data,
        Code,
        Body
      >;
    } finally {
      clearTimeout(timer);
    }
  }
}
