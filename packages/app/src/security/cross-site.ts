import { type Context, refusal } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { trustsWithCookies } from "../cors/cors.js";
import { before, type StepType } from "../pipeline/step.js";
import type { RuntimeType } from "../runtime.js";

/** Whether a browser sent this for a page of another origin. Other clients send neither header. */
export function isCrossOrigin(context: Context): boolean {
  const site = context.header.get("sec-fetch-site");
  if (site !== null) return site !== "same-origin" && site !== "none";
  const origin = context.header.get("origin");
  return origin !== null && URL.parse(origin)?.host !== context.client.authority;
}

/** Refuses a write that another site makes with the visitor's cookies. */
export function crossSiteStep(route: RouteConfigType, { options }: RuntimeType): StepType | undefined {
  if (route.crossSite || ["GET", "HEAD", "OPTIONS"].includes(route.method)) return undefined;
  const isTrusted = trustsWithCookies(options.cors);
  return before((context) => {
    const { header } = context;
    if (header.has("cookie") && isCrossOrigin(context) && !isTrusted(header.get("origin"))) {
      throw refusal("E_CROSS_SITE");
    }
  });
}
