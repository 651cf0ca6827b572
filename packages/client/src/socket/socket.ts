import { isTemporary, openLink, REFUSED, socketUrl } from "./link.js";
import { failure, SocketException } from "./socket-exception.js";
import type {
  FrameType,
  PresenceChangeType,
  SocketCloseType,
  SocketMemberType,
  SocketOptionsType,
  SocketStatusType,
} from "./types.js";

const CONNECT_TIMEOUT_MS = 10_000;
/** A connection that lasts this long starts the backoff anew. */
const STABLE_MS = 5000;
const LOST = 1006;

type EventsType<Receive> = {
  message: [data: Receive];
  open: [];
  close: [event: SocketCloseType];
  error: [error: SocketException];
  presence: [members: readonly SocketMemberType[], change: PresenceChangeType];
  resync: [];
};

type SettleType = (error?: SocketException, data?: unknown) => void;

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
  /** The same for every connection, so that a replay leaves out what was published with `exceptSelf`. */
  readonly #client = crypto.getRandomValues(new Uint32Array(3)).join("-");
  readonly #listeners = new Set<[string, (...values: never) => void]>();
  readonly #unsent = new Map<number, string>();
  readonly #requests = new Map<number | undefined, SettleType>();
  #status: SocketStatusType = "connecting";
  #members: readonly SocketMemberType[] = [];
  #link: WebSocket | undefined;
  /** Counts closes, so that a token that arrives late opens nothing. */
  #round = 0;
  #failures = 0;
  #openedAt = Infinity;
  /** The retry wait, or the wait for a sign of life. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  #patience = 0;
  #refusal: SocketException | undefined;
  #lastId = 0;
  #epoch: string | undefined;
  #seq: number | undefined;

  constructor(url: string | URL, options: SocketOptionsType = {}) {
    this.#url = socketUrl(url);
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
    this.#post(payload);
  }

  /** Gives the reply's data. Rejects on an error frame, a time-out or a lost link, and never sends twice. */
  request(
    payload: Send,
    { timeout = this.#options.timeout ?? 10_000 }: { timeout?: number } = {},
  ): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const id = this.#post(payload, true);
      const settle: SettleType = (error, data) => {
        clearTimeout(timer);
        this.#requests.delete(id);
        this.#unsent.delete(id);
        if (error) reject(error);
        else resolve(data as Reply);
      };
      const expire = (): void => settle(failure("TIMEOUT", `No reply within ${timeout} ms`));
      const timer = setTimeout(expire, Math.min(timeout, 2 ** 31 - 1));
      this.#requests.set(id, settle);
    });
  }

  /** Events: what the server publishes, sends, or returns from `open`. */
  onMessage(listener: (data: Receive) => void): () => void {
    return this.#on("message", listener);
  }

  /** After each connect, the first too. */
  onOpen(listener: () => void): () => void {
    return this.#on("open", listener);
  }

  /** After each lost connection and each failed attempt. */
  onClose(listener: (event: SocketCloseType) => void): () => void {
    return this.#on("close", listener);
  }

  /** Errors that belong to no `request`: a refusal, or a failed `send`, `open` or token function. */
  onError(listener: (error: SocketException) => void): () => void {
    return this.#on("error", listener);
  }

  onPresence(
    listener: (members: readonly SocketMemberType[], change: PresenceChangeType) => void,
  ): () => void {
    return this.#on("presence", listener);
  }

  /** Events were missed and cannot be replayed: load the state afresh. */
  onResync(listener: () => void): () => void {
    return this.#on("resync", listener);
  }

  /** Closes for good. */
  close(): void {
    if (this.#status !== "closed") this.#drop(1000, "");
  }

  #on<Name extends keyof EventsType<Receive>>(
    name: Name,
    listener: (...values: EventsType<Receive>[Name]) => void,
  ): () => void {
    const entry: [string, (...values: never) => void] = [name, listener];
    this.#listeners.add(entry);
    return () => void this.#listeners.delete(entry);
  }

  #emit<Name extends keyof EventsType<Receive>>(name: Name, ...values: EventsType<Receive>[Name]): void {
    for (const [wanted, listener] of [...this.#listeners])
      if (wanted === name) listener(...(values as never));
  }

  #post(payload: Send, wantsReply?: true): number {
    const { lang, maxQueue = 1000 } = this.#options;
    const id = ++this.#lastId;
    const text = JSON.stringify(
      { id: wantsReply && id, payload: payload ?? null, lang: typeof lang === "function" ? lang() : lang },
      (_, value) => (typeof value === "bigint" ? String(value) : value),
    );
    if (this.#status === "closed") throw failure("CLOSED", "The socket is closed");
    if (this.#status === "open" && this.#link?.readyState === 1) this.#link.send(text);
    else if (this.#unsent.size < maxQueue) this.#unsent.set(id, text);
    else throw failure("QUEUE_FULL", `${maxQueue} messages are already waiting`);
    return id;
  }

  async #connect(): Promise<void> {
    const { token, headers } = this.#options;
    const round = this.#round;
    this.#watch(CONNECT_TIMEOUT_MS);
    try {
      const fresh = await (async () => (typeof token === "function" ? token() : token))();
      if (round !== this.#round) return;
      const resume = this.#epoch && `${this.#epoch}.${this.#seq}`;
      const link = openLink(this.#url, { client: this.#client, token: fresh, resume }, headers);
      this.#link = link;
      link.onopen = () => link.protocol === REFUSED || this.#opened(link);
      link.onmessage = ({ data }) => round === this.#round && this.#receive(data);
      link.onclose = ({ code, reason }) => round === this.#round && this.#drop(code, reason);
      // Node reports a failed connect with this event alone.
      link.onerror = () => setTimeout(() => round === this.#round && this.#drop(LOST, ""));
    } catch (cause) {
      if (round !== this.#round) return;
      this.#drop(LOST, "");
      this.#emit("error", failure("CONNECT", `Could not connect: ${cause}`, cause));
    }
  }

  #opened(link: WebSocket): void {
    this.#status = "open";
    this.#openedAt = Date.now();
    this.#watch(0);
    for (const text of this.#unsent.values()) link.send(text);
    this.#unsent.clear();
    this.#emit("open");
  }

  /** Gives the link up after this much silence. 0 waits for ever. */
  #watch(patience: number): void {
    this.#patience = patience;
    clearTimeout(this.#timer);
    if (patience) this.#timer = setTimeout(() => this.#drop(LOST, "E_SOCKET_SILENT"), patience);
  }

  #receive(text: string): void {
    let frame: FrameType;
    try {
      frame = { ...JSON.parse(text) };
    } catch (cause) {
      this.#emit("error", failure("FRAME", "The server sent a frame that is not JSON", cause));
      return;
    }
    this.#watch(frame.type === "heartbeat" ? frame.interval * 2 + 1000 : this.#patience);
    if (frame.type === "event") {
      this.#seq = frame.seq ?? this.#seq;
      this.#emit("message", frame.data as Receive);
    } else if (frame.type === "reply") this.#requests.get(frame.id)?.(undefined, frame.data);
    else if (frame.type === "error") {
      const error = new SocketException(frame.error);
      if (this.#status !== "open") this.#refusal = error;
      if (frame.id) this.#requests.get(frame.id)?.(error);
      else this.#emit("error", error);
    } else if (frame.type === "position") {
      this.#epoch = frame.epoch;
      this.#seq = frame.seq;
    } else if (frame.type === "presence") {
      this.#members = membersAfter(this.#members, frame);
      this.#emit("presence", this.#members, frame);
    } else if (frame.type === "resync") this.#emit("resync");
  }

  #drop(code: number, reason: string): void {
    const { reconnect = true } = this.#options;
    const willReconnect = reconnect && isTemporary(code, reason);
    this.#round++;
    this.#link?.close(1000);
    this.#watch(0);
    this.#status = willReconnect ? "reconnecting" : "closed";
    const error = this.#refusal ?? failure("CLOSED", `The connection closed with code ${code}`);
    for (const [id, settle] of this.#requests) {
      if (!willReconnect || !this.#unsent.has(id as number)) settle(error);
    }
    if (willReconnect) {
      const { minDelay = 250, maxDelay = 10_000 } = reconnect === true ? {} : reconnect;
      if (Date.now() - this.#openedAt > STABLE_MS) this.#failures = 0;
      const delay = Math.min(maxDelay, minDelay * 2 ** this.#failures++);
      this.#timer = setTimeout(() => this.#connect(), delay * (1 - Math.random() / 2));
    }
    this.#link = this.#refusal = undefined;
    this.#openedAt = Infinity;
    this.#members = [];
    this.#emit("close", { code, reason, willReconnect });
  }
}

function membersAfter(
  members: readonly SocketMemberType[],
  change: PresenceChangeType,
): readonly SocketMemberType[] {
  if (change.event === "state") return change.members;
  const others = members.filter(({ id }) => `${id}` !== `${change.member.id}`);
  return change.event === "join" ? [...others, change.member] : others;
}
