import { isObject } from "@bannock/common/objects";

const DATA_KEYWORDS = ["const", "enum", "default", "examples"];
const NAME_MAPS = ["properties", "patternProperties", "dependentSchemas", "dependentRequired"];

/** Whether two linked schemas, or two things that hold some, are written alike apart from the ignored keywords. */
export function isSame(first: unknown, second: unknown, isIgnored: (keyword: string) => boolean): boolean {
  const visited = new Map<object, Set<object>>();

  function compare(left: unknown, right: unknown, holdsNames = false): boolean {
    if (Array.isArray(left) && Array.isArray(right)) {
      return left.length === right.length && left.every((item, index) => compare(item, right[index]));
    }
    if (!isObject(left) || !isObject(right)) return left === right;
    // Any difference ends the whole comparison, so a pair needs no second visit.
    const partners = visited.get(left) ?? new Set();
    if (partners.has(right)) return true;
    visited.set(left, partners.add(right));

    for (const key of new Set([...Object.keys(left), ...Object.keys(right)])) {
      if (!holdsNames && isIgnored(key)) continue;
      if (Object.hasOwn(left, key) !== Object.hasOwn(right, key)) return false;
      const equal = holdsNames ? compare(left[key], right[key]) : compareKeyword(key, left[key], right[key]);
      if (!equal) return false;
    }
    return true;
  }

  function compareKeyword(keyword: string, left: unknown, right: unknown): boolean {
    // A reference that could not be linked may lead to anything.
    if (keyword === "$ref" || keyword === "$dynamicRef") return false;
    if (DATA_KEYWORDS.includes(keyword)) return Bun.deepEquals(left, right);
    return compare(left, right, NAME_MAPS.includes(keyword));
  }

  return compare(first, second);
}
