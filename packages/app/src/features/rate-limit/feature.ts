import type { RateLimitType, RouteConfigType } from "@bannock/routing";
import { optionRules } from "@bannock/routing/internal";
import type { FeatureType } from "../../core/feature.js";
import type { NeedsRedisType } from "../../core/redis.js";
import type { StepType } from "../../core/step.js";

export type RateLimitOptionType = { rateLimit?: RateLimitType };

export type RateLimitPartsType = {
  appStep: StepType | undefined;
  routeStep(route: RouteConfigType): StepType | undefined;
};

export const rateLimit: FeatureType<RateLimitOptionType, RateLimitPartsType | undefined, NeedsRedisType> = {
  options: { rateLimit: optionRules.rateLimit },
  async open({ options, routes }, { redis }) {
    if (!options.rateLimit && !routes.some((route) => route.rateLimit)) return undefined;
    const { createCounter } = await import("./counter.js");
    const { rateLimitStep } = await import("./rate-limit.js");
    const count = createCounter(redis);
    return {
      appStep: rateLimitStep(options.rateLimit, "app", count),
      routeStep: (route) => rateLimitStep(route.rateLimit, route.name, count),
    };
  },
};
