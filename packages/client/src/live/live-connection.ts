// The watches of one page, on one socket. It opens with the first watch, and closes soon after the last.
//
// A watch is "unsent" at first and after each reconnect, until the server has been asked and has answered:
//
//   confirmed   It is stale once now, since a write may have come before the watch, and then whenever the server says.
//   refused     `onError` is told, unless it knows of this refusal. The server may still say later that it is stale,
//               which means that the GET would pass again. A refusal that may not last (429, 5xx) is asked again.

import {
  LIVE_PATH,
  type LiveEventType,
  type LiveMessageType,
  type WatchMessageType,
} from "@bannock/common/live";
import { encodeQueries, toText } from "@bannock/common/url";
import type { ProblemType } from "@bannock/exception";
import type { EndpointType, InputType } from "../fetcher/types.js";
import { Backoff } from "../socket/backoff.js";
import { toSocketUrl } from "../socket/link.js";
import { Socket } from "../socket/socket.js";
import { createLinkFailure, SocketException } from "../socket/socket-exception.js";
import type { SocketCloseType, SocketOptionsType } from "../socket/types.js";

/** More would only fill the server's queue, which handles one at a time. */
const MAX_REQUESTS_AT_ONCE = 16;
/** Long enough for the next page to mount its queries. */
const IDLE_MS = 1000;

export type LiveInputType = Omit<InputType, "payload">;

type WatchType = {
  message: WatchMessageType;
  onStale(): void;
  onError?: ((error: SocketException) => void) | undefined;
  /** Whether the server of the present connection knows of it. */
  isSent: boolean;
  /** "confirmed", or the code of its refusal. */
  lastAnswer?: string | undefined;
  backoff?: Backoff;
  retryTimer?: ReturnType<typeof setTimeout>;
};

type LiveSocketType = Socket<LiveMessageType, LiveEventType<ProblemType>, null>;

function toTexts(values: object = {}): Record<string, string> {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== null);
  return Object.fromEntries(given.map(([name, value]) => [name, [value].flat().map(toText).join(", ")]));
}

