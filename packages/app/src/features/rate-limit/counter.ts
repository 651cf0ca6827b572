import type { RedisType } from "../../core/redis.js";
import type { Awaitable } from "../../core/step.js";

type CountType = { hits: number; remainingMs: number };

/** Counts one more hit on `key`, in a window that opens with its first. */
export type CounterType = (scope: string, key: string, windowMs: number) => Awaitable<CountType>;

const MAX_KEYS_PER_SCOPE = 100_000;

const COUNT_SCRIPT = `
local hits = redis.call('INCR', KEYS[1])
if redis.call('PTTL', KEYS[1]) < 0 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
return { hits, redis.call('PTTL', KEYS[1]) }`;

function memoryCounter(): CounterType {
  const scopes = new Map<string, Map<string, { hits: number; endsAt: number }>>();
  return (scope, key, windowMs) => {
    const windows = scopes.get(scope) ?? new Map();
    scopes.set(scope, windows);
    const now = performance.now();
    let window = windows.get(key);
    if (!window || window.endsAt <= now) {
      // A scope's windows are equally long, so the map is in order of expiry.
      for (const [oldKey, old] of windows) {
        if (old.endsAt > now && windows.size < MAX_KEYS_PER_SCOPE) break;
        windows.delete(oldKey);
      }
      window = { hits: 0, endsAt: now + windowMs };
      windows.set(key, window);
    }
    return { hits: ++window.hits, remainingMs: window.endsAt - now };
  };
}

/** While Redis is down each node counts for itself: the limit loosens, but neither vanishes nor locks all out. */
export function createCounter(redis: RedisType | undefined): CounterType {
  const local = memoryCounter();
  if (!redis) return local;
  return (scope, key, windowMs) =>
    redis.connection
      .evaluate<[number, number]>(COUNT_SCRIPT, `${redis.prefix}rate:${scope}:${key}`, [windowMs])
      .then(
        ([hits, remainingMs]) => ({ hits, remainingMs }),
        () => local(scope, key, windowMs),
      );
}
