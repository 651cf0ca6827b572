import type { SQL } from "bun";
import { type BunAdapterType, findAdapter } from "./bun-adapter.js";
import type { IDriver, ReservationType } from "./driver.js";
import { DatabaseException } from "./errors.js";
import { KeptStatements, type ResultClassType } from "./kept-statements.js";
import { getFragmentClient } from "./lazy-query.js";
import type { SqliteLocationType } from "./location.js";
import { Lock } from "./lock.js";
import { openSqlite, shareFileLock } from "./sqlite-file.js";
import type { Statement, WrittenType } from "./statement.js";
import { convertValuesForSqlite, orderValuesForSqlite } from "./values.js";
import { writeOut } from "./write-out.js";

const MAY_BEGIN = /\b(begin|savepoint)\b/i;

/** A transaction begun by hand would take in every other request's queries, so none may stay open. */
async function leaveNoTransaction(client: SQL, query: Promise<unknown>): Promise<unknown> {
  const [outcome, rollback] = await Promise.allSettled([query, client`rollback`.execute()]);
  if (outcome.status === "rejected") throw outcome.reason;
  if (rollback.status === "rejected") return outcome.value;
  throw new DatabaseException(
    "E_DATABASE_TRANSACTION",
    "This query left a transaction open, so it was rolled back. Use sql.begin(async (tx) => { ... }).",
  );
}

/** SQLite's single connection. A statement has run by the time `send` returns. */
export class SqliteDriver implements IDriver {
  client: SQL = getFragmentClient();
  adapter: BunAdapterType = findAdapter(this.client);
  readonly options: SQL.SQLiteOptions;
  readonly lock: Lock;
  readonly beginMode: string;
  readonly #openFile: () => Promise<SQL>;
  /** Whether the client was made by somebody else, who may close it or begin transactions on it. */
  readonly #isBorrowed: boolean;
  #kept: KeptStatements | undefined;
  #closed = false;

  /** With `wal` off the file's journal mode stays as it is, so that opening it writes nothing. */
  constructor(source: SqliteLocationType | SQL, options: SQL.SQLiteOptions = {}, wal = true) {
    this.#isBorrowed = typeof source === "function";
    if (typeof source === "function") {
      this.client = source;
      this.options = source.options as SQL.SQLiteOptions;
      this.lock = new Lock();
      this.#openFile = async () => source;
    } else {
      const { filename, mode } = source;
      const access = { readonly: mode === "ro", create: mode === "rwc" };
      this.options = { ...access, ...options, adapter: "sqlite", filename };
      this.lock = filename === ":memory:" || this.options.readonly ? new Lock() : shareFileLock(filename);
      this.#openFile = () => openSqlite(filename, this.options, wal && !this.options.readonly);
    }
    // A deferred transaction that reads and then writes fails at once if another process wrote between.
    this.beginMode = this.options.readonly ? "" : "immediate";
  }

  async open(): Promise<void> {
    if (this.#closed) throw new DatabaseException("E_DATABASE_CLOSED", "The database connection is closed.");
    this.client = await this.#openFile();
    this.adapter = findAdapter(this.client);
    const { db } = this.adapter;
    // Only Bun's own path applies a transform to the names of columns.
    if (db && !this.#isBorrowed && !this.options.transform) {
      const sample = await this.client`select 1`;
      this.#kept = new KeptStatements(db, sample.constructor as ResultClassType);
    }
    if (this.#closed) await this.close();
  }

  send(statement: Statement): Promise<unknown> {
    return this.#run(this.client, statement, { inScope: false });
  }

  sendOn(client: SQL, statement: Statement): Promise<unknown> {
    // The transaction has ended, and Bun's client for it refuses the statement.
    if (client !== this.client && this.hasEndedTransaction()) return statement.build(client).execute();
    return this.#run(client, statement, { inScope: true });
  }

  /** SQLite rolls back by itself on `or rollback`, on `raise(rollback)`, and when the disk is full. */
  hasEndedTransaction(): boolean {
    return this.adapter.db?.inTransaction === false;
  }

  /** Rejects, as Bun does. */
  async reserve(): Promise<ReservationType> {
    return { client: await this.client.reserve(), timeLimit: undefined };
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#kept?.clear();
    this.#kept = undefined;
    await this.client.close();
  }

  #run(client: SQL, statement: Statement, { inScope }: { inScope: boolean }): Promise<unknown> {
    let written: WrittenType | undefined;
    try {
      written = this.#writeOut(statement);
      const result = written && this.#runKept(statement, written);
      if (result) return Promise.resolve(result);
    } catch (error) {
      return Promise.reject(error);
    }
    const query = statement.build(client, written).execute();
    const mayBegin = MAY_BEGIN.test(written?.[0] ?? String(statement.source));
    return mayBegin && !inScope && !this.#isBorrowed ? leaveNoTransaction(client, query) : query;
  }

  #writeOut(statement: Statement): WrittenType | undefined {
    const written = writeOut(statement, this.adapter);
    if (!written) return undefined;
    const isNumberedByHand = typeof statement.source === "string";
    return convertValuesForSqlite(isNumberedByHand ? orderValuesForSqlite(written) : written);
  }

  #runKept({ cancelled, rows }: Statement, [text, values = []]: WrittenType): unknown[] | undefined {
    if (cancelled || !Array.isArray(values)) return undefined;
    return this.#kept?.run(text, values, rows);
  }
}
