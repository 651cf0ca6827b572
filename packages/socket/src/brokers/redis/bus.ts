// The bus is one Redis stream of notices, to which every node writes and which every node reads. Unlike pub/sub,
// it lets a node whose link broke go on where it stopped. A node is in one of three states:
//
//   detached   At the start, and after any failure. Operations are refused, and it tries to attach.
//   attached   It knows the server and its own place in the stream (the "cursor"), and reads on from there.
//   closed     For good.
//
// A node that cannot go on where it stopped tells its listener, in one of two ways:
//
//   restart      This is another run of the server, so histories and members are gone for all nodes.
//   fallBehind   The stream has moved on without this node. Each entry names the one before it, which shows a gap.
//
// It has two connections, since a read that waits for entries holds up all other commands on its own.

import { RedisConnection, redisUnavailable } from "@bannock/redis";
import type { IBrokerListener } from "../broker.js";
import { Pacer } from "../pacer.js";
import { decodeNotice } from "./notices.js";
import { type ScriptNameType, STREAM_AGE_MS, scripts } from "./scripts.js";

export type RedisSettingsType = { connection: RedisConnection; url: string; prefix: string };

export interface IBusListener extends IBrokerListener {
  /** Each time that it attaches again. */
  attached(): void;
  /** Redis can be reached, and refuses. Once until it works again. */
  refused(error: unknown): void;
}

type EntryType = [id: string, fields: [previousId: string, notice: string]];

/** An operation that waits until this node has read the entry `id`. */
type WaiterType = { id: string; settle: (hasArrived: boolean) => void };

/** Well within the time after which a connection takes Redis for frozen. */
const READ_WAIT_MS = 500;
const READ_BATCH = 100;
const RETRY_MS = 100;
/** The id before every entry. */
const STREAM_START = "0-0";

/** A stream id is `<milliseconds>-<count>`. */
function isAfter(id: string, other: string): boolean {
  const [time = 0, count = 0] = id.split("-").map(Number);
  const [otherTime = 0, otherCount = 0] = other.split("-").map(Number);
  return time === otherTime ? count > otherCount : time > otherTime;
}

/** The id changes each time the server starts. A host that withholds INFO gives none. */
async function readRunId(connection: RedisConnection): Promise<string> {
  try {
    const info = await connection.send<string>("INFO", "server");
    return /run_id:(\w{12})/.exec(info)?.[1] ?? "";
  } catch (error) {
    if (/NOPERM|unknown command/i.test(String((error as Error).cause))) return "";
    throw error;
  }
}

export class RedisBus {
  readonly #writer: RedisConnection;
  readonly #reader: RedisConnection;
  readonly #prefix: string;
  readonly #pacer = new Pacer();
  #state: "detached" | "attached" | "closed" = "detached";
  /** Starts every key's name. It holds the run id: a server restored from an older snapshot would reuse numbers. */
  #keyBase = "";
  /** The id of the last entry read. */
  #cursor = STREAM_START;
  #hasLostPlace = false;
  #lastReadAt = 0;
  /** In the order of their ids, since Redis answers in order. */
  readonly #waiters: WaiterType[] = [];

  constructor({ connection, url, prefix }: RedisSettingsType) {
    this.#writer = connection;
    this.#reader = new RedisConnection(url);
    this.#prefix = prefix;
    this.#writer.listen({ onDown: () => this.#detach() });
    this.#reader.listen({ onDown: () => this.#detach() });
  }

  get isReady(): boolean {
    return this.#state === "attached";
  }

  /** Resolves after the first attempt to attach. Attempts go on until `close`. */
  async open(listener: IBusListener): Promise<void> {
    await this.#reader.open();
    await this.#attach().catch(() => {});
    void this.#readUntilClosed(listener);
  }

