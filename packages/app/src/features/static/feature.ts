import { either, isText, isWhole, shaped } from "@bannock/common/options";
import { isDevelopment } from "@bannock/http/internal";
import type { FeatureType, PartsType } from "../../core/feature.js";
import { isPath } from "../../core/option-rules.js";
import type { StepType } from "../../core/step.js";
import type { StaticOptionsType } from "./static-files.js";

export type StaticOptionType = { static?: string | StaticOptionsType };

type SocketHandlerType = Bun.WebSocketHandler<unknown>;
type StaticPartsType = PartsType & {
  step: StepType;
  /** Adds the socket that brings edits to the page. */
  extendSockets?(handler: SocketHandlerType | undefined): SocketHandlerType;
};

const isSettings = shaped({
  "dir?": isText,
  "entry?": isText,
  "prefix?": isPath,
  "fallback?": isText,
  "maxAge?": isWhole,
});

export const staticFiles: FeatureType<StaticOptionType, StaticPartsType | undefined> = {
  options: {
    static: [either(isText, isSettings), "a folder, or { dir?, entry?, prefix?, fallback?, maxAge? }"],
  },
  async open(host) {
    const { options, prefix, env } = host;
    if (!options.static) return undefined;
    const settings = typeof options.static === "string" ? { dir: options.static } : options.static;
    const { openStaticFiles } = await import("./static-files.js");
    // `bannock dev` sets the variable.
    if (!settings.entry || !Bun.env.BANNOCK_HOT_PAGE || !isDevelopment(env)) {
      return { step: await openStaticFiles(settings, prefix, env) };
    }
    const { openHotPage } = await import("./hot-page.js");
    const { page, step, ...parts } = await openHotPage(settings.entry, host);
    const files = await openStaticFiles(settings, prefix, env, page);
    return { ...parts, step: (next) => step(files(next)) };
  },
};
