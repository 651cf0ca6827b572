import type { Context } from "@bannock/http/internal";

/** Which other sites may use the app from a browser. With no `cors` option, none may. */
export type OriginsType = {
  allows(origin: string | null): boolean;
  /** With the visitor's cookies too. */
  trusts(origin: string | null): boolean;
};

/** Whether a browser sent this for a page of another origin. Other clients send neither header. */
export function isCrossOrigin(context: Context): boolean {
  const site = context.header.get("sec-fetch-site");
  if (site !== null) return site !== "same-origin" && site !== "none";
  const origin = context.header.get("origin");
  return origin !== null && URL.parse(origin)?.host !== context.client.authority;
}
