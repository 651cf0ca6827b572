import { failure } from "./socket-exception.js";
import type { SocketOptionsType } from "./types.js";

/** The server picks this subprotocol for a connection that it opens only to say why it refuses. */
export const REFUSED = "bannock.refused";

export function socketUrl(url: string | URL): string {
  try {
    const { href } = new URL(url, (globalThis as { location?: { href: string } }).location?.href);
    if (/^(http|ws)s?:/.test(href)) return href.replace(/^http/, "ws");
  } catch {
    // Reported below, like any other scheme.
  }
  throw failure("URL", `Not a ws(s) or http(s) URL: ${url}`);
}

/** Subprotocols are the only headers that a browser lets a WebSocket set. */
export function openLink(
  url: string,
  offers: Record<string, string | null | undefined>,
  headers: SocketOptionsType["headers"],
): WebSocket {
  const protocols = ["bannock", REFUSED];
  for (const [name, value] of Object.entries(offers)) {
    if (value)
      protocols.push(
        `bannock.${name}.${encodeURIComponent(value).replaceAll("(", "%28").replaceAll(")", "%29")}`,
      );
  }
  return new WebSocket(url, (headers ? { protocols, headers } : protocols) as string[]);
}

/** Whether a close is worth another try: not one on purpose, and not a refusal. */
export function isTemporary(code: number, reason: string): boolean {
  if (reason === "E_CREDENTIAL_EXPIRED" || reason === "E_TOO_MANY_MESSAGES") return true;
  return code < 3000 ? code !== 1000 && code !== 1008 : code === 4429 || (code >= 4500 && code < 4600);
}
