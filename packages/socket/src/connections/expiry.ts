import { closings } from "./closings.js";
import type { Connection } from "./connection.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Each look goes through every connection, so those that expire close together share one. */
const SHORTEST_GAP_MS = 50;

/** Ends connections when their credentials expire, with one timer for all. */
export class Expiry {
  readonly #connections: ReadonlySet<Connection>;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #dueAt = Infinity;

  constructor(connections: ReadonlySet<Connection>) {
    this.#connections = connections;
  }

  expect(time: number = Infinity): void {
    if (time >= this.#dueAt) return;
    this.cancel();
    this.#dueAt = time;
    const delay = Math.min(Math.max(time - Date.now(), SHORTEST_GAP_MS), LONGEST_TIMER_MS);
    this.#timer = setTimeout(() => this.#look(), delay);
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#dueAt = Infinity;
  }

  #look(): void {
    const now = Date.now();
    let next = Infinity;
    for (const connection of this.#connections) {
      const { expiresAt = Infinity } = connection;
      if (expiresAt <= now) connection.end(closings.expired);
      else next = Math.min(next, expiresAt);
    }
    this.cancel();
    this.expect(next);
  }
}
