import type * as Net from "node:net";

export type AddressListType = (address: string) => boolean;

type RangeType = { address: string; bits: number; family: "ipv4" | "ipv6" };

let net: typeof Net | undefined;

/** On first use: it brings Node's streams, half a megabyte of heap that most apps have no need of. */
function loadNet(): typeof Net {
  net ??= process.getBuiltinModule("node:net");
  return net;
}

function parseRange(entry: unknown): RangeType | undefined {
  if (typeof entry !== "string") return undefined;
  const [, address = "", bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  const version = loadNet().isIP(address);
  const width = version === 4 ? 32 : 128;
  if (version === 0 || Number(bits) > width) return undefined;
  return { address, bits: Number(bits ?? width), family: version === 4 ? "ipv4" : "ipv6" };
}

export function isAddress(value: unknown): value is string {
  return typeof value === "string" && loadNet().isIP(value) !== 0;
}

export function isAddressOrRange(entry: unknown): entry is string {
  return parseRange(entry) !== undefined;
}

/** A dual-stack socket reports IPv4 clients as `::ffff:1.2.3.4`. */
export function plainAddress(address: string): string {
  return /^::ffff:\d+\./i.test(address) ? address.slice("::ffff:".length) : address;
}

/** Matches addresses against `entries`. Check those with `isAddressOrRange` first: a malformed one throws. */
export function addressList(entries: readonly string[]): AddressListType {
  const { BlockList, isIP } = loadNet();
  const list = new BlockList();
  for (const entry of entries) {
    const range = parseRange(entry);
    if (!range) throw new TypeError(`${JSON.stringify(entry)} is not an IP address or a CIDR range`);
    list.addSubnet(range.address, range.bits, range.family);
  }
  return (address) => {
    const version = isIP(address);
    return version !== 0 && list.check(address, version === 4 ? "ipv4" : "ipv6");
  };
}
