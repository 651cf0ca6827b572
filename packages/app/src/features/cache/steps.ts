import type { RouteConfigType } from "@bannock/routing";
import { listStaleRoutes } from "@bannock/routing/internal";
import type { HostType } from "../../core/feature.js";
import type { RedisType } from "../../core/redis.js";
import { type Awaitable, chain, type StepType } from "../../core/step.js";
import { RouteCache } from "./cache.js";
import { Invalidation } from "./invalidation.js";
import { MemoryCacheStore } from "./memory-store.js";
import { RedisCacheStore } from "./redis-store.js";

export type CachePartsType = {
  aroundMiddleware(route: RouteConfigType): StepType | undefined;
  aroundHandler(route: RouteConfigType): StepType | undefined;
  /** Takes any routes' names, and clears those that have a cache. */
  clear(routes: readonly string[]): Awaitable<void>;
};

export function openCache(
  { routes, options, limits }: HostType<unknown, { cacheSize: number }>,
  redis: RedisType | undefined,
): CachePartsType {
  const cached = new Set<string>(routes.filter((route) => route.cache).map((route) => route.name));
  const store = redis
    ? new RedisCacheStore(redis, cached, limits.cacheSize)
    : new MemoryCacheStore(limits.cacheSize);
  const caches = new Map<string, RouteCache>();
  const invalidations = new Map<string, Invalidation>();
  for (const route of routes) {
    if (route.cache && !route.isSocket) caches.set(route.name, new RouteCache(route, store));
    const stale = listStaleRoutes(route, routes).filter((name) => cached.has(name));
    if (stale.length > 0) invalidations.set(route.name, new Invalidation(stale, store));
  }

  return {
    aroundMiddleware({ name, middleware, permission, authorize, isSocket }) {
      if (isSocket) return undefined;
      const hasMiddleware = Boolean(options.middleware?.length || middleware?.length);
      return chain([
        hasMiddleware || permission || authorize ? caches.get(name)?.noteArrival : undefined,
        hasMiddleware ? invalidations.get(name)?.afterMiddleware : undefined,
      ]);
    },
    aroundHandler: ({ name }) => chain([caches.get(name)?.answer, invalidations.get(name)?.afterHandler]),
    clear: (names) => store.clear(names.filter((name) => cached.has(name))),
  };
}
