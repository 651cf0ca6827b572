import type { EntryType, ICacheStore } from "./store.js";

/** What the key, the map's slot and the objects cost, beside the text. */
const ENTRY_OVERHEAD_BYTES = 512;

/** Drops the least recently used entries once it holds `maxBytes`. */
export class MemoryCacheStore implements ICacheStore {
  readonly #entries = new Map<string, { entry: EntryType; size: number; expiresAt: number }>();
  readonly #versions = new Map<string, number>();
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  read(route: string, key: string): { version: string; entry: EntryType | undefined } {
    const version = String(this.#versions.get(route) ?? 0);
    const slot = `${route}:${version}:${key}`;
    const held = this.#entries.get(slot);
    if (!held || held.expiresAt <= performance.now()) return { version, entry: undefined };
    this.#entries.delete(slot);
    this.#entries.set(slot, held);
    return { version, entry: held.entry };
  }

  write(route: string, version: string, key: string, entry: EntryType, ttlMs: number): void {
    const slot = `${route}:${version}:${key}`;
    // A JavaScript string takes up to two bytes a character.
    const size = 2 * (entry.body.length + JSON.stringify(entry.headers).length) + ENTRY_OVERHEAD_BYTES;
    this.#remove(slot);
    this.#entries.set(slot, { entry, size, expiresAt: performance.now() + ttlMs });
    this.#bytes += size;
    for (const oldest of this.#entries.keys()) {
      if (this.#bytes <= this.#maxBytes) break;
      this.#remove(oldest);
    }
  }

  clear(routes: readonly string[]): void {
    for (const route of routes) this.#versions.set(route, (this.#versions.get(route) ?? 0) + 1);
  }

  #remove(slot: string): void {
    this.#bytes -= this.#entries.get(slot)?.size ?? 0;
    this.#entries.delete(slot);
  }
}
