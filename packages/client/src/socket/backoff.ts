/** A connection that lasts this long has ended the run of failures. */
const STABLE_MS = 5000;

/** The waits between attempts. Each is twice the last, less a random part so that clients do not return together. */
export class Backoff {
  #failures = 0;
  #openedAt = Infinity;

  noteOpen(): void {
    this.#openedAt = Date.now();
  }

  nextDelay({ minDelay = 250, maxDelay = 10_000 }: { minDelay?: number; maxDelay?: number }): number {
    if (Date.now() - this.#openedAt > STABLE_MS) this.#failures = 0;
    this.#openedAt = Infinity;
    const delay = Math.min(maxDelay, minDelay * 2 ** this.#failures);
    this.#failures++;
    return delay * (1 - Math.random() / 2);
  }
}