  /**
   * Runs a script, and waits until this node has read all that the stream held by then.
   * `isCurrent` is false if the link broke before that.
   */
  async run<Result>(
    script: ScriptNameType,
    ...values: (string | number)[]
  ): Promise<{ result: Result; isCurrent: boolean }> {
    if (!this.isReady) throw redisUnavailable();
    const keyBase = this.#keyBase;
    const [lastId, result] = await this.#writer.evaluate<[string, Result]>(scripts[script], keyBase, values);
    if (!this.isReady || keyBase !== this.#keyBase) return { result, isCurrent: false };
    if (!isAfter(lastId, this.#cursor)) return { result, isCurrent: true };
    const isCurrent = await new Promise<boolean>((settle) => this.#waiters.push({ id: lastId, settle }));
    return { result, isCurrent };
  }

  /** As `run`, for a result that is of use only together with the notices before it. */
  async read<Result>(script: ScriptNameType, ...values: (string | number)[]): Promise<Result> {
    const { result, isCurrent } = await this.run<Result>(script, ...values);
    if (!isCurrent) throw redisUnavailable();
    return result;
  }

  close(): void {
    this.#detach();
    this.#state = "closed";
    this.#reader.close();
  }

  get #isClosed(): boolean {
    return this.#state === "closed";
  }

  get #isConnected(): boolean {
    return this.#reader.isUp && this.#writer.isUp;
  }

  /** Gives what the listener must be told of the time away. */
  async #attach(): Promise<"restart" | "fallBehind" | undefined> {
    const keyBase = `${this.#prefix}socket:1:${await readRunId(this.#writer)}:`;
    const [lastId] = await this.#writer.evaluate<[string]>(scripts.tail, keyBase, []);
    if (!this.#isConnected || this.#isClosed) throw redisUnavailable();

    const isFirst = this.#keyBase === "";
    const isNewServer = keyBase !== this.#keyBase;
    const mayHaveExpired = Date.now() - this.#lastReadAt > STREAM_AGE_MS && lastId !== this.#cursor;
    const isBehind = this.#hasLostPlace || mayHaveExpired;
    this.#keyBase = keyBase;
    this.#hasLostPlace = false;
    this.#lastReadAt = Date.now();
    this.#state = "attached";
    if (isNewServer) {
      this.#cursor = isFirst ? lastId : STREAM_START;
      return "restart";
    }
    if (!isBehind) return undefined;
    this.#cursor = lastId;
    return "fallBehind";
  }

  #detach(): void {
    if (this.isReady) this.#state = "detached";
    for (const { settle } of this.#waiters.splice(0)) settle(false);
  }

  async #readUntilClosed(listener: IBusListener): Promise<void> {
    let isReported = false;
    while (!this.#isClosed) {
      try {
        if (!this.isReady) {
          const loss = await this.#attach();
          listener.attached();
          if (loss === "restart") listener.restart();
          if (loss === "fallBehind") listener.fallBehind();
        }
        await this.#readBatch(listener);
        isReported = false;
      } catch (error) {
        this.#detach();
        // An outage is in the log already.
        if (!isReported && this.#isConnected) {
          isReported = true;
          listener.refused(error);
        }
        if (!this.#isClosed) await Bun.sleep(RETRY_MS);
      }
    }
  }

  async #readBatch(listener: IBusListener): Promise<void> {
    const stream = `${this.#keyBase}stream`;
    const expectsEntries = this.#waiters.length > 0;
    const request = ["COUNT", READ_BATCH, "BLOCK", READ_WAIT_MS, "STREAMS", stream, this.#cursor];
    const answer = await this.#reader.send<Record<string, EntryType[]> | null>("XREAD", ...request);
    const entries = answer?.[stream] ?? [];
    this.#lastReadAt = Date.now();
    if (expectsEntries && entries.length === 0) {
      this.#hasLostPlace = true;
      throw new Error("Notices vanished from the stream before they were read");
    }
    for (const [id, [previousId, text]] of entries) {
      if (previousId && previousId !== this.#cursor) listener.fallBehind();
      this.#cursor = id;
      const notice = decodeNotice(text);
      if (notice) listener.receive(notice);
      const pause = this.#pacer.delivered(text.length);
      if (pause) await pause;
    }
    this.#releaseWaiters();
  }

  #releaseWaiters(): void {
    const firstUnread = this.#waiters.findIndex(({ id }) => isAfter(id, this.#cursor));
    const count = firstUnread === -1 ? this.#waiters.length : firstUnread;
    for (const { settle } of this.#waiters.splice(0, count)) settle(true);
  }
}
