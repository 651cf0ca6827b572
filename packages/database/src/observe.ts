import type { SQL } from "bun";
import type { BunAdapterType } from "./bun-adapter.js";
import { type DialectType, dialectOf } from "./dialect.js";
import { findManagedOwner } from "./session.js";
import type { Statement } from "./statement.js";
import { writeOut } from "./write-out.js";

export type ObservedQueryType = {
  /** With a placeholder for each value. What a program wrote into the text itself is still there. */
  text: string;
  dialect: DialectType;
  /** The database's name, or SQLite's file. */
  database: string;
  /** A host with its port, or the path of a socket. SQLite has none. */
  server: { address: string; port: number | undefined } | undefined;
};

/** Called as a query starts, in its caller's async context. What it returns is called as the query ends. */
export type QueryObserverType = (query: ObservedQueryType) => ((error?: unknown) => void) | undefined;

function describeDatabase(sql: SQL): Omit<ObservedQueryType, "text"> {
  const dialect = dialectOf(sql);
  const { filename, database = "", hostname = "", port, path } = sql.options;
  if (dialect === "sqlite") return { dialect, database: String(filename), server: undefined };
  const server = path ? { address: path, port: undefined } : { address: hostname, port: Number(port) };
  return { dialect, database, server };
}

function writeText(statement: Statement, adapter: BunAdapterType): string {
  try {
    const written = writeOut(statement, adapter);
    if (written) return written[0];
  } catch {
    // The query is about to fail for the same reason, which the observer then hears.
  }
  return [statement.source].flat().join("?");
}

/**
 * Shows `observer` each query through `managed(sql)`, its transactions and its reservations, until the function
 * that this returns is called. A connection has one observer: the latest.
 */
export function observeQueries(sql: SQL, observer: QueryObserverType): () => void {
  const { connection } = findManagedOwner(sql);
  const database = describeDatabase(sql);

  async function aroundQuery(statement: Statement, run: () => Promise<unknown>): Promise<unknown> {
    const onEnd = observer({ text: writeText(statement, connection.driver.adapter), ...database });
    let result: unknown;
    try {
      result = await run();
    } catch (error) {
      onEnd?.(error);
      throw error;
    }
    onEnd?.();
    return result;
  }

  connection.aroundQuery = aroundQuery;
  return () => {
    if (connection.aroundQuery === aroundQuery) connection.aroundQuery = undefined;
  };
}
