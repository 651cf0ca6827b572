import { AsyncLocalStorage } from "node:async_hooks";
import { DatabaseException } from "@bannock/database";
import type { SQL } from "bun";
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult } from "kysely";

type ResultType<Row> = Row[] & {
  command?: string;
  count?: number | null;
  affectedRows?: number | bigint | null;
  lastInsertRowid?: number | bigint | null;
};

const CHANGES_ROWS = /^(insert|update|delete|merge|replace)/i;

function toBigint(value: number | bigint | null | undefined): bigint | undefined {
  return value === null || value === undefined ? undefined : BigInt(value);
}

/** It holds no connection: `client` finds one for each query, and so joins the transaction around it. */
class Connection implements DatabaseConnection {
  constructor(public client: SQL) {}

  async executeQuery<Row>({ sql, parameters, query }: CompiledQuery): Promise<QueryResult<Row>> {
    const result: ResultType<Row> = await this.client.unsafe(sql, [...parameters]);
    const rows = [...result];
    const command = query.kind === "RawNode" ? sql.trimStart() : query.kind;
    if (!CHANGES_ROWS.test(command) && !CHANGES_ROWS.test(result.command ?? "")) return { rows };
    const numAffectedRows = toBigint(result.affectedRows ?? result.count);
    return { rows, numAffectedRows, insertId: toBigint(result.lastInsertRowid || undefined) };
  }

  streamQuery(): never {
    throw new TypeError("Bun's SQL client cannot stream rows. Read them in pages, with where and limit.");
  }
}

/** Kysely begins and commits by separate calls, and `sql.begin` by a callback. So `sql.begin` does both. */
export class JoiningDriver implements Driver {
  readonly #sql: SQL;
  /** The transaction that Kysely is about to ask for. It is taken out at once, so that it serves only once. */
  readonly #begun = new AsyncLocalStorage<SQL[]>();

  constructor(sql: SQL) {
    this.#sql = sql;
  }

  /** Runs `work`, in which Kysely's next transaction is `transaction`. */
  provide<Result>(transaction: SQL, work: () => Promise<Result>): Promise<Result> {
    return this.#begun.run([transaction], work);
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    return new Connection(this.#sql);
  }

  async beginTransaction(connection: DatabaseConnection): Promise<void> {
    const transaction = this.#begun.getStore()?.pop();
    if (!transaction) {
      throw new DatabaseException(
        "E_DATABASE_TRANSACTION",
        "A transaction that is ended by hand cannot share the connection. Use db.transaction().execute(async (trx) => { ... }).",
      );
    }
    (connection as Connection).client = transaction;
  }

  async commitTransaction(connection: DatabaseConnection): Promise<void> {
    (connection as Connection).client = this.#sql;
  }

  rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    return this.commitTransaction(connection);
  }

  // Whoever made `sql` opens and closes it.
  async init(): Promise<void> {}
  async releaseConnection(): Promise<void> {}
  async destroy(): Promise<void> {}
}
