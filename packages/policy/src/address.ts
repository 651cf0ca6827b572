import { addressList, isAddress, isAddressOrRange } from "@bannock/common/addresses";

export function areRanges(ranges: unknown): boolean {
  return [ranges].flat().every(isAddressOrRange);
}

/** Undefined if the address or one of the ranges is malformed. */
export function isInRanges(address: unknown, ranges: unknown): boolean | undefined {
  if (!isAddress(address) || !areRanges(ranges)) return undefined;
  return addressList([ranges].flat() as string[])(address);
}
