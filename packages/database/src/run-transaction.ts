import type { SQL } from "bun";
import type { IDriver } from "./driver.js";
import { Scope } from "./scope.js";
import type { TimeLimit, TransactorType } from "./time-limit.js";
import { Transaction, type TransactionKindType } from "./transaction.js";

export type TransactionRequestType = {
  kind: TransactionKindType;
  transact: TransactorType;
  callback(scope: Scope): unknown;
};

/** Where a transaction is to run: on the pool, on a reserved connection, or within a scope. */
type PlaceType = { driver: IDriver; client: SQL; timeLimit: TimeLimit | undefined; parent?: Scope };

const isThenable = (item: unknown): boolean => typeof (item as PromiseLike<unknown>)?.then === "function";

/** At any depth. The set grows as it is walked, and holds a list that contains itself only once. */
function holdsThenable(outermost: unknown[]): boolean {
  const lists = new Set([outermost]);
  for (const list of lists) {
    for (const item of list) {
      if (isThenable(item)) return true;
      if (Array.isArray(item)) lists.add(item);
    }
  }
  return false;
}

/**
 * A callback may return a list of queries, or lists within one. They start when they are awaited. A query
 * builder's may take a while to send theirs, so all have settled before the first failure ends the transaction.
 */
async function awaitQueries(result: unknown): Promise<unknown> {
  if (!Array.isArray(result) || !holdsThenable(result)) return result;
  const started = result.map((item) =>
    Array.isArray(item) ? awaitQueries(item) : Promise.resolve(item).then(awaitQueries),
  );
  const all = Promise.all(started);
  await Promise.allSettled([all, ...started]);
  return all;
}

/** A savepoint or query that nobody awaited ends first, or half of it would be committed. */
async function finishWork(scope: Scope, queueTimeout: number): Promise<void> {
  const hasSavepoint = scope.lock.holder !== undefined;
  try {
    if (hasSavepoint) await scope.lock.acquire(scope, queueTimeout);
    await scope.transaction?.drain();
  } finally {
    if (scope.state === "open") scope.state = "ending";
  }
  if (hasSavepoint) scope.lock.release();
}

/** Runs a transaction, or within one a savepoint. The caller holds the lock of the place, if it has one. */
export async function runTransaction(
  { driver, client, timeLimit, parent }: PlaceType,
  { kind, transact, callback }: TransactionRequestType,
  queueTimeout: number,
): Promise<unknown> {
  const transaction = parent?.transaction ?? new Transaction(driver, kind);
  let scope: Scope | undefined;
  let thrown: unknown;

  async function work(inner: SQL): Promise<unknown> {
    const opened = new Scope({ driver, client: inner, parent, transaction, timeLimit });
    scope = opened;
    try {
      const result = await opened
        .enter(async () => awaitQueries(await callback(opened)))
        .finally(() => finishWork(opened, queueTimeout));
      transaction.throwIfEnded();
      return result;
    } catch (error) {
      opened.hasFailed = true;
      thrown = error;
      throw error;
    }
  }

  if (parent?.transaction) await transaction.drain();
  transaction.checkIsUsable();
  try {
    const result = await (timeLimit?.watchTransactor(transact) ?? transact)(client, work);
    if (scope) scope.state = transaction.wasRolledBackByHand ? "rolled back" : "committed";
    // A savepoint's writes stand or fall with the transaction around it.
    if (scope && parent?.transaction) parent.listeners.push(...scope.listeners.splice(0));
    return result;
  } catch (error) {
    // Bun does not wait for the callback when the connection is lost.
    if (scope?.state === "open") transaction.markAsEnded(error);
    if (scope) scope.state = "rolled back";
    driver.noteFailure?.(error);
    // With the transaction gone, the rollback fails too. The callback's error says why.
    throw transaction.hasEnded && scope?.hasFailed ? thrown : error;
  }
}
