import { SQL } from "bun";
import type { BunAdapterType } from "./bun-adapter.js";
import type { IDriver, ReservationType } from "./driver.js";
import { DatabaseException } from "./errors.js";
import type { Pool } from "./pool.js";
import { detectPooler, isRefusalOfDirect } from "./pooler.js";
import type { Statement } from "./statement.js";
import { reserveWithin, TimeLimit } from "./time-limit.js";
import { isConnectionLost, isReadOnly } from "./unavailable.js";
import { makeListsPlain } from "./values.js";

const BUN_CONNECTION_TIMEOUT_MS = 30_000;
const BEGINS_TRANSACTION = /^(\s|--.*\n|\/\*([^*]|\*(?!\/))*\*\/)*(begin|start\s+transaction)\b/i;
const MYSQL_DEADLOCK = 1213;
// A changed row under snapshot isolation, a failed commit, a lock time-out, a full lock table, XA's two
// rollbacks, and a replication conflict. Whether they end the transaction depends on the server's settings.
const MYSQL_MAY_ROLL_BACK = [1020, 1180, 1205, 1206, 1613, 1614, 3101];

/** A savepoint outlives its own statement only inside a transaction. */
async function isTransactionOpen(client: SQL): Promise<boolean> {
  try {
    await client.unsafe("savepoint bannock_still_open");
    await client.unsafe("release savepoint bannock_still_open");
    return true;
  } catch {
    return false;
  }
}

/** PostgreSQL and MySQL. */
export class ServerDriver implements IDriver {
  readonly beginMode = "";
  readonly options: SQL.Options;
  readonly isTimed: boolean;
  readonly #pool: Pool;
  readonly #queryTimeout: number;

  /** `queryTimeout` is in seconds, and 0 for none. */
  constructor(pool: Pool, queryTimeout: number) {
    this.options = pool.options;
    this.isTimed = queryTimeout > 0;
    this.#pool = pool;
    this.#queryTimeout = queryTimeout;
  }

  get client(): SQL {
    return this.#pool.client;
  }

  get adapter(): BunAdapterType {
    return this.#pool.adapter;
  }

  async open(): Promise<void> {
    if (!this.#pool.assumesDirect) return;
    // Bun keeps this in milliseconds. The second on top lets Bun's own error, which names the cause, come first.
    const loginSeconds = (this.client.options.connectionTimeout || BUN_CONNECTION_TIMEOUT_MS) / 1000 + 1;
    const seconds = this.#queryTimeout || loginSeconds;
    const isPooled = await detectPooler((statement) => this.#sendWithin(seconds, statement));
    if (isPooled) this.#pool.stopNamingStatements();
  }

  send(statement: Statement): Promise<unknown> {
    if (this.isTimed) return this.#sendWithin(this.#queryTimeout, statement).catch(this.#noteAndRethrow);
    return this.#pool.send(statement).then(this.#readResult, this.#noteAndRethrow);
  }

  sendOn(client: SQL, statement: Statement): Promise<unknown> {
    return statement.build(client).then(this.#readResult);
  }

  /** PostgreSQL refuses every later statement of a failed transaction itself. MySQL would commit each. */
  hasEndedTransaction(client: SQL, error: unknown): boolean | Promise<boolean> {
    if (isConnectionLost(error)) return true;
    if (!(error instanceof SQL.MySQLError)) return false;
    if (error.errno === MYSQL_DEADLOCK) return true;
    if (!MYSQL_MAY_ROLL_BACK.includes(error.errno ?? 0)) return false;
    return isTransactionOpen(client).then((isOpen) => !isOpen);
  }

  async reserve(signal?: AbortSignal): Promise<ReservationType> {
    if (this.isTimed) return this.#reserveWithin(this.#queryTimeout, { signal });
    return { client: await this.client.reserve({ signal }), timeLimit: undefined };
  }

  noteFailure(error: unknown): void {
    if (isRefusalOfDirect(error)) this.#pool.stopNamingStatements();
    else if (isReadOnly(error)) this.#pool.renewConnections();
  }

  async ping(seconds: number): Promise<void> {
    const started = performance.now();
    const onLate = (): void => this.#pool.abandonConnections();
    const { client, timeLimit } = await this.#reserveWithin(seconds, { onLate }).catch(this.#noteAndRethrow);
    using connection = client;
    await timeLimit.watch(connection.unsafe("select 1"), performance.now() - started);
  }

  openListener(): SQL {
    return this.#pool.openListener();
  }

  close(options?: { timeout?: number }): Promise<void> {
    return this.#pool.close(options);
  }

  /** Only PostgreSQL's named statements get their rows in binary, which Bun turns into typed arrays. */
  readonly #readResult = (result: unknown): unknown => {
    const { adapter, prepare } = this.options as SQL.PostgresOrMySQLOptions;
    return adapter === "postgres" && prepare ? makeListsPlain(result) : result;
  };

  readonly #noteAndRethrow = (error: unknown): never => {
    this.noteFailure(error);
    throw error;
  };

  /** Bun does not say which connection a pooled query is on, so one that may have to be closed is reserved. */
  async #sendWithin(seconds: number, statement: Statement): Promise<unknown> {
    // Bun refuses this on a pool, but not on a reserved connection, which it would close with no word.
    if (BEGINS_TRANSACTION.test(statement.beginning)) {
      throw new DatabaseException(
        "E_DATABASE_TRANSACTION",
        "A query cannot begin a transaction, since the next may get another connection. Use sql.begin.",
      );
    }
    const started = performance.now();
    const { client, timeLimit } = await this.#reserveWithin(seconds, {});
    using connection = client;
    return await timeLimit.watch(this.sendOn(connection, statement), performance.now() - started);
  }

  async #reserveWithin(
    seconds: number,
    { signal, onLate }: { signal?: AbortSignal | undefined; onLate?: () => void },
  ): Promise<ReservationType & { timeLimit: TimeLimit }> {
    const whenLate = (): Error => {
      onLate?.();
      return new DatabaseException(
        "E_DATABASE_TIMEOUT",
        `No connection to the database was ready within ${seconds} s, so the query was not run. ` +
          "Either the database does not answer, or the pool's max is too small.",
      );
    };
    const client = await reserveWithin(this.client, { seconds, signal, whenLate });
    return { client, timeLimit: new TimeLimit(client, seconds, () => this.#pool.renewConnections()) };
  }
}
