import type { SQL } from "bun";
import { Connection } from "./connection.js";
import { dialectOf } from "./dialect.js";
import { createHandle, findOwner, isTransaction, type OwnerType } from "./handle.js";
import { Pool } from "./pool.js";
import { ServerDriver } from "./server-driver.js";
import { SqliteDriver } from "./sqlite-driver.js";

const adopted = new WeakMap<SQL, SQL>();

/** `sql` itself if `connect` made it; for a plain `Bun.SQL`, a handle that routes as those do. */
export function managed(sql: SQL): SQL {
  if (findOwner(sql)) return sql;
  let handle = adopted.get(sql);
  if (!handle) {
    const driver = dialectOf(sql) === "sqlite" ? new SqliteDriver(sql) : new ServerDriver(new Pool(sql), 0);
    handle = createHandle(new Connection(driver));
    adopted.set(sql, handle);
  }
  return handle;
}

/** The connection behind `managed(sql)`. */
export function findManagedOwner(sql: SQL): OwnerType {
  return findOwner(managed(sql)) as OwnerType;
}

/** Whether a query through `sql` would now run inside a transaction. */
export function isInTransaction(sql: SQL): boolean {
  const owner = findOwner(sql);
  return isTransaction(owner?.connection.findScope(owner.bound)?.client ?? sql);
}

/**
 * Sends every query that `work` makes through a managed `sql` to one connection, which nobody else uses.
 * A server's connection is closed afterwards, so that its locks and settings do not return to the pool.
 * What a failed transaction left running, such as a branch of a `Promise.all`, can make no more queries.
 */
export async function withSession<Result>(sql: SQL, work: () => Promise<Result>): Promise<Result> {
  const owner = findOwner(sql);
  if (!owner) throw new TypeError("withSession needs a handle from connect() or managed()");
  return (await owner.connection.runSession(work)) as Result;
}

/**
 * For a readiness check: rejects unless the database answers. A server has `seconds`, and connections that do not
 * answer are given up, so that the next check and the next request get fresh ones.
 */
export async function pingDatabase(sql: SQL, seconds: number): Promise<void> {
  const { connection } = findManagedOwner(sql);
  await connection.whenOpen(async () => connection.driver.ping?.(seconds) ?? managed(sql)`select 1`);
}
