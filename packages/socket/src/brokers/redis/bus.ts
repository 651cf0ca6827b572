import { RedisConnection, redisUnavailable } from "@bannock/redis";
import type { IBrokerListener } from "../broker.js";
import { Pacer } from "../pacer.js";
import { decodeNotice } from "./notices.js";
import { type ScriptNameType, STREAM_AGE_MS, scripts } from "./scripts.js";

export type RedisSettingsType = { connection: RedisConnection; url: string; prefix: string };

type EntryType = [id: string, fields: [previous: string, notice: string]];

type WaiterType = { id: string; settle: (hasArrived: boolean) => void };

/** Well within the time after which a connection takes Redis for frozen. */
const BLOCK_MS = 500;
const BATCH = 100;
const RETRY_MS = 100;

function isAfter(id: string, other: string): boolean {
  const [time = 0, count = 0] = id.split("-").map(Number);
  const [otherTime = 0, otherCount = 0] = other.split("-").map(Number);
  return time === otherTime ? count > otherCount : time > otherTime;
}

/** Changes each time the server starts. A host that withholds INFO gives none. */
async function runIdOf(connection: RedisConnection): Promise<string> {
  const info = await connection.send<string>("INFO", "server").catch((error: Error) => {
    if (/NOPERM|unknown command/i.test(String(error.cause))) return "";
    throw error;
  });
  return /run_id:(\w{12})/.exec(info)?.[1] ?? "";
}

/**
 * One Redis stream that every node reads. Unlike pub/sub, it lets a node whose link broke go on where it
 * stopped. Key names hold the server's run id: restored from an older snapshot, it would reuse numbers.
 */
export class RedisBus {
  readonly #writer: RedisConnection;
  readonly #reader: RedisConnection;
  readonly #prefix: string;
  readonly #pacer = new Pacer();
  #base = "";
  /** The last id read. */
  #cursor: string | undefined;
  #readAt = 0;
  #waiters: WaiterType[] = [];
  #isAttached = false;
  #isClosed = false;

  constructor({ connection, url, prefix }: RedisSettingsType) {
    this.#writer = connection;
    this.#reader = new RedisConnection(url);
    this.#prefix = prefix;
    for (const link of [this.#writer, this.#reader]) link.listen({ onDown: () => this.#detach() });
  }

  get isReady(): boolean {
    return this.#isAttached;
  }

  /** Resolves after the first attempt. Attempts go on until `close`; `onAttach` follows each that works. */
  async open(
    listener: IBrokerListener,
    onAttach: () => void,
    onError: (error: unknown) => void,
  ): Promise<void> {
    await this.#reader.open();
    await this.#attach().catch(() => {});
    void this.#follow(listener, onAttach, onError);
  }

  /** Runs a script, and waits until this node has read what the stream held by then, or its link has broken. */
  async run<Result>(
    script: ScriptNameType,
    ...values: (string | number)[]
  ): Promise<{ result: Result; isCurrent: boolean }> {
    if (!this.#isAttached) throw redisUnavailable();
    const base = this.#base;
    const [id, result] = await this.#writer.evaluate<[string, Result]>(scripts[script], base, values);
    if (!this.#isAttached || base !== this.#base) return { result, isCurrent: false };
    if (!isAfter(id, this.#cursor as string)) return { result, isCurrent: true };
    return { result, isCurrent: await new Promise((settle) => this.#waiters.push({ id, settle })) };
  }

  /** For a result that is of use only together with the notices before it. */
  async read<Result>(script: ScriptNameType, ...values: (string | number)[]): Promise<Result> {
    const { result, isCurrent } = await this.run<Result>(script, ...values);
    if (!isCurrent) throw redisUnavailable();
    return result;
  }

  close(): void {
    this.#isClosed = true;
    this.#detach();
    this.#reader.close();
  }

  /** Gives what the listener must be told of the time away. */
  async #attach(): Promise<"restart" | "fallBehind" | undefined> {
    const base = `${this.#prefix}socket:1:${await runIdOf(this.#writer)}:`;
    const [tail] = await this.#writer.evaluate<[string]>(scripts.tail, base, []);
    if (!this.#reader.isUp || !this.#writer.isUp || this.#isClosed) throw redisUnavailable();
    const isNewServer = base !== this.#base;
    // Notices that this node never saw may have expired, with the whole stream.
    const isBehind = !this.#cursor || (Date.now() - this.#readAt > STREAM_AGE_MS && tail !== this.#cursor);
    if (isNewServer) this.#cursor = this.#base ? "0-0" : tail;
    else if (isBehind) this.#cursor = tail;
    this.#base = base;
    this.#readAt = Date.now();
    this.#isAttached = true;
    if (isNewServer) return "restart";
    return isBehind ? "fallBehind" : undefined;
  }

  #detach(): void {
    this.#isAttached = false;
    for (const { settle } of this.#waiters.splice(0)) settle(false);
  }

  async #follow(
    listener: IBrokerListener,
    onAttach: () => void,
    onError: (error: unknown) => void,
  ): Promise<void> {
    let isReported = false;
    while (!this.#isClosed) {
      try {
        if (!this.#isAttached) {
          const news = await this.#attach();
          onAttach();
          if (news) listener[news]();
        }
        await this.#readBatch(listener);
        isReported = false;
      } catch (error) {
        this.#detach();
        // An outage is in the log already. This is for a server that answers, but refuses.
        if (!isReported && this.#reader.isUp && this.#writer.isUp) {
          isReported = true;
          onError(error);
        }
        if (!this.#isClosed) await Bun.sleep(RETRY_MS);
      }
    }
  }

  async #readBatch(listener: IBrokerListener): Promise<void> {
    const stream = `${this.#base}stream`;
    const isAwaited = this.#waiters.length > 0;
    const request = ["COUNT", BATCH, "BLOCK", BLOCK_MS, "STREAMS", stream, this.#cursor as string];
    const entries = (await this.#reader.send<Record<string, EntryType[]> | null>("XREAD", ...request))?.[
      stream
    ];
    this.#readAt = Date.now();
    if (!entries && isAwaited) {
      this.#cursor = undefined;
      throw new Error("Notices vanished from the stream before they were read");
    }
    for (const [id, [previous, text]] of entries ?? []) {
      if (previous && previous !== this.#cursor) listener.fallBehind();
      this.#cursor = id;
      const notice = decodeNotice(text);
      if (notice) listener.receive(notice);
      const pause = this.#pacer.delivered(text.length);
      if (pause) await pause;
    }
    // Answers come in the order of their ids, so the waiters are in order too.
    const waiting = this.#waiters.findIndex(({ id }) => isAfter(id, this.#cursor as string));
    for (const { settle } of this.#waiters.splice(0, waiting === -1 ? Infinity : waiting)) settle(true);
  }
}
