import type { RedisType } from "../../core/redis.js";
import type { EntryType, ICacheStore } from "./store.js";

// Versions are random, not counted: a version key that Redis evicts must not bring old entries back.
const READ_SCRIPT = `
local version = redis.call('GET', KEYS[1])
if not version then
  version = ARGV[2]
  redis.call('SET', KEYS[1], version)
end
return { version, redis.call('GET', KEYS[1] .. ':' .. version .. ':' .. ARGV[1]) }`;

/** While Redis is down every request runs its handler. Writes made meanwhile are made up for afterwards. */
export class RedisCacheStore implements ICacheStore {
  readonly #redis: RedisType;
  /** Routes whose entries may be stale, because a clear may not have reached Redis. */
  readonly #suspect = new Set<string>();

  constructor(redis: RedisType, cached: ReadonlySet<string>) {
    this.#redis = redis;
    // Any node may have written during the outage, so each node clears every route.
    redis.connection.listen({ onUp: () => void this.clear([...cached]) });
  }

  async read(
    route: string,
    key: string,
  ): Promise<{ version: string; entry: EntryType | undefined } | undefined> {
    if (this.#suspect.size > 0) await this.clear([]);
    if (this.#suspect.has(route)) return undefined;
    try {
      const [version, text] = await this.#redis.connection.send<[string, string | null]>(
        "EVAL",
        READ_SCRIPT,
        1,
        this.#keyOf(route),
        key,
        crypto.randomUUID(),
      );
      return { version, entry: text ? JSON.parse(text) : undefined };
    } catch {
      return undefined;
    }
  }

  async write(route: string, version: string, key: string, entry: EntryType, ttlMs: number): Promise<void> {
    const slot = `${this.#keyOf(route)}:${version}:${key}`;
    // An entry that is not stored is only a later miss.
    await this.#redis.connection.send("SET", slot, JSON.stringify(entry), "PX", ttlMs).catch(() => {});
  }

  async clear(routes: readonly string[]): Promise<void> {
    const all = [...new Set([...routes, ...this.#suspect])];
    if (all.length === 0) return;
    this.#suspect.clear();
    await this.#redis.connection.send("DEL", ...all.map((route) => this.#keyOf(route))).catch(() => {
      for (const route of all) this.#suspect.add(route);
    });
  }

  #keyOf(route: string): string {
    return `${this.#redis.prefix}cache:${route}`;
  }
}
