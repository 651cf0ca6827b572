import type { SQL } from "bun";
import type { IDriver } from "./driver.js";
import { DatabaseException } from "./errors.js";
import type { Statement } from "./statement.js";
import { markAsAskedFor } from "./unavailable.js";

const WHOLE_ROLLBACK = /^\s*(rollback|abort)(\s+(work|transaction))?[\s;]*$/i;

export type TransactionKindType = {
  /** Begun `read only`, so that a refused write is the program's fault and no outage. */
  isReadOnly: boolean;
  /** Only prepared when its callback ends. Any process may commit it later. */
  isDistributed: boolean;
};

/**
 * One transaction as the database sees it, shared by its savepoints. The database can end it while its callback
 * still runs: on a deadlock, say, or when the connection is lost. From then on every statement is refused, since
 * it would be committed by itself.
 */
export class Transaction {
  /** Whether a `rollback` query has ended it. That is a failure only if the callback goes on. */
  wasRolledBackByHand = false;
  /** Why the database ended it, if it has. */
  #end: { cause: unknown } | undefined;
  /** On MySQL, settles when the statements so far have been answered. */
  #queue: Promise<unknown> | undefined;

  constructor(
    private readonly driver: IDriver,
    readonly kind: TransactionKindType,
  ) {
    // A MySQL statement that was sent behind the one that deadlocks would run before we hear of it.
    const { adapter } = driver.options;
    if (adapter === "mysql" || adapter === "mariadb") this.#queue = Promise.resolve();
  }

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  markAsEnded(cause: unknown): void {
    this.#end ??= { cause };
  }

  throwIfEnded(): void {
    if (!this.#end) return;
    throw new DatabaseException(
      "E_DATABASE_TRANSACTION",
      "The database has ended this transaction, so nothing more can run in it. " +
        "Let the error that ended it leave sql.begin, and try the whole transaction again.",
      this.#end,
    );
  }

  /** Comes before each statement and savepoint. */
  checkIsUsable(): void {
    if (this.wasRolledBackByHand) this.markAsEnded(new Error("A query rolled it back."));
    this.throwIfEnded();
  }

  /** Calls `start` to send the statement on `client`, unless the transaction has ended by then. */
  send(client: SQL, statement: Statement, start: () => Promise<unknown>): Promise<unknown> {
    if (!this.#queue) return this.#sendNow(client, statement, start);
    const outcome = this.#queue.then(() => this.#sendNow(client, statement, start));
    this.#queue = outcome.catch(() => {});
    // A promise of its own, so that a failure which nobody handles is still reported.
    return outcome.then();
  }

  /** Resolves when no statement is held back, so that a savepoint or commit cannot overtake one. */
  async drain(): Promise<void> {
    let drained: Promise<unknown> | undefined;
    while (drained !== this.#queue) {
      drained = this.#queue;
      await drained;
    }
  }

  async #sendNow(client: SQL, statement: Statement, start: () => Promise<unknown>): Promise<unknown> {
    this.checkIsUsable();
    this.wasRolledBackByHand = WHOLE_ROLLBACK.test(statement.beginning);
    try {
      return await start();
    } catch (error) {
      if (this.kind.isReadOnly) markAsAskedFor(error);
      if (await this.driver.hasEndedTransaction(client, error)) this.markAsEnded(error);
      throw error;
    }
  }
}
