import { either, isText, isWhole, shaped } from "@bannock/common/options";
import type { FeatureType } from "../../core/feature.js";
import { isPath } from "../../core/option-rules.js";
import type { StepType } from "../../core/step.js";
import type { StaticOptionsType } from "./static-files.js";

export type StaticOptionType = { static?: string | StaticOptionsType };

const isSettings = shaped({
  "dir?": isText,
  "entry?": isText,
  "prefix?": isPath,
  "fallback?": isText,
  "maxAge?": isWhole,
});

export const staticFiles: FeatureType<StaticOptionType, { step: StepType } | undefined> = {
  options: {
    static: [either(isText, isSettings), "a folder, or { dir?, entry?, prefix?, fallback?, maxAge? }"],
  },
  async open({ options, prefix, env }) {
    if (!options.static) return undefined;
    const settings = typeof options.static === "string" ? { dir: options.static } : options.static;
    const { openStaticFiles } = await import("./static-files.js");
    return { step: await openStaticFiles(settings, prefix, env) };
  },
};
