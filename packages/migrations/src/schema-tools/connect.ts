import { existsSync } from "node:fs";
import { type ConnectOptionsType, connect, DatabaseException, dialectOf } from "@bannock/database";
import { locate, readSqlite } from "@bannock/database/internal";
import type { SQL } from "bun";

/** Given no database, Bun picks `mysql`, where the server keeps its own users and grants. */
function connectToNamed(url: string | undefined, options: ConnectOptionsType): SQL {
  const sql = connect(url, options);
  const location = locate(url);
  const isSystem = dialectOf(sql) === "mysql" && sql.options.database === "mysql";
  if (!isSystem || (location.kind === "server" && /[^/]\/mysql(\?|$)/.test(location.url))) return sql;
  throw new DatabaseException(
    "E_DATABASE_URL",
    "The URL names no database. End it with one, as in mysql://user:password@host:3306/app.",
  );
}

/** Like `connect`, but reading through it changes nothing: an SQLite file that is missing reads as empty. */
export function connectToRead(url?: string): SQL {
  const location = locate(url);
  if (location.kind === "server") return connectToNamed(location.url, { max: 1, queryTimeout: 0 });
  if (!existsSync(location.filename)) return connect(":memory:");
  return readSqlite(location);
}

/** For changing the schema: a connection for the change, one that it may reserve, and on PostgreSQL the lock's. */
export function connectToChange(url?: string, options: ConnectOptionsType = {}): SQL {
  const sql = connectToNamed(url, { max: 2, queryTimeout: 0, ...options });
  // PostgreSQL fails a prepared `select *` once its table has gained a column.
  return dialectOf(sql) === "postgres"
    ? connect(url, { max: 3, queryTimeout: 0, prepare: false, ...options })
    : sql;
}
