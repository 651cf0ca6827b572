import { type AddressListType, isAddress, plainAddress } from "@bannock/common/addresses";

/** Who sent a request and what they asked for, as the first trusted hop saw it. */
export type ClientType = {
  ip: string;
  /** Host and port, in lower case. */
  authority: string;
  isSecure: boolean;
};

/** Each proxy appends, so the last entry is the only one that the nearest proxy vouches for. */
function lastEntry(header: string | null): string | undefined {
  return header?.split(",").at(-1)?.trim() || undefined;
}

function withoutPort(entry: string): string {
  const [, bracketed, ipv4] = /^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/.exec(entry) ?? [];
  return plainAddress(bracketed ?? ipv4 ?? entry);
}

/** Walks back through our own proxies. What stands before the first stranger is that stranger's claim. */
function forwardedAddress(header: string, isTrusted: AddressListType): string {
  const hops = header.split(",").map((hop) => withoutPort(hop.trim()));
  const address = hops.findLast((hop) => !isTrusted(hop)) ?? hops[0] ?? "";
  // Not the proxy's own address: that one may be on a route's `ip` list.
  return isAddress(address) ? address : "unknown";
}

export function clientOf(
  request: Request,
  peer: string | undefined,
  isTrusted?: AddressListType,
): ClientType {
  const { headers } = request;
  const ip = plainAddress(peer ?? "unknown");
  const authority = headers.get("host") ?? "";
  const isSecure = request.url.startsWith("https:");
  if (!isTrusted?.(ip)) return { ip, authority: authority.toLowerCase(), isSecure };
  const forwardedFor = headers.get("x-forwarded-for");
  return {
    ip: forwardedFor ? forwardedAddress(forwardedFor, isTrusted) : ip,
    authority: (lastEntry(headers.get("x-forwarded-host")) ?? authority).toLowerCase(),
    isSecure: isSecure || lastEntry(headers.get("x-forwarded-proto"))?.toLowerCase() === "https",
  };
}

export function hostNameOf(authority: string): string {
  return authority.toLowerCase().replace(/:\d*$/, "").replace(/\.$/, "");
}
