import { isBoolean } from "@bannock/common/options";
import { isDevelopment } from "@bannock/http/internal";
import type { FeatureType } from "../../core/feature.js";
import type { RuntimeType } from "../../core/runtime.js";
import type { StepType } from "../../core/step.js";

export type CompressOptionType = {
  /** Compresses text of 1 KiB or more with zstd, brotli or gzip, as the client accepts. */
  compress?: boolean;
};

export const compress: FeatureType<CompressOptionType, { step(runtime: RuntimeType): StepType } | undefined> =
  {
    options: { compress: [isBoolean, "true or false"] },
    async open({ options, env }) {
      if (!options.compress) return undefined;
      const { compressStep } = await import("./compress.js");
      // In development a page is bundled anew for each load, so a thorough job would be thrown away.
      const assetEffort = isDevelopment(env) ? "quick" : "thorough";
      return { step: ({ responder }) => compressStep(responder, assetEffort) };
    },
  };
