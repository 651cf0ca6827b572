import { isPlainObject } from "@bannock/common/objects";

/** A copy with each bigint as its digits, since `JSON.stringify` throws on one. */
export function withBigintsAsText(value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (Array.isArray(value)) return value.map(withBigintsAsText);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, withBigintsAsText(child)]));
}
