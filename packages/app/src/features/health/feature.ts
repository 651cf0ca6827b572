import { either, isBoolean, isFunction, recordOf, shaped } from "@bannock/common/options";
import type { FeatureType, PartsType } from "../../core/feature.js";
import { isPath } from "../../core/option-rules.js";
import type { HealthOptionsType } from "./health.js";

export type HealthOptionType = {
  /** `false` drops the liveness and readiness routes. */
  health?: boolean | HealthOptionsType;
};

export const health: FeatureType<HealthOptionType, PartsType | undefined> = {
  options: {
    health: [
      either(isBoolean, shaped({ "live?": isPath, "ready?": isPath, "checks?": recordOf(isFunction) })),
      "false, or { live?, ready?, checks? }",
    ],
  },
  async open({ options, readiness }) {
    if (options.health === false) return undefined;
    const settings = typeof options.health === "object" ? options.health : {};
    const { healthEndpoints } = await import("./health.js");
    return { endpoints: (pipeline) => healthEndpoints(settings, readiness, pipeline) };
  },
};
