import type { RedisType } from "../../core/redis.js";
import type { EntryType, ICacheStore } from "./store.js";

// A route's key holds its version, and its entries are named after that. Versions are random, not counted: a version
// that Redis evicts must not bring old entries back.
//
// All nodes share one account of the entries, so that the cache never crowds rate limits and events out of Redis:
// 'uses' orders them by their last use, and 'sizes' has each one's bytes and their total.
const ACCOUNT = `
local uses, sizes = KEYS[1] .. 'uses', KEYS[1] .. 'sizes'
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
`;

const READ_SCRIPT = `${ACCOUNT}
local route, key, newVersion = unpack(ARGV)
local version = redis.call('GET', route)
if not version then
  version = newVersion
  redis.call('SET', route, version)
end
local slot = route .. ':' .. version .. ':' .. key
redis.call('ZADD', uses, 'XX', now, slot)
return { version, redis.call('GET', slot) }`;

const WRITE_SCRIPT = `${ACCOUNT}
local slot, text, ttl, size, maxSize = ARGV[1], ARGV[2], tonumber(ARGV[3]), ARGV[4], tonumber(ARGV[5])
redis.call('SET', slot, text, 'PX', ttl)
if redis.call('EXISTS', uses, sizes) < 2 then redis.call('DEL', uses, sizes) end

local function resize(name, bytes)
  local change = bytes - (redis.call('HGET', sizes, name) or 0)
  if bytes == 0 then redis.call('HDEL', sizes, name) else redis.call('HSET', sizes, name, bytes) end
  return redis.call('HINCRBY', sizes, 'total', change)
end

redis.call('ZADD', uses, now, slot)
local total = resize(slot, size)
while total > maxSize do
  local oldest = redis.call('ZPOPMIN', uses)[1]
  if not oldest then break end
  redis.call('DEL', oldest)
  total = resize(oldest, 0)
end
for _, key in ipairs({ uses, sizes }) do
  if redis.call('PTTL', key) < ttl then redis.call('PEXPIRE', key, ttl) end
end`;

/** Redis rounds an allocation up by as much as a quarter, and holds the name three times. */
function estimateBytes(slot: string, text: string): number {
  return Math.ceil(1.25 * (Buffer.byteLength(text) + 3 * slot.length)) + 512;
}

/** While Redis is down every request runs its handler. Writes made meanwhile are made up for afterwards. */
export class RedisCacheStore implements ICacheStore {
  readonly #redis: RedisType;
  readonly #maxBytes: number;
  readonly #account: string;
  /** Routes whose entries may be stale, because a clear may not have reached Redis. */
  readonly #suspect = new Set<string>();

  constructor(redis: RedisType, cached: ReadonlySet<string>, maxBytes: number) {
    this.#redis = redis;
    this.#maxBytes = maxBytes;
    this.#account = `${redis.prefix}cache-account:`;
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
      const [version, text] = await this.#redis.connection.evaluate<[string, string | null]>(
        READ_SCRIPT,
        this.#account,
        [this.#versionKey(route), key, crypto.randomUUID()],
      );
      return { version, entry: text ? JSON.parse(text) : undefined };
    } catch {
      return undefined;
    }
  }

  async write(route: string, version: string, key: string, entry: EntryType, ttlMs: number): Promise<void> {
    const slot = `${this.#versionKey(route)}:${version}:${key}`;
    const text = JSON.stringify(entry);
    const size = estimateBytes(slot, text);
    if (size > this.#maxBytes) return;
    const values = [slot, text, ttlMs, size, this.#maxBytes];
    // An entry that is not stored is only a later miss, and the connection logs a refusal.
    await this.#redis.connection.evaluate(WRITE_SCRIPT, this.#account, values).catch(() => {});
  }

  async clear(routes: readonly string[]): Promise<void> {
    const all = [...new Set([...routes, ...this.#suspect])];
    if (all.length === 0) return;
    this.#suspect.clear();
    await this.#redis.connection.send("DEL", ...all.map((route) => this.#versionKey(route))).catch(() => {
      for (const route of all) this.#suspect.add(route);
    });
  }

  #versionKey(route: string): string {
    return `${this.#redis.prefix}cache:${route}`;
  }
}
