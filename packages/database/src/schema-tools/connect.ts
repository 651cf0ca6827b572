import { existsSync } from "node:fs";
import type { SQL } from "bun";
import { type ConnectOptionsType, connect, QUEUE_TIMEOUT_SECONDS } from "../connect.js";
import { Connection } from "../connection.js";
import { dialectOf } from "../dialect.js";
import { createHandle } from "../handle.js";
import { locate } from "../location.js";
import { SqliteDriver } from "../sqlite-driver.js";

/** Like `connect`, but reading through it changes nothing: an SQLite file that is missing reads as empty. */
export function connectToRead(url?: string): SQL {
  const location = locate(url);
  if (location.kind === "server") return connect(location.url, { max: 1 });
  if (!existsSync(location.filename)) return connect(":memory:");
  return createHandle(new Connection(new SqliteDriver(location, {}, false), QUEUE_TIMEOUT_SECONDS));
}

/** Like `connect`, for changing the schema: one connection for the change, and one that it may reserve. */
export function connectToChange(url?: string, options: ConnectOptionsType = {}): SQL {
  const sql = connect(url, { max: 2, ...options });
  // PostgreSQL fails a prepared `select *` once its table has gained a column.
  return dialectOf(sql) === "postgres" ? connect(url, { max: 2, prepare: false, ...options }) : sql;
}