/** One callback's throw must not keep the others from running. It surfaces as an uncaught error. */
function callApart(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

export class LiveConnection {
  /** The server's tag of the user whom the socket signed in. Undefined until it has said so. */
  userTag: string | undefined;
  readonly #url: string;
  readonly #options: SocketOptionsType;
  readonly #watches = new Map<number, WatchType>();
  readonly #unsent = new Set<WatchType>();
  /** The ids of stopped watches that the server still has. */
  readonly #stopped: number[] = [];
  #lastId = 0;
  #socket: LiveSocketType | undefined;
  #token: string | null | undefined;
  #requestCount = 0;
  #isSendDue = false;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(baseURL: string | URL | undefined, options: SocketOptionsType) {
    this.#url = `${baseURL ?? ""}`.replace(/\/$/, "") + LIVE_PATH;
    this.#options = options;
    toSocketUrl(this.#url);
  }

  get isConnecting(): boolean {
    return this.#socket !== undefined && this.userTag === undefined;
  }

  watch(
    { name, exact }: Pick<EndpointType, "exact"> & { name: string },
    { params, queries = {}, headers }: LiveInputType,
    onStale: () => void,
    onError?: (error: SocketException) => void,
  ): () => void {
    if (this.#isClosed) throw createLinkFailure("E_SOCKET_CLOSED", "The live client is closed");
    const id = ++this.#lastId;
    const message: WatchMessageType = {
      watch: id,
      route: name,
      params: toTexts(params),
      query: encodeQueries(queries, exact),
      headers: toTexts(headers),
    };
    const watch: WatchType = { message, onStale, onError, isSent: false };
    this.#watches.set(id, watch);
    clearTimeout(this.#idleTimer);
    this.#socket ??= this.#connect();
    this.#enqueue(watch);
    return () => this.#stop(watch);
  }

  /** Opens a new socket, which signs in afresh. */
  reconnect(): void {
    this.#disconnect();
    if (this.#watches.size > 0) this.#socket = this.#connect();
  }

  async reconnectIfTokenChanged(): Promise<void> {
    const socket = this.#socket;
    // A function that makes a new token at each call says nothing about the user.
    const [token, again] = await Promise.all([this.#askForToken(), this.#askForToken()]);
    if (token === again && token !== this.#token && socket === this.#socket) this.reconnect();
  }

  close(): void {
    this.#isClosed = true;
    for (const watch of this.#watches.values()) this.#stop(watch);
    clearTimeout(this.#idleTimer);
    this.#disconnect();
  }

  async #askForToken(): Promise<string | null | undefined> {
    const { token } = this.#options;
    return typeof token === "function" ? token() : token;
  }

  #connect(): LiveSocketType {
    const token = async (): Promise<string | null | undefined> => {
      this.#token = await this.#askForToken();
      return this.#token;
    };
    const socket: LiveSocketType = new Socket(this.#url, { ...this.#options, token });
    let refusal: SocketException | undefined;
    socket.onError((error) => {
      refusal = error;
    });
    socket.onOpen(() => {
      refusal = undefined;
      for (const watch of this.#watches.values()) this.#enqueue(watch);
    });
    socket.onMessage((event) => this.#onEvent(event));
    socket.onClose((event) => {
      if (socket === this.#socket) this.#onClose(event, refusal);
    });
    return socket;
  }

  #disconnect(): void {
    const socket = this.#socket;
    this.#socket = undefined;
    this.#forgetServer();
    socket?.close();
  }

  /** The server has dropped all that it knew of this client. */
  #forgetServer(): void {
    this.userTag = undefined;
    this.#stopped.length = 0;
    this.#unsent.clear();
    for (const watch of this.#watches.values()) {
      watch.isSent = false;
      clearTimeout(watch.retryTimer);
    }
  }

  #onClose({ code, reason, willReconnect }: SocketCloseType, refusal: SocketException | undefined): void {
    this.#forgetServer();
    if (willReconnect) return;
    this.#socket = undefined;
    const status = code > 4400 && code < 4600 ? code - 4000 : 503;
    const detail = `The live connection closed with code ${code}`;
    const error = refusal ?? new SocketException({ status, code: reason || "E_SOCKET_CLOSED", detail });
    for (const watch of [...this.#watches.values()]) this.#refuse(watch, error);
  }

  #onEvent(event: LiveEventType<ProblemType>): void {
    if ("user" in event) this.userTag = event.user;
    else if ("stale" in event) this.#confirm(this.#watches.get(event.stale));
    else if ("refused" in event) {
      this.#refuse(this.#watches.get(event.refused), new SocketException(event.error));
    }
  }

  #isActive(watch: WatchType | undefined): watch is WatchType {
    return watch !== undefined && this.#watches.has(watch.message.watch);
  }

  #confirm(watch: WatchType | undefined): void {
    if (!this.#isActive(watch)) return;
    watch.lastAnswer = "confirmed";
    callApart(watch.onStale);
  }

  #refuse(watch: WatchType | undefined, error: SocketException): void {
    if (!this.#isActive(watch) || watch.lastAnswer === error.code) return;
    const isFirstAnswer = watch.lastAnswer === undefined;
    watch.lastAnswer = error.code;
    // The GET has another answer than it had.
    if (!isFirstAnswer) callApart(watch.onStale);
    if (this.#isActive(watch)) callApart(() => watch.onError?.(error));
  }

  #stop(watch: WatchType): void {
    if (!this.#watches.delete(watch.message.watch)) return;
    this.#unsent.delete(watch);
    clearTimeout(watch.retryTimer);
    if (watch.isSent) this.#stopped.push(watch.message.watch);
    this.#sendSoon();
    if (this.#watches.size === 0) this.#idleTimer = setTimeout(() => this.#disconnect(), IDLE_MS);
  }

  #enqueue(watch: WatchType): void {
    this.#unsent.add(watch);
    this.#sendSoon();
  }

  /** Not at once: a watch that is stopped straight away, as in React's StrictMode, then costs nothing. */
  #sendSoon(): void {
    if (this.#isSendDue) return;
    this.#isSendDue = true;
    queueMicrotask(() => {
      this.#isSendDue = false;
      this.#send();
    });
  }

  #send(): void {
    const socket = this.#socket;
    if (socket?.status !== "open") return;
    for (const id of this.#stopped.splice(0)) socket.send({ unwatch: id });
    for (const watch of this.#unsent) {
      if (this.#requestCount >= MAX_REQUESTS_AT_ONCE) return;
      this.#unsent.delete(watch);
      void this.#ask(socket, watch);
    }
  }

  async #ask(socket: LiveSocketType, watch: WatchType): Promise<void> {
    watch.isSent = true;
    this.#requestCount++;
    try {
      await socket.request(watch.message);
      this.#confirm(watch);
    } catch (error) {
      // Otherwise the link was lost, and the next one asks again.
      if (watch.isSent) this.#onRefusal(watch, error as SocketException);
    }
    this.#requestCount--;
    this.#sendSoon();
  }

  #onRefusal(watch: WatchType, error: SocketException): void {
    if (error.code === "E_TOO_MANY_WATCHES") {
      // Those behind it would get the same answer.
      const surplus = this.#stopped.length === 0 ? [...this.#unsent] : [];
      for (const other of surplus) this.#unsent.delete(other);
      for (const other of [watch, ...surplus]) this.#refuse(other, error);
      return;
    }
    const mayPass = error.status === 429 || error.status >= 500;
    if (mayPass && this.#isActive(watch)) {
      const { reconnect } = this.#options;
      watch.backoff ??= new Backoff();
      const delay = watch.backoff.nextDelay(typeof reconnect === "object" ? reconnect : {});
      watch.retryTimer = setTimeout(() => this.#enqueue(watch), delay);
    }
    this.#refuse(watch, error);
  }
}
