import { BlockList, isIP } from "node:net";

/** A test for addresses and CIDR ranges, or undefined if one of them is malformed. */
export function addressTest(ranges: unknown): ((address: unknown) => boolean | undefined) | undefined {
  const list = new BlockList();
  for (const range of [ranges].flat()) {
    const [, address = "", bits] =
      (typeof range === "string" && /^([^/]+)(?:\/(\d{1,3}))?$/.exec(range)) || [];
    const family = isIP(address);
    const width = family === 4 ? 32 : 128;
    if (!family || Number(bits) > width) return undefined;
    list.addSubnet(address, Number(bits ?? width), family === 4 ? "ipv4" : "ipv6");
  }
  return (address) => {
    const family = typeof address === "string" && isIP(address);
    return family ? list.check(address as string, family === 4 ? "ipv4" : "ipv6") : undefined;
  };
}
