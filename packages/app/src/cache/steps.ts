import type { RouteConfigType } from "@bannock/routing";
import type { StepType } from "../pipeline/step.js";
import { RouteCache } from "./cache.js";
import { Invalidation } from "./invalidation.js";
import type { ICacheStore } from "./store.js";

/** A route's steps: `outer` ones go around all middleware, and `inner` ones around the handler. */
export type CacheStepsType = { outer: StepType[]; inner: StepType[] };

export function createCacheSteps(
  route: RouteConfigType,
  store: ICacheStore,
  cached: ReadonlySet<string>,
  hasAppMiddleware: boolean,
): CacheStepsType {
  const steps: CacheStepsType = { outer: [], inner: [] };
  const hasMiddleware = hasAppMiddleware || Boolean(route.middleware?.length);
  if (route.cache) {
    const cache = new RouteCache(route, store);
    if (hasMiddleware || route.permission) steps.outer.push(cache.noteArrival);
    steps.inner.push(cache.answer);
  }
  const stale = route.invalidates?.filter((name) => cached.has(name)) ?? [];
  if (stale.length > 0) {
    const invalidation = new Invalidation(stale, store);
    if (hasMiddleware) steps.outer.push(invalidation.afterMiddleware);
    steps.inner.push(invalidation.afterHandler);
  }
  return steps;
}
