import { refusal } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { isCrossOrigin, type OriginsType } from "../../core/origins.js";
import { before, type StepType } from "../../core/step.js";

/** Refuses a write that another site makes with the visitor's cookies. */
export function crossSiteStep(route: RouteConfigType, origins: OriginsType): StepType | undefined {
  if (route.crossSite || ["GET", "HEAD", "OPTIONS"].includes(route.method)) return undefined;
  return before((context) => {
    const { header } = context;
    if (header.has("cookie") && isCrossOrigin(context) && !origins.trusts(header.get("origin"))) {
      throw refusal("E_CROSS_SITE");
    }
  });
}
