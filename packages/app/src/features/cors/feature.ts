import { either, isBoolean, isFunction, isText, isWhole, listOf, shaped } from "@bannock/common/options";
import type { FeatureType } from "../../core/feature.js";
import type { OriginsType } from "../../core/origins.js";
import type { StepType } from "../../core/step.js";
import type { CorsOptionsType } from "./cors.js";

export type CorsOptionType = {
  /** `true` lets any origin read answers to requests without cookies. */
  cors?: boolean | CorsOptionsType;
};

const isSettings = shaped({
  origin: either(isText, listOf(isText), isFunction),
  "credentials?": isBoolean,
  "methods?": listOf(isText),
  "headers?": listOf(isText),
  "exposeHeaders?": listOf(isText),
  "maxAge?": isWhole,
});

export const cors: FeatureType<CorsOptionType, OriginsType & { step?: StepType }> = {
  options: {
    cors: [
      either(isBoolean, isSettings),
      "true, or { origin, credentials?, methods?, headers?, exposeHeaders?, maxAge? }",
    ],
  },
  async open({ options }) {
    if (!options.cors) return { allows: () => false, trusts: () => false };
    const settings = options.cors === true ? { origin: "*" } : options.cors;
    const { compileOrigins, corsStep } = await import("./cors.js");
    const allows = compileOrigins(settings);
    return {
      allows,
      trusts: (origin) => settings.credentials === true && allows(origin),
      step: corsStep(settings, allows),
    };
  },
};
