import type { SQL } from "bun";
import { Connection } from "./connection.js";
import type { IDriver } from "./driver.js";
import { DatabaseException } from "./errors.js";
import { createHandle } from "./handle.js";
import { locate, takeParameters } from "./location.js";
import { Pool } from "./pool.js";
import { notePooler } from "./pooler.js";
import { ServerDriver } from "./server-driver.js";
import { SqliteDriver } from "./sqlite-driver.js";

const CONNECTION_TIMEOUT_SECONDS = 5;

/** Bun's own options, less those that say where the database is. Each dialect takes the ones it knows. */
export type ConnectOptionsType = Omit<SQL.SQLiteOptions, "adapter" | "url" | "filename"> &
  Omit<SQL.PostgresOrMySQLOptions, "adapter" | "url"> & {
    /** Seconds that a query may wait for another transaction to free its connection. Defaults to 30. */
    queueTimeout?: number;
    /**
     * Seconds that a server may take to answer a query, after which that connection is closed. Defaults to the
     * URL's `queryTimeout`, else to 0, which is no limit.
     */
    queryTimeout?: number | undefined;
  };

function checkQueryTimeout(seconds: unknown): void {
  if (typeof seconds === "number" && seconds >= 0) return;
  throw new DatabaseException(
    "E_DATABASE_URL",
    "queryTimeout must be a number of seconds, such as 10, or 0 for no limit.",
  );
}

function createServerDriver(given: string, { queryTimeout, ...options }: ConnectOptionsType): IDriver {
  const { url, taken } = takeParameters(given, ["pgbouncer", "queryTimeout"]);
  const seconds = queryTimeout ?? Number(taken.queryTimeout ?? 0);
  checkQueryTimeout(seconds);
  const defaults: SQL.PostgresOrMySQLOptions = {};
  if (!/[?&]connect_timeout=/i.test(url)) defaults.connectionTimeout = CONNECTION_TIMEOUT_SECONDS;
  const namesPooler = taken.pgbouncer !== undefined && !/^(false|0)$/i.test(taken.pgbouncer);
  if (namesPooler) defaults.prepare = false;
  const pool = new Pool({ url, options: { ...defaults, ...options } });
  if (namesPooler) notePooler(pool.options);
  return new ServerDriver(pool, seconds);
}

function createDriver(url: string | URL | undefined, options: ConnectOptionsType): IDriver {
  const location = locate(url);
  if (location.kind === "server") return createServerDriver(location.url, options);
  // Checked though unused, so that a mistake shows in development too.
  const { queryTimeout = 0, ...sqliteOptions } = options;
  checkQueryTimeout(queryTimeout);
  return new SqliteDriver(location, sqliteOptions);
}

/**
 * A `Bun.SQL` for `url`, else `DATABASE_URL`, else the SQLite file `./data/app.db`. Nothing is opened
 * before the first query. A query joins a transaction only when it is made inside that one's callback.
 *
 * @example
 * const sql = connect();
 * const [user] = await sql`select * from users where id = ${id}`;
 */
export function connect(url?: string | URL, options: ConnectOptionsType = {}): SQL {
  const { queueTimeout, ...driverOptions } = options;
  return createHandle(new Connection(createDriver(url, driverOptions), queueTimeout));
}
