/*
 * Bun writes a query to its connection as soon as the callback that made it ends. So each request costs a system call
 * and wakes the database, which is a large part of what a small query costs.
 *
 * While every connection is busy, a new query would wait behind another anyway. It is held here instead, until the
 * event loop has dealt with the other requests that are ready. Their queries then share one write for each connection.
 */
import type { SQL } from "bun";
import { findAdapter } from "./bun-adapter.js";
import type { Statement, WrittenType } from "./statement.js";

const MOST_HELD = 256;

/** Nothing if the statement cannot be written. Bun then fails its query for the same reason. */
function writeNow(statement: Statement, client: SQL): WrittenType | undefined {
  try {
    const written = statement.writeOut(findAdapter(client));
    // Text with no values would go by the simple protocol, which also runs several statements.
    return written?.[1]?.length === 0 ? undefined : written;
  } catch {
    return undefined;
  }
}

export class Batch {
  #unanswered = 0;
  readonly #held: SQL.Query<unknown>[] = [];

  /** With `connections` queries unanswered, the next one is held. */
  constructor(private readonly connections: number) {}

  send(statement: Statement, client: SQL): Promise<unknown> {
    const isBusy = this.#unanswered >= this.connections;
    // A held query is written out now, since its caller may go on to change the object behind a `sql(row)`.
    const written = isBusy ? writeNow(statement, client) : undefined;
    const query = statement.build(client, written);
    if (written) this.#hold(query);
    else this.#start(query);
    this.#unanswered++;
    // The query's own `then` would start it.
    return Promise.prototype.then.call(query, this.#onAnswer, this.#onFailure);
  }

  /** Starts the queries that are held, in their order. */
  release(): void {
    if (this.#held.length === 0) return;
    for (const query of this.#held.splice(0)) query.execute();
  }

  #hold(query: SQL.Query<unknown>): void {
    const count = this.#held.push(query);
    if (count === 1) setImmediate(() => this.release());
    if (count === MOST_HELD) this.release();
  }

  #start(query: SQL.Query<unknown>): void {
    this.release();
    query.execute();
  }

  readonly #onAnswer = (result: unknown): unknown => {
    this.#unanswered--;
    return result;
  };

  readonly #onFailure = (error: unknown): never => {
    this.#unanswered--;
    throw error;
  };
}
