/*
 * Bun writes a query to its connection as soon as the callback that made it ends. So each request costs a system call
 * and wakes the database, which is a large part of what a small query costs.
 *
 * So while another query is running, a new one is held until the event loop has dealt with the other requests that
 * are ready. Their queries then share one write for each connection. A lone query goes out at once.
 */
import { isObjectOrList } from "@bannock/common/objects";
import type { SQL } from "bun";
import { findAdapter } from "./bun-adapter.js";
import type { Statement, WrittenType } from "./statement.js";
import { writeOut } from "./write-out.js";

const MOST_HELD = 256;

// Taken now, since a test may put a fake in its place.
const atEndOfTurn = setImmediate;

const holding = new Set<Batch>();
let isExiting = false;

/** A write that was started is sent, though the program exits without awaiting it. No turn ends after this. */
function stopHolding(): void {
  isExiting = true;
  for (const batch of holding) batch.release();
}

const isPlainDate = (value: unknown): value is Date => value instanceof Date && value.constructor === Date;

/**
 * The statement in a form that its caller can no longer change. Nothing if a value is an object other than a
 * date, or if the statement cannot be written, which Bun then reports.
 */
function takeSnapshot(statement: Statement, client: SQL): WrittenType | undefined {
  try {
    const [text, given] = writeOut(statement, findAdapter(client)) ?? [];
    // Text with no values would go by the simple protocol, which also runs several statements.
    if (text === undefined || !Array.isArray(given) || given.length === 0) return undefined;
    if (given.some((value) => isObjectOrList(value) && !isPlainDate(value))) return undefined;
    return [text, given.map((value) => (isPlainDate(value) ? new Date(value) : value))];
  } catch {
    return undefined;
  }
}

export class Batch {
  readonly #held: SQL.Query<unknown>[] = [];
  /** Queries that have started, and have no answer yet. */
  #running = 0;

  constructor() {
    if (!process.listeners("exit").includes(stopHolding)) process.on("exit", stopHolding);
  }

  send(statement: Statement, client: SQL): Promise<unknown> {
    const snapshot = this.#running === 0 || isExiting ? undefined : takeSnapshot(statement, client);
    const query = statement.build(client, snapshot);
    this.#held.push(query);
    if (!snapshot || this.#held.length === MOST_HELD) this.release();
    else if (this.#held.length === 1) this.#releaseLater();
    // The query's own `then` would start it.
    return Promise.prototype.then.call(query, this.#onAnswer, this.#onFailure);
  }

  /** Starts the queries that are held, in their order. */
  release(): void {
    if (this.#held.length === 0) return;
    holding.delete(this);
    this.#running += this.#held.length;
    for (const query of this.#held.splice(0)) query.execute();
  }

  #releaseLater(): void {
    atEndOfTurn(() => this.release());
    holding.add(this);
  }

  /** So no query depends on the end of the turn alone, which a test may block. */
  #noteEnd(): void {
    if (--this.#running === 0) this.release();
  }

  readonly #onAnswer = (result: unknown): unknown => {
    this.#noteEnd();
    return result;
  };

  readonly #onFailure = (error: unknown): never => {
    this.#noteEnd();
    throw error;
  };
}
