import { DatabaseException } from "./errors.js";

/** A first-come, first-served lock, held by the transaction that has a connection to itself. */
export class Lock {
  holder: object | undefined;
  /** In order of arrival: the function that lets each waiter in, and who it is. */
  readonly #waiting = new Map<() => void, object>();

  /** Resolves once `holder` has the lock. The time limit bounds the queue, and turns a deadlock into an error. */
  acquire(holder: object, seconds: number): Promise<void> {
    if (!this.holder) {
      this.holder = holder;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(timer);
        this.holder = holder;
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(admit);
        const message =
          `Waited ${seconds} s for another transaction to end. Keep transactions short, ` +
          "and do not wait inside one for queries that were started outside it.";
        reject(new DatabaseException("E_DATABASE_BUSY", message));
      }, seconds * 1000);
      this.#waiting.set(admit, holder);
    });
  }

  isHeldOrAwaitedBy(holder: object): boolean {
    return this.holder === holder || this.#waiting.values().some((waiter) => waiter === holder);
  }

  release(): void {
    this.holder = undefined;
    const [admitNext] = this.#waiting.keys();
    if (!admitNext) return;
    this.#waiting.delete(admitNext);
    admitNext();
  }
}
