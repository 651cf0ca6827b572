import { isWhole } from "@bannock/common/options";
import type { FeatureType } from "../../core/feature.js";
import type { LiveNeedsType, LivePartsType } from "./open-live.js";

export type LiveLimitsType = {
  /** Live queries that one connection may watch at a time. */
  watches: number;
};

/** `live`: tells clients when a query of theirs is stale. */
export const live: FeatureType<unknown, LivePartsType | undefined, LiveNeedsType, LiveLimitsType> = {
  options: {},
  limits: {
    defaults: { watches: 200 },
    rules: { watches: [(value) => isWhole(value) && value > 0, "a whole number, 1 or more"] },
  },
  async open(host, needs) {
    if (!host.routes.some((route) => route.live)) return undefined;
    const { openLive } = await import("./open-live.js");
    return openLive(host, needs);
  },
};
