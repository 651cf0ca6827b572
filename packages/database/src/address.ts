import { isAddress } from "@bannock/common/addresses";
import type { SQL } from "bun";
import { dialectOf } from "./dialect.js";

/** Where a connection leads, for messages: never its user or password. */
export function addressOf(sql: SQL): string {
  const { filename, hostname, port, path, database } = sql.options;
  if (dialectOf(sql) === "sqlite") return `SQLite at ${filename}`;
  const product = dialectOf(sql) === "postgres" ? "PostgreSQL" : "MySQL";
  return `${product} at ${path || `${hostname}:${port}`}/${database}`;
}

/** Whether the database is on this machine, judged by its address alone: nothing is looked up. */
export function isLocal(sql: SQL): boolean {
  const { hostname = "", path } = sql.options;
  if (dialectOf(sql) === "sqlite" || path || hostname.startsWith("/")) return true;
  return /^(localhost|::1|\[::1\])$/i.test(hostname) || (isAddress(hostname) && hostname.startsWith("127."));
}
