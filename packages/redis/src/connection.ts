// One connection that never queues, never waits long and never gives up. Its states:
//
//   connecting   The first attempt is under way.
//   up           Commands are sent. A regular probe finds a server that has frozen, or has become a replica.
//   down         Commands are refused at once, and it tries again four times a second.
//   closed       For good.
//
// Bun's own reconnection holds commands for half a minute and then stops; so each attempt gets a new client.

import { withDeadline } from "@bannock/common/deadline";
import { hidePasswords } from "@bannock/common/passwords";
import { Exception } from "@bannock/exception";
import { RedisClient } from "bun";
import { diagnose } from "./diagnose.js";

const ANSWER_TIMEOUT_MS = 2000;
const RETRY_MS = 250;
const PROBE_MS = 5000;
/** While attempts keep failing, the cause is looked for this often. */
const DIAGNOSE_MS = 2000;
/** A trouble that lasts is reported again after this long. */
const REMINDER_MS = 60_000;

/** How a server says that it is no longer the primary. The URL may lead to the new one by now. */
const DEMOTED = /\b(READONLY|MASTERDOWN)\b|instance state changed/;

export type RedisEventsType = {
  /** After each connect, the first too. */
  onUp?: () => void;
  /** Once for each outage. */
  onDown?: (cause: unknown) => void;
  /** Redis refuses a command, or an outage has a new cause. The same trouble is reported once a minute. */
  onTrouble?: (cause: unknown) => void;
};

export function redisUnavailable(cause?: unknown): Exception {
  const message = isRefusal(cause) ? "Redis refused a command." : "Redis is not reachable.";
  return new Exception(message, { status: 503, code: "E_REDIS_UNAVAILABLE", cause, expose: false });
}

function hasCode(error: unknown, code: string): boolean {
  return (error as { code?: unknown } | undefined)?.code === code;
}

/** Whether the server itself answered with this error. */
function isRefusal(error: unknown): boolean {
  return hasCode(error, "ERR_REDIS_SERVER_ERROR");
}

/** The first words of its message, which leave out what differs from one command to the next. */
function nameTrouble(cause: unknown): string {
  return String(cause).split(" ", 4).join(" ");
}

export class RedisConnection {
  readonly #url: string;
  /** A write that changes nothing, but that a replica, a full server or one that cannot save refuses. */
  readonly #probe: string[];
  readonly #listeners = new Set<RedisEventsType>();
  /** The hashes of the scripts that this connection has sent. */
  readonly #scripts = new Map<string, string>();
  /** When each trouble of the last minute was reported. */
  readonly #reportedAt = new Map<string, number>();
  #client: RedisClient | undefined;
  #state: "connecting" | "up" | "down" | "closed" = "connecting";
  #lastFailure: unknown;
  #diagnosedAt = -Infinity;
  /** The next probe while it is up, and the next attempt while it is down. */
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `prefix` starts the app's keys, which may be all that its Redis user can reach. */
  constructor(url: string, prefix = "bannock:") {
    if (!/^(rediss?|valkeys?|redis\+(tls|unix)):\/\//.test(url) || !URL.canParse(url)) {
      throw new Exception("The Redis URL must look like redis://host:6379.", {
        code: "E_REDIS_URL",
        expose: false,
      });
    }
    this.#url = url;
    this.#probe = [`${prefix}probe`, "", "XX"];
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
    try {
      await this.#limitWait(client, this.#connect(client));
    } catch (failure) {
      this.#drop(client, await this.#explain(failure));
      return;
    }
    if (this.#client !== client) return;
    client.onclose = (cause) => this.#drop(client, cause);
    this.#state = "up";
    this.#diagnosedAt = -Infinity;
    this.#timer = setInterval(() => this.check().catch(() => {}), PROBE_MS);
    for (const listener of this.#listeners) listener.onUp?.();
  }

  /** Rejects unless Redis takes writes. */
  async check(): Promise<void> {
    await this.send("SET", ...this.#probe);
  }

  /** Rejects with a 503 at once while Redis is down, and within two seconds when it has frozen. */
  async send<Answer = unknown>(command: string, ...values: (string | number)[]): Promise<Answer> {
    const client = this.#client;
    if (!client || !this.isUp) throw redisUnavailable(this.#lastFailure);
    try {
      return await this.#limitWait(client, client.send(command, values.map(String)));
    } catch (cause) {
      // The callers have another way for these two.
      const isExpected = command === "INFO" || /NOSCRIPT/.test(String(cause));
      if (DEMOTED.test(String(cause))) this.#drop(client, cause);
      else if (isRefusal(cause) && !isExpected) this.#report(cause);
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

  /** Leaves the server that it has, for the one that the URL leads to now. */
  reconnect(cause: Error): void {
    if (this.#client && this.isUp) this.#drop(this.#client, cause);
  }

  close(): void {
    this.#state = "closed";
    this.#release();
  }

  async #connect(client: RedisClient): Promise<void> {
    await client.connect();
    // The ping fails while a restarted server is still loading its data.
    await client.send("PING", []);
    try {
      await client.send("SET", this.#probe);
    } catch (cause) {
      if (!isRefusal(cause) || DEMOTED.test(String(cause))) throw cause;
      // A full server is still the right one, and can still be read and cleared.
      this.#report(cause);
    }
  }

  async #explain(failure: unknown): Promise<unknown> {
    const isVague = hasCode(failure, "ERR_REDIS_CONNECTION_CLOSED");
    if (!isVague || this.#state === "closed") return failure;
    if (performance.now() - this.#diagnosedAt < DIAGNOSE_MS) return this.#lastFailure;
    this.#diagnosedAt = performance.now();
    const fault = await diagnose(this.#url);
    if (!fault) return failure;
    return new Error(`${fault.message} (${hidePasswords(this.#url)})`);
  }

  /** Waits in two halves: if this process was too busy to send or read, Redis still gets the second. */
  #limitWait<Answer>(client: RedisClient, pending: Promise<Answer>): Promise<Answer> {
    const giveUp = (): never => {
      const cause = new Error(`Redis gave no answer within ${ANSWER_TIMEOUT_MS} ms`);
      this.#drop(client, cause);
      throw cause;
    };
    const waitAgain = (): Promise<Answer> => withDeadline(pending, ANSWER_TIMEOUT_MS / 2, giveUp);
    return withDeadline(pending, ANSWER_TIMEOUT_MS / 2, waitAgain) as Promise<Answer>;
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
    if (this.#state === "down") {
      this.#report(cause);
      return;
    }
    this.#state = "down";
    this.#reportedAt.set(nameTrouble(cause), performance.now());
    for (const listener of this.#listeners) listener.onDown?.(cause);
  }

  #report(cause: unknown): void {
    const now = performance.now();
    for (const [trouble, time] of this.#reportedAt) {
      if (now - time > REMINDER_MS) this.#reportedAt.delete(trouble);
    }
    const trouble = nameTrouble(cause);
    if (this.#reportedAt.has(trouble)) return;
    this.#reportedAt.set(trouble, now);
    for (const listener of this.#listeners) listener.onTrouble?.(cause);
  }
}
