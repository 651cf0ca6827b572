// Two writes may load the same record before either has saved. The later one then replaces a state that it never saw,
// and those who could read only that state would not be told. So the latest state of each record is remembered.

import type { RecordState } from "./record-state.js";

const MAX_RECORDS = 1000;
const MAX_BYTES = 4 * 1024 * 1024;
/** Signals take different times to arrive from different nodes. */
const SLACK_MS = 50;

type WriteType = {
  before: RecordState | undefined;
  after: RecordState | undefined;
  tookMs: number | undefined;
};

export class OverlappingWrites {
  /** By the record's key, oldest first. */
  readonly #latest = new Map<string, { state: RecordState; at: number }>();
  #bytes = 0;

  /** Gives the state that another write left while this one was running, if there was one. */
  note(key: string, { before, after, tookMs }: WriteType): RecordState | undefined {
    const now = performance.now();
    const previous = this.#latest.get(key);
    this.#forget(key);
    if (after) this.#remember(key, after, now);
    if (!previous || !before || tookMs === undefined) return undefined;
    const overlaps = now - previous.at <= tookMs + SLACK_MS;
    return overlaps && previous.state.packed !== before.packed ? previous.state : undefined;
  }

  clear(): void {
    this.#latest.clear();
    this.#bytes = 0;
  }

  #remember(key: string, state: RecordState, at: number): void {
    this.#latest.set(key, { state, at });
    this.#bytes += state.packed.length;
    for (const oldest of this.#latest.keys()) {
      if (this.#latest.size <= MAX_RECORDS && this.#bytes <= MAX_BYTES) break;
      this.#forget(oldest);
    }
  }

  #forget(key: string): void {
    this.#bytes -= this.#latest.get(key)?.state.packed.length ?? 0;
    this.#latest.delete(key);
  }
}
