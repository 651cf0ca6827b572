import { either, isBoolean, isText, recordOf } from "@bannock/common/options";
import type { HeaderListType } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import type { FeatureType } from "../../core/feature.js";
import type { OriginsType } from "../../core/origins.js";
import type { StepType } from "../../core/step.js";
import { crossSiteStep } from "./cross-site.js";
import { securityHeaders } from "./headers.js";

export type SecurityOptionType = {
  /** `false` drops them. An object adds to them, and drops those it sets to `false`. */
  securityHeaders?: boolean | Record<string, string | false>;
};

export type SecurityPartsType = {
  headers: HeaderListType;
  crossSiteStep(route: RouteConfigType): StepType | undefined;
};

export const security: FeatureType<SecurityOptionType, SecurityPartsType, { cors: OriginsType }> = {
  options: {
    securityHeaders: [
      either(isBoolean, recordOf(either(isText, (value) => value === false))),
      "false, or header names with a value or false",
    ],
  },
  open: ({ options, env }, { cors }) => ({
    headers: securityHeaders(options.securityHeaders, env),
    crossSiteStep: (route) => crossSiteStep(route, cors),
  }),
};
