import { Exception } from "@bannock/exception";
import { RedisClient } from "bun";

const ANSWER_TIMEOUT_MS = 2000;
const RETRY_MS = 250;
const PING_MS = 5000;

export type RedisEventsType = {
  /** After each connect, the first too. */
  onUp?: () => void;
  /** Once for each outage. */
  onDown?: (cause: unknown) => void;
};

export function redisUnavailable(cause?: unknown): Exception {
  return new Exception("Redis is not reachable.", {
    status: 503,
    code: "E_REDIS_UNAVAILABLE",
    cause,
    expose: false,
  });
}

/**
 * One connection that never queues, never waits long and never gives up. Bun's own reconnection holds
 * commands for half a minute and then stops for good; so each attempt gets a new client.
 */
export class RedisConnection {
  readonly #url: string;
  readonly #listeners = new Set<RedisEventsType>();
  /** The hashes of the scripts that this connection has sent. */
  readonly #scripts = new Map<string, string>();
  #client: RedisClient | undefined;
  #state: "connecting" | "up" | "down" | "closed" = "connecting";
  #lastFailure: unknown;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(url: string) {
    if (!/^(rediss?|valkeys?|redis\+(tls|unix)):\/\//.test(url) || !URL.canParse(url)) {
      throw new Exception("The Redis URL must look like redis://host:6379.", {
        code: "E_REDIS_URL",
        expose: false,
      });
    }
    this.#url = url;
  }

  get isUp(): boolean {
    return this.#state === "up";
  }

  listen(events: RedisEventsType): void {
    this.#listeners.add(events);
  }

  /** Resolves after the first attempt, whatever came of it. Attempts go on until `close`. */
  async open(): Promise<void> {
    const client = new RedisClient(this.#url, { autoReconnect: false, enableOfflineQueue: false });
    this.#client = client;
    client.onclose = (cause) => this.#drop(client, cause);
    try {
      // The ping fails while a restarted server is still loading its data.
      await this.#inTime(
        client,
        client.connect().then(() => client.send("PING", [])),
      );
    } catch (cause) {
      return this.#drop(client, cause);
    }
    if (this.#client !== client) return;
    this.#state = "up";
    this.#timer = setInterval(() => this.send("PING").catch(() => {}), PING_MS);
    for (const listener of this.#listeners) listener.onUp?.();
  }

  /** Rejects with a 503 at once while Redis is down, and within two seconds when it has frozen. */
  async send<Answer = unknown>(command: string, ...values: (string | number)[]): Promise<Answer> {
    const client = this.#client;
    if (!client || !this.isUp) throw redisUnavailable(this.#lastFailure);
    try {
      return await this.#inTime(client, client.send(command, values.map(String)));
    } catch (cause) {
      throw redisUnavailable(cause);
    }
  }

  /** Runs a Lua script on one key. Its text travels once for each connection, and its hash after that. */
  async evaluate<Answer>(script: string, key: string, values: readonly (string | number)[]): Promise<Answer> {
    const hash = this.#scripts.get(script);
    // Not a try by hash first: a second try would overtake the commands sent in between.
    if (!hash && this.isUp) this.#scripts.set(script, Bun.SHA1.hash(script, "hex"));
    try {
      return await this.send<Answer>(hash ? "EVALSHA" : "EVAL", hash ?? script, 1, key, ...values);
    } catch (error) {
      // Only after an operator's SCRIPT FLUSH.
      if (!/NOSCRIPT/.test(String((error as Error).cause))) throw error;
      return this.send<Answer>("EVAL", script, 1, key, ...values);
    }
  }

  close(): void {
    this.#state = "closed";
    this.#release();
  }

  #inTime<Answer>(client: RedisClient, pending: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        const cause = new Error(`Redis gave no answer within ${ANSWER_TIMEOUT_MS} ms`);
        reject(cause);
        this.#drop(client, cause);
      };
      // In two halves: if this process was too busy to send or read, Redis still gets the second.
      let timer = setTimeout(() => {
        timer = setTimeout(giveUp, ANSWER_TIMEOUT_MS / 2);
      }, ANSWER_TIMEOUT_MS / 2);
      pending.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  #release(): void {
    const client = this.#client;
    this.#client = undefined;
    this.#scripts.clear();
    clearTimeout(this.#timer);
    client?.close();
  }

  #drop(client: RedisClient, cause: unknown): void {
    if (client !== this.#client) return;
    this.#release();
    this.#lastFailure = cause;
    this.#timer = setTimeout(() => this.open(), RETRY_MS);
    if (this.#state === "down") return;
    this.#state = "down";
    for (const listener of this.#listeners) listener.onDown?.(cause);
  }
}
