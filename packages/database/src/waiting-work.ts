// Work that waits for transactions to end. It needs no connection, so an app with no database loads little for it.
import { AsyncLocalStorage } from "node:async_hooks";
import type { IDriver } from "./driver.js";
import { Scope } from "./scope.js";

type WorkType = () => unknown;

export const reporters = new WeakMap<IDriver, (error: unknown) => void>();

export async function runReportingFailure(work: WorkType, driver: IDriver | undefined): Promise<void> {
  try {
    await work();
  } catch (error) {
    const report = driver && reporters.get(driver);
    if (report) report(error);
    else console.error("Work that followed a commit failed. The commit stands.", error);
  }
}

/** Whether what is written in this scope is still to be committed, or is known to be lost. */
export function isUncommitted(scope: Scope): boolean {
  return scope.transaction !== undefined && (!scope.isSettled || scope.refusesLateWork);
}

/** Runs `work`, in the present async context, when all `scopes` have ended and at least one was committed. */
export function runAfter(scopes: Scope[], work: WorkType): void {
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
