// The bus is one Redis stream of notices (messages between nodes, see broker.ts), which every node writes and reads.
// Unlike pub/sub, it lets a node whose link to Redis broke go on where it stopped. A node is in one of three states:
//
//   detached   At the start, and after any failure. Operations are refused, and it tries to attach.
//   attached   It knows the server and its own place in the stream (the "cursor"), and reads on from there.
//   closed     For good.
//
// A node that cannot go on where it stopped tells its listener, in one of two ways:
//
//   restart      Redis has lost its state, for all nodes: this is another server or another run of it, or the keys
//                were flushed or evicted. A random "generation" is stored beside the stream, and goes with them.
//                The first attach reports it too, since the node knows no generation yet.
//   fallBehind   Entries are gone that this node had not read. Each entry names the one before it, which shows a gap.
//
// An "inspection" asks Redis for both: the generation, and whether entries after the cursor are gone. A loss must
// show even if no entry follows it, so one is made after each read that finds nothing, and on attaching.
//
// It has two connections, since a read that waits for entries holds up all other commands on its own.

import { RedisConnection, redisUnavailable } from "@bannock/redis";
import { type IBrokerListener, newEpoch } from "../broker.js";
import { Pacer } from "../pacer.js";
import { decodeNotice } from "./notices.js";
import { type ScriptNameType, scripts } from "./scripts.js";

export type RedisSettingsType = { connection: RedisConnection; url: string; prefix: string };

export interface IBusListener extends IBrokerListener {
  /** Each time that it attaches, before it reports a loss. */
  attached(): void;
  /** The writer has its link, and the bus still fails. Once until it works again. */
  refused(error: unknown): void;
}

type EntryType = [id: string, fields: [previousId: string, notice: string]];

type InspectionType = { generation: string; lastId: string; hasLostEntries: boolean };

/** An operation that waits until this node has read the entry `id`. */
type WaiterType = { id: string; settle: (hasArrived: boolean) => void };

/** Well within the time after which a connection takes Redis for frozen. */
const READ_WAIT_MS = 500;
const READ_BATCH = 100;
const RETRY_MS = 100;
/** After an outage the reader may be back a few attempts later than the writer. */
const QUIET_FAILURES = 10;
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
  #generation = "";
  /** In the order of their ids, since Redis answers in order. */
  readonly #waiters: WaiterType[] = [];

  constructor({ connection, url, prefix }: RedisSettingsType) {
    this.#writer = connection;
    this.#reader = new RedisConnection(url, prefix);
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
    await this.#attach(listener).catch(() => {});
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

  /** Adds a notice, and does not wait to read it. */
  async write(notice: string): Promise<void> {
    if (!this.isReady) throw redisUnavailable();
    await this.#writer.evaluate(scripts.announce, this.#keyBase, [notice]);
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

  async #attach(listener: IBusListener): Promise<void> {
    const keyBase = `${this.#prefix}socket:1:${await this.#identifyServer()}:`;
    const isFirst = this.#keyBase === "";
    const cursor = keyBase === this.#keyBase ? this.#cursor : STREAM_START;
    const inspection = await this.#inspect(keyBase, cursor);
    if (!this.#isConnected || this.#isClosed) throw redisUnavailable();
    this.#keyBase = keyBase;
    this.#cursor = isFirst ? inspection.lastId : cursor;
    this.#state = "attached";
    listener.attached();
    // A new node starts from the present, so it has missed nothing.
    if (isFirst) inspection.hasLostEntries = false;
    this.#reportLosses(inspection, listener);
  }

  /** Gives its run id. After a failover, one of the two connections may have been left on the old server. */
  async #identifyServer(): Promise<string> {
    const [runId, readerRunId] = await Promise.all([readRunId(this.#writer), readRunId(this.#reader)]);
    if (runId === readerRunId) return runId;
    const cause = new Error("Two connections to the Redis URL reached different servers");
    this.#reader.reconnect(cause);
    this.#writer.reconnect(cause);
    throw redisUnavailable(cause);
  }

  async #inspect(keyBase: string, cursor: string): Promise<InspectionType> {
    type AnswerType = [lastId: string, [generation: string, hasLostEntries: 0 | 1]];
    const generationIfNone = newEpoch();
    const values = [cursor, generationIfNone];
    const answer = await this.#writer.evaluate<AnswerType>(scripts.inspect, keyBase, values);
    const [lastId, [generation, hasLostEntries]] = answer;
    return { generation, lastId, hasLostEntries: hasLostEntries === 1 };
  }

  #reportLosses({ generation, lastId, hasLostEntries }: InspectionType, listener: IBusListener): void {
    if (generation !== this.#generation) {
      this.#generation = generation;
      listener.restart();
    }
    if (hasLostEntries) {
      this.#cursor = lastId;
      listener.fallBehind();
    }
  }

  #detach(): void {
    if (this.isReady) this.#state = "detached";
    for (const { settle } of this.#waiters.splice(0)) settle(false);
  }

  async #readUntilClosed(listener: IBusListener): Promise<void> {
    let failures = 0;
    while (!this.#isClosed) {
      try {
        if (!this.isReady) await this.#attach(listener);
        await this.#readBatch(listener);
        failures = 0;
      } catch (error) {
        this.#detach();
        // The writer's own outage is in the log already.
        if (this.#writer.isUp && ++failures === QUIET_FAILURES) listener.refused(error);
        if (!this.#isClosed) await Bun.sleep(RETRY_MS);
      }
    }
  }

  async #readBatch(listener: IBusListener): Promise<void> {
    const stream = `${this.#keyBase}stream`;
    const earlierWaiters = this.#waiters.length;
    const request = ["COUNT", READ_BATCH, "BLOCK", READ_WAIT_MS, "STREAMS", stream, this.#cursor];
    const answer = await this.#reader.send<Record<string, EntryType[]> | null>("XREAD", ...request);
    const entries = answer?.[stream] ?? [];
    if (entries.length === 0) {
      // Their entries were written before this read, so they are gone.
      for (const { settle } of this.#waiters.splice(0, earlierWaiters)) settle(false);
      await this.#lookForLosses(listener);
    }
    for (const [id, [previousId, text]] of entries) {
      // The first entry of a generation names none before it.
      if (previousId === "") await this.#lookForLosses(listener);
      else if (previousId !== this.#cursor) listener.fallBehind();
      this.#cursor = id;
      const notice = decodeNotice(text);
      if (notice) listener.receive(notice);
      const pause = this.#pacer.delivered(text.length);
      if (pause) await pause;
    }
    this.#releaseWaiters();
  }

  async #lookForLosses(listener: IBusListener): Promise<void> {
    this.#reportLosses(await this.#inspect(this.#keyBase, this.#cursor), listener);
  }

  #releaseWaiters(): void {
    const firstUnread = this.#waiters.findIndex(({ id }) => isAfter(id, this.#cursor));
    const count = firstUnread === -1 ? this.#waiters.length : firstUnread;
    for (const { settle } of this.#waiters.splice(0, count)) settle(true);
  }
}
