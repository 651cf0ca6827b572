import type { SQL } from "bun";
import { DatabaseException } from "./errors.js";
import { findOwner, isTransaction } from "./handle.js";
import { Scope } from "./scope.js";
import { findManagedOwner } from "./session.js";
import { isUncommitted, reporters, runAfter, runReportingFailure } from "./waiting-work.js";

/** Sends the failures of work that follows a commit on `sql` to `report`, in place of the console. */
export function reportAfterCommitFailures(sql: SQL, report: (error: unknown) => void): void {
  reporters.set(findManagedOwner(sql).connection.driver, report);
}

/** The scope that decides the fate of what `bound` wrote: a released savepoint leaves that to its parent. */
function findDeciding(bound: Scope | undefined): Scope | undefined {
  let scope = bound;
  while (scope?.state === "committed") scope = scope.parent;
  return scope?.transaction ? scope : undefined;
}

/**
 * Runs `work` once the outermost transaction has committed, and never if it, or a savepoint around this call, rolls
 * back. `sql.begin` waits for it. Outside a transaction it runs at once, and the promise waits for it. If `work`
 * fails, that is logged, and neither the promise nor `sql.begin` rejects.
 *
 * @example
 * await sql`insert into users ${sql(user)}`;
 * await afterCommit(sql, () => sendWelcome(user));
 */
export function afterCommit(sql: SQL, work: () => unknown): Promise<void> {
  if (typeof work !== "function") {
    throw new TypeError("afterCommit needs a function to call, as in afterCommit(sql, () => send(mail)).");
  }
  if (!findOwner(sql) && isTransaction(sql)) {
    throw new DatabaseException(
      "E_DATABASE_TRANSACTION",
      "afterCommit cannot follow the transaction of a plain Bun.SQL. Make the connection with connect().",
    );
  }
  const { connection, bound } = findManagedOwner(sql);
  const inContext = Scope.find((scope) => scope.belongsTo(connection.driver) && isUncommitted(scope));
  const scope = bound && !inContext?.isWithin(bound) ? findDeciding(bound) : inContext;
  if (!scope) return runReportingFailure(work, connection.driver);
  if (scope.transaction?.kind.isDistributed) {
    throw new DatabaseException(
      "E_DATABASE_TRANSACTION",
      "afterCommit cannot follow a distributed transaction, which any process may commit. " +
        "Do the work after commitDistributed.",
    );
  }
  runAfter([scope], work);
  return Promise.resolve();
}
