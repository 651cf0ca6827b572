import { isPlainObject } from "./objects.js";

// Values that JSON lacks travel as an object with one key: `$date`, `$pattern`, `$bigint` or `$number`.
// Permissions and policies are stored in this form, so it cannot change.

/** A copy of a list or a plain object with each child mapped. Any other value is returned as it is. */
export function mapChildren(value: unknown, map: (child: unknown, key: string | number) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, map(child, key)]));
}

/** A copy that JSON can hold. `onFunction` is called for a function, which has no such form. */
export function encodeValues(value: unknown, onFunction: () => never): unknown {
  if (typeof value === "function") onFunction();
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof RegExp) return { $pattern: [value.source, value.flags] };
  if (typeof value === "bigint") return { $bigint: `${value}` };
  if (value === Infinity || value === -Infinity) return { $number: `${value}` };
  return mapChildren(value, (child) => encodeValues(child, onFunction));
}

/** Turns the tagged forms back into values. Pass `readDate` where people write the dates by hand. */
export function decodeValues(value: unknown, readDate = (text: string): Date => new Date(text)): unknown {
  if (isPlainObject(value) && Object.keys(value).length === 1) {
    const { $date, $pattern, $bigint, $number } = value;
    if (typeof $date === "string") return readDate($date);
    if (typeof $bigint === "string") return BigInt($bigint);
    if (typeof $number === "string") return Number($number);
    if (Array.isArray($pattern)) return new RegExp($pattern[0], $pattern[1]);
  }
  return mapChildren(value, (child) => decodeValues(child, readDate));
}
