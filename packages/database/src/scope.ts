/*
 * A scope is a stretch of work that has one connection: a transaction, a savepoint, a reservation or a session.
 * While its callback runs it is in the async context, which is how a query through the outer `sql` finds it.
 *
 *   open ──▶ ending ──▶ committed, or rolled back
 *
 * It is open while its callback runs, and ending until the database has answered the commit or rollback.
 *
 * Late work is what the callback left running, such as a timer. It passes over a scope that is not open, to the
 * one around it or to none. But where that would commit part of a failed whole, the scope refuses it instead.
 */
import { AsyncLocalStorage } from "node:async_hooks";
import type { SQL } from "bun";
import type { IDriver } from "./driver.js";
import { Lock } from "./lock.js";
import type { Statement } from "./statement.js";
import type { TimeLimit } from "./time-limit.js";
import type { Transaction } from "./transaction.js";

/** Hears whether what was written in a scope is now committed, or was rolled back. It must not reject. */
export type OutcomeListenerType = (committed: boolean) => Promise<void>;

type ScopeOptionsType = {
  driver: IDriver;
  client: SQL;
  /** The scope whose connection this one uses. */
  parent?: Scope | undefined;
  transaction?: Transaction;
  timeLimit?: TimeLimit | undefined;
  /** A session refuses the late work of the transactions that fail in it. */
  isSession?: boolean;
};

const current = new AsyncLocalStorage<Scope>();

export class Scope {
  readonly driver: IDriver;
  readonly client: SQL;
  readonly parent: Scope | undefined;
  readonly transaction: Transaction | undefined;
  readonly timeLimit: TimeLimit | undefined;
  readonly isSession: boolean;
  /** Held by a savepoint within this scope, so that its rollback cannot take its siblings' queries with it. */
  readonly lock: Lock = new Lock();
  readonly listeners: OutcomeListenerType[] = [];
  state: "open" | "ending" | "committed" | "rolled back" = "open";
  /** Set when the callback has thrown. */
  hasFailed = false;
  /** The next scope outwards in the async context. It may belong to another database. */
  #outer: Scope | undefined;

  constructor({ driver, client, parent, transaction, timeLimit, isSession = false }: ScopeOptionsType) {
    this.driver = driver;
    this.client = client;
    this.parent = parent;
    this.transaction = transaction;
    this.timeLimit = timeLimit;
    this.isSession = isSession;
  }

  /** The innermost scope in the async context that passes `test`. */
  static find(test: (scope: Scope) => boolean): Scope | undefined {
    let scope = current.getStore();
    while (scope && !test(scope)) scope = scope.#outer;
    return scope;
  }

  get isSettled(): boolean {
    return this.state === "committed" || this.state === "rolled back";
  }

  get refusesLateWork(): boolean {
    return this.transaction?.hasEnded === true || (this.hasFailed && this.parent?.isSession === true);
  }

  /** Connections that share a lock join each other's scopes, since waiting there would never end. */
  belongsTo(driver: IDriver): boolean {
    return this.driver === driver || (driver.lock !== undefined && driver.lock === this.driver.lock);
  }

  isWithin(ancestor: Scope): boolean {
    return this === ancestor || (this.parent?.isWithin(ancestor) ?? false);
  }

  /** Runs `work` with this scope in the async context. */
  enter<Result>(work: () => Result): Result {
    // Settled scopes are left out, or a loop that starts each transaction from the last would keep them all.
    this.#outer = Scope.find((scope) => !scope.isSettled || scope.refusesLateWork);
    return current.run(this, work);
  }

  send(statement: Statement): Promise<unknown> {
    const { client, driver, transaction, timeLimit } = this;
    // Bun's client for a scope that is over refuses the statement.
    if (this.state !== "open" && !transaction?.hasEnded) return statement.build(client).execute();
    const start = (): Promise<unknown> => {
      const answer = driver.sendOn(client, statement);
      return timeLimit ? timeLimit.watch(answer) : answer;
    };
    const outcome = transaction ? transaction.send(client, statement, start) : start();
    return outcome.catch((error) => {
      driver.noteFailure?.(error);
      throw error;
    });
  }
}
