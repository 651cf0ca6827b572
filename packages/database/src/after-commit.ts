import { AsyncLocalStorage } from "node:async_hooks";
import type { SQL } from "bun";
import type { IDriver } from "./driver.js";
import { DatabaseException } from "./errors.js";
import { findOwner, isTransaction } from "./handle.js";
import { Scope } from "./scope.js";
import { findManagedOwner } from "./session.js";

type WorkType = () => unknown;
type ReporterType = (error: unknown) => void;

const reporters = new WeakMap<IDriver, ReporterType>();

/** Sends the failures of work that follows a commit on `sql` to `report`, in place of the console. */
export function reportAfterCommitFailures(sql: SQL, report: ReporterType): void {
  reporters.set(findManagedOwner(sql).connection.driver, report);
}

async function runReportingFailure(work: WorkType, driver: IDriver | undefined): Promise<void> {
  try {
    await work();
  } catch (error) {
    const report = driver && reporters.get(driver);
    if (report) report(error);
    else console.error("Work that followed a commit failed. The commit stands.", error);
  }
}

/** Whether what is written in this scope is still to be committed, or is known to be lost. */
function isUncommitted(scope: Scope): boolean {
  return scope.transaction !== undefined && (!scope.isSettled || scope.refusesLateWork);
}

/** Runs `work`, in the present async context, when all `scopes` have ended and at least one was committed. */
function runAfter(scopes: Scope[], work: WorkType): void {
  const inContext = AsyncLocalStorage.snapshot();
  const unsettled = scopes.filter((scope) => !scope.isSettled);
  let remaining = unsettled.length;
  let anyCommitted = false;
  for (const scope of unsettled) {
    scope.listeners.push(async (committed) => {
      remaining -= 1;
      anyCommitted ||= committed;
      if (remaining === 0 && anyCommitted) await inContext(runReportingFailure, work, scope.driver);
    });
  }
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

/**
 * As `afterCommit`, for every transaction that is open in the async context, on any connection. With several, `work`
 * runs when the last has ended, unless all rolled back: it is not known which of them has the write.
 */
export function afterOpenTransactions(work: () => unknown): Promise<void> {
  const innermost: Scope[] = [];
  const isAnother = (scope: Scope): boolean =>
    isUncommitted(scope) && !innermost.some(({ transaction }) => transaction === scope.transaction);
  for (let scope = Scope.find(isAnother); scope; scope = Scope.find(isAnother)) innermost.push(scope);
  if (innermost.length === 0) return runReportingFailure(work, undefined);
  runAfter(innermost, work);
  return Promise.resolve();
}
