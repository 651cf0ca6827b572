import type { FeatureType } from "../../core/feature.js";
import { bytes } from "../../core/option-rules.js";
import type { NeedsRedisType } from "../../core/redis.js";
import type { CachePartsType } from "./steps.js";

export type CacheLimitsType = {
  /** Bytes that the route cache may hold, in memory or in Redis. */
  cacheSize: number;
};

export const cache: FeatureType<unknown, CachePartsType | undefined, NeedsRedisType, CacheLimitsType> = {
  options: {},
  limits: { defaults: { cacheSize: 64 * 1024 * 1024 }, rules: { cacheSize: bytes } },
  async open(host, { redis }) {
    if (!host.routes.some((route) => route.cache)) return undefined;
    const { openCache } = await import("./steps.js");
    return openCache(host, redis);
  },
};
