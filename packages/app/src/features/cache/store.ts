import type { Awaitable } from "../../core/step.js";

export type EntryType = { body: string; headers: Record<string, string> };

/**
 * Each route has a version, which clearing replaces. An entry is written under the version that was current
 * before its handler ran, so an answer computed before a write is never served after it.
 */
export interface ICacheStore {
  /** Undefined while the store cannot be trusted or reached. */
  read(route: string, key: string): Awaitable<{ version: string; entry: EntryType | undefined } | undefined>;
  write(route: string, version: string, key: string, entry: EntryType, ttlMs: number): Awaitable<void>;
  clear(routes: readonly string[]): Awaitable<void>;
}
