// A `Socket` outlives its WebSockets. Each of those is a "link" (link.ts), and there is at most one at a time.
//
//   connecting     The first link is on its way. Messages wait in a queue.
//   open           The server has accepted the link. Messages are sent at once.
//   reconnecting   A link was lost or could not be made. It waits, longer after each failure, and then makes another,
//                  which tells the server the position of the last event that it saw. Messages wait in the queue.
//   closed         For good: by `close()`, by a close that is not temporary, or by any with `reconnect: false`.
//
// A browser hides why an upgrade failed, so a server that refuses opens the WebSocket just to send an error frame and
// close it. That link never counts as open.

import { toJson } from "@bannock/common/url";
import { Backoff } from "./backoff.js";
import { isTemporary, Link, toSocketUrl } from "./link.js";
import { Listeners } from "./listeners.js";
import { createLinkFailure, SocketException } from "./socket-exception.js";
import type {
  FrameType,
  PresenceChangeType,
  SocketCloseType,
  SocketMemberType,
  SocketOptionsType,
  SocketStatusType,
} from "./types.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

type EventsType<Receive> = {
  message: [data: Receive];
  open: [];
  close: [event: SocketCloseType];
  error: [error: SocketException];
  presence: [members: readonly SocketMemberType[], change: PresenceChangeType];
  resync: [];
};

type SettleType = (error?: SocketException, data?: unknown) => void;

function applyPresenceChange(
  members: readonly SocketMemberType[],
  change: PresenceChangeType,
): readonly SocketMemberType[] {
  if (change.event === "state") return change.members;
  const others = members.filter(({ id }) => `${id}` !== `${change.member.id}`);
  return change.event === "join" ? [...others, change.member] : others;
}

/**
 * A connection to a socket route that reconnects and resumes by itself. Each `on…` method gives a function
 * that removes its listener.
 *
 * @example
 * const room = new Socket<{ text: string }, { text: string }>("/ws/rooms/1", { token });
 * room.onMessage(({ text }) => console.log(text));
 * await room.request({ text: "Hello" });
 */
export class Socket<Send = unknown, Receive = unknown, Reply = Receive> {
  readonly #url: string;
  readonly #options: SocketOptionsType;
  /** The same for every link, so that a replay leaves out what was published with `exceptSelf`. */
  readonly #clientId = crypto.getRandomValues(new Uint32Array(3)).join("-");
  readonly #listeners = new Listeners<EventsType<Receive>>();
  readonly #backoff = new Backoff();
  /** Frames that wait for a link, by message id. */
  readonly #queue = new Map<number, string>();
  /** Requests that wait for their reply, by message id. */
  readonly #requests = new Map<number, SettleType>();
  #lastId = 0;
  #status: SocketStatusType = "connecting";
  #members: readonly SocketMemberType[] = [];
  #link: Link | undefined;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  /** Why the server turns this link away. The close follows it. */
  #refusal: SocketException | undefined;
  /** The last numbered event that it saw: `seq` counts within an `epoch`, one run of a channel's history. */
  #position: { epoch?: string | undefined; seq?: number | undefined } = {};

  constructor(url: string | URL, options: SocketOptionsType = {}) {
    this.#url = toSocketUrl(url);
    this.#options = options;
    this.#connect();
  }

  get status(): SocketStatusType {
    return this.#status;
  }

  /** Who is in the channel, on a route with `presence`. A new list after each change. */
  get members(): readonly SocketMemberType[] {
    return this.#members;
  }

  /** Sends now, or once the connection is open. Throws when the queue is full or the socket is closed. */
  send(payload: Send): void {
    this.#sendOrQueue(++this.#lastId, this.#encode(payload));
  }

