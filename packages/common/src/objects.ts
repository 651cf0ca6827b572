/** Anything that has keys, a list too. */
export function isObjectOrList(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** An object of any class, but not a list. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return isObjectOrList(value) && !Array.isArray(value);
}

/** What a literal, `JSON.parse` or `Object.create(null)` makes. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObjectOrList(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Whether two lists hold the very same items, in the same order. */
export function isSameList(one: readonly unknown[], other: readonly unknown[]): boolean {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return at === one.length && at === other.length;
}
