import type { SQL } from "bun";
import { Connection } from "./connection.js";
import { type IDriver, poolDriver } from "./driver.js";
import { createHandle } from "./handle.js";
import { locate, serverClient } from "./location.js";
import { SqliteDriver } from "./sqlite-driver.js";

const CONNECTION_TIMEOUT_SECONDS = 5;
export const QUEUE_TIMEOUT_SECONDS = 30;

/** Bun's own options, less those that say where the database is. Each dialect takes the ones it knows. */
export type ConnectOptionsType = Omit<SQL.SQLiteOptions, "adapter" | "url" | "filename"> &
  Omit<SQL.PostgresOrMySQLOptions, "adapter" | "url"> & {
    /** Seconds that a query may wait for another transaction to free its connection. Defaults to 30. */
    queueTimeout?: number;
  };

function driverFor(url: string | URL | undefined, options: ConnectOptionsType): IDriver {
  const location = locate(url);
  if (location.kind === "sqlite") return new SqliteDriver(location, options);
  const defaults = /[?&]connect_timeout=/i.test(location.url)
    ? {}
    : { connectionTimeout: CONNECTION_TIMEOUT_SECONDS };
  return poolDriver(serverClient(location.url, { ...defaults, ...options }));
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
  const { queueTimeout = QUEUE_TIMEOUT_SECONDS, ...driverOptions } = options;
  return createHandle(new Connection(driverFor(url, driverOptions), queueTimeout));
}
