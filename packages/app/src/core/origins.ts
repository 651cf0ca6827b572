import type { Context } from "@bannock/http/internal";

/** Which other sites may use the app from a browser. With no `cors` option, none may. */
export type OriginsType = {
  allows(origin: string | null): boolean;
  /** With the visitor's cookies too. */
  trusts(origin: string | null): boolean;
};

/** Host and port as a URL of this scheme spells them: no default port, no final dot, and names in punycode. */
function normalizeAuthority(scheme: string, authority: string): string | undefined {
  if (/[/\\@?#]/.test(authority)) return undefined;
  return URL.parse(`${scheme}//${authority}`)?.host.replace(/\.(?=:|$)/, "");
}

function isOwnOrigin(origin: URL, { client, header, services }: Context): boolean {
  const authorities = [client.authority];
  // Some proxies send the port in a header of its own.
  const port = header.get("x-forwarded-port")?.split(",").at(-1)?.trim();
  if (port && services.trustedProxies) authorities.push(`${client.authority}:${port}`);
  const own = normalizeAuthority(origin.protocol, origin.host);
  if (!own) return false;
  return authorities.some((authority) => normalizeAuthority(origin.protocol, authority) === own);
}

/** Whether a browser sent this for a page of another origin. Other clients send neither header. */
export function isCrossOrigin(context: Context): boolean {
  const site = context.header.get("sec-fetch-site");
  if (site !== null) return site !== "same-origin" && site !== "none";
  const origin = context.header.get("origin");
  if (origin === null) return false;
  const url = URL.parse(origin);
  return !url || !isOwnOrigin(url, context);
}
