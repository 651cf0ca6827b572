import { withDeadline } from "@bannock/common/deadline";

const maxEntries = 10_000;

/** Rejects when `work` takes longer than `seconds`, so that a silent store cannot hold a request for ever. */
export async function within<Value>(seconds: number, work: () => Value | PromiseLike<Value>): Promise<Value> {
  return withDeadline(work(), seconds * 1000, () => {
    throw new Error(`No answer within ${seconds} s`);
  });
}

/** Keeps loads for a time, counted from their start. A failure is not kept, and an expired value is never used. */
export class TimedCache<Value> {
  readonly #entries = new Map<string, { value: Promise<Value>; expires: number }>();
  readonly #seconds: number;

  constructor(seconds: number) {
    this.#seconds = seconds;
  }

  get(key: string, load: () => Promise<Value>): Promise<Value> {
    const now = performance.now();
    const kept = this.#entries.get(key);
    if (kept && now < kept.expires) return kept.value;

    const entry = { value: load(), expires: now + this.#seconds * 1000 };
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    if (this.#entries.size > maxEntries) this.#entries.delete(this.#entries.keys().next().value as string);
    entry.value.catch(() => {
      if (this.#entries.get(key) === entry) this.#entries.delete(key);
    });
    return entry.value;
  }

  clear(): void {
    this.#entries.clear();
  }
}
