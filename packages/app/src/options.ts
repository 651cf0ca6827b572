import { faultOf } from "@bannock/common/options";
import { ConfigException } from "./core/config-exception.js";
import { coreLimitRules, coreOptionRules, defaultCoreLimits } from "./core/options.js";
import { features } from "./features.js";

type AppHostType = Parameters<typeof features.open>[0];

export type AppLimitsType = AppHostType["limits"];

/** The core's options and each feature's, which documents its own. */
export type AppOptionsType = AppHostType["options"] & { limits?: Partial<AppLimitsType> };

export function checkOptions(options: AppOptionsType): void {
  const fault =
    faultOf(options, { ...coreOptionRules, ...features.optionRules }, "an option") ??
    faultOf(options.limits ?? {}, { ...coreLimitRules, ...features.limitRules }, "a limit");
  if (fault) throw new ConfigException(`createApp: ${fault}.`);
}

export function readLimits({ limits = {} }: AppOptionsType): AppLimitsType {
  const given = Object.entries(limits).filter(([, value]) => value !== undefined);
  return { ...defaultCoreLimits, ...features.defaultLimits, ...Object.fromEntries(given) };
}
