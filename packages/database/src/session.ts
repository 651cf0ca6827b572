import type { SQL } from "bun";
import { QUEUE_TIMEOUT_SECONDS } from "./connect.js";
import { Connection, isTransaction } from "./connection.js";
import { dialectOf } from "./dialect.js";
import { poolDriver } from "./driver.js";
import { Gate } from "./gate.js";
import { createHandle, ownerOf } from "./handle.js";

const adopted = new WeakMap<SQL, SQL>();

/** `sql` itself if `connect` made it; for a plain `Bun.SQL`, a handle that routes as those do. */
export function managed(sql: SQL): SQL {
  if (ownerOf(sql)) return sql;
  const sqlite = dialectOf(sql) === "sqlite" ? { gate: new Gate(), beginMode: "immediate" } : {};
  const handle =
    adopted.get(sql) ??
    createHandle(new Connection({ ...poolDriver(sql), ...sqlite }, QUEUE_TIMEOUT_SECONDS));
  adopted.set(sql, handle);
  return handle;
}

/** Whether a query through `sql` would now run inside a transaction. */
export function isInTransaction(sql: SQL): boolean {
  const owner = ownerOf(sql);
  return isTransaction(owner?.connection.scopeFor(owner.pin)?.client ?? sql);
}

/**
 * Sends every query that `work` makes through a managed `sql` to one connection, which nobody else uses.
 * A server's connection is closed afterwards, so that its locks and settings do not return to the pool.
 * What a failed transaction left running, such as a branch of a `Promise.all`, can make no more queries.
 */
export async function withSession<Result>(sql: SQL, work: () => Promise<Result>): Promise<Result> {
  const owner = ownerOf(sql);
  if (!owner) throw new TypeError("withSession needs a handle from connect() or managed()");
  const result = await owner.connection.enter(
    undefined,
    async (client, run) => {
      if (dialectOf(client) === "sqlite") return run(client);
      const reserved = await client.reserve();
      try {
        return await run(reserved);
      } finally {
        await reserved.close();
      }
    },
    (scope) => {
      scope.refusesStragglers = true;
      return work();
    },
  );
  return result as Result;
}