  /** Gives the reply's data. Rejects on an error frame, a time-out or a lost link, and never sends twice. */
  request(
    payload: Send,
    { timeout = this.#options.timeout ?? 10_000 }: { timeout?: number } = {},
  ): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#sendOrQueue(id, this.#encode(payload, id));
      const settle: SettleType = (error, data) => {
        clearTimeout(timer);
        this.#requests.delete(id);
        this.#queue.delete(id);
        if (error) reject(error);
        else resolve(data as Reply);
      };
      const timer = setTimeout(
        () => settle(createLinkFailure("E_SOCKET_TIMEOUT", `No reply within ${timeout} ms`)),
        Math.min(timeout, LONGEST_TIMER_MS),
      );
      this.#requests.set(id, settle);
    });
  }

  /** Events: what the server publishes, sends, or returns from `open`. */
  onMessage(listener: (data: Receive) => void): () => void {
    return this.#listeners.add("message", listener);
  }

  /** After each connect, the first too. */
  onOpen(listener: () => void): () => void {
    return this.#listeners.add("open", listener);
  }

  /** After each lost connection and each failed attempt. */
  onClose(listener: (event: SocketCloseType) => void): () => void {
    return this.#listeners.add("close", listener);
  }

  /** Errors that belong to no `request`: a refusal, or a failed `send`, `open` or token function. */
  onError(listener: (error: SocketException) => void): () => void {
    return this.#listeners.add("error", listener);
  }

  onPresence(
    listener: (members: readonly SocketMemberType[], change: PresenceChangeType) => void,
  ): () => void {
    return this.#listeners.add("presence", listener);
  }

  /** Events were missed and cannot be replayed: load the state afresh. */
  onResync(listener: () => void): () => void {
    return this.#listeners.add("resync", listener);
  }

  /** Closes for good. */
  close(): void {
    if (this.#status !== "closed") this.#onClose(1000, "");
  }

  /** Only a frame with an `id` is sure to get a reply. */
  #encode(payload: Send, id?: number): string {
    const { lang } = this.#options;
    return toJson({ id, payload: payload ?? null, lang: typeof lang === "function" ? lang() : lang });
  }

  #sendOrQueue(id: number, frame: string): void {
    const { maxQueue = 1000 } = this.#options;
    if (this.#status === "closed") throw createLinkFailure("E_SOCKET_CLOSED", "The socket is closed");
    if (this.#status === "open" && this.#link?.canSend) {
      this.#link.send(frame);
      return;
    }
    if (this.#queue.size >= maxQueue) {
      throw createLinkFailure("E_SOCKET_QUEUE_FULL", `${maxQueue} messages are already waiting`);
    }
    this.#queue.set(id, frame);
  }

  #connect(): void {
    const { token, headers } = this.#options;
    const { epoch, seq } = this.#position;
    const resume = epoch ? `${epoch}.${seq}` : undefined;
    this.#link = new Link(
      { url: this.#url, client: this.#clientId, resume, token, headers },
      {
        onOpen: () => this.#onOpen(),
        onFrame: (frame) => this.#onFrame(frame),
        onError: (error) => this.#listeners.emit("error", error),
        onClose: (code, reason) => this.#onClose(code, reason),
      },
    );
  }

  #onOpen(): void {
    this.#status = "open";
    this.#backoff.noteOpen();
    for (const frame of this.#queue.values()) this.#link?.send(frame);
    this.#queue.clear();
    this.#listeners.emit("open");
  }

  #onFrame(frame: FrameType): void {
    switch (frame.type) {
      case "event":
        this.#position.seq = frame.seq ?? this.#position.seq;
        this.#listeners.emit("message", frame.data as Receive);
        break;
      case "reply":
        if (frame.id) this.#requests.get(frame.id)?.(undefined, frame.data);
        break;
      case "error":
        this.#onErrorFrame(new SocketException(frame.error), frame.id);
        break;
      case "position":
        this.#position = { epoch: frame.epoch, seq: frame.seq };
        break;
      case "presence":
        this.#members = applyPresenceChange(this.#members, frame);
        this.#listeners.emit("presence", this.#members, frame);
        break;
      case "resync":
        this.#listeners.emit("resync");
        break;
    }
  }

  #onErrorFrame(error: SocketException, id: number | undefined): void {
    if (this.#status !== "open") this.#refusal = error;
    if (id) this.#requests.get(id)?.(error);
    else this.#listeners.emit("error", error);
  }

  #onClose(code: number, reason: string): void {
    const { reconnect = true } = this.#options;
    const willReconnect = reconnect && isTemporary(code, reason);
    this.#link?.close();
    this.#link = undefined;
    this.#status = willReconnect ? "reconnecting" : "closed";
    this.#members = [];
    this.#rejectRequests(code, willReconnect);
    clearTimeout(this.#retryTimer);
    if (willReconnect) {
      const delay = this.#backoff.nextDelay(reconnect === true ? {} : reconnect);
      this.#retryTimer = setTimeout(() => this.#connect(), delay);
    }
    this.#listeners.emit("close", { code, reason, willReconnect });
  }

  /** A request that was sent may have been handled, so only those that are still queued wait for the next link. */
  #rejectRequests(code: number, willReconnect: boolean): void {
    const error =
      this.#refusal ?? createLinkFailure("E_SOCKET_CLOSED", `The connection closed with code ${code}`);
    this.#refusal = undefined;
    for (const [id, settle] of this.#requests) {
      const canWait = willReconnect && this.#queue.has(id);
      if (!canWait) settle(error);
    }
  }
}
