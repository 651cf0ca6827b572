import { fail } from "../exception.js";
import { patternOf } from "./validate.js";
import { clash, compare, isPlain, type ScalarType } from "./values.js";

/** What a path finds when it runs through a list: one value for each item. */
class Branches extends Array<unknown> {}

function step(value: unknown, key: string): unknown {
  if (value == null) return undefined;
  // JSON that was never parsed ends here, instead of looking like a missing key.
  if (typeof value !== "object") {
    fail("TYPE_CLASH", `The record has a ${typeof value} where its rule needs an object with "${key}"`);
  }
  if (!Array.isArray(value) || (/^\d+$/.test(key) && !(value instanceof Branches))) {
    return (value as Record<string, unknown>)[key];
  }
  return Branches.from(value).flatMap((item) => {
    const found = step(item, key);
    return found instanceof Branches ? found : [found];
  });
}

/** Tests a value, or each item of a list. */
function some(value: unknown, test: (item: unknown) => boolean): boolean {
  return Array.isArray(value) ? value.some((item) => some(item, test)) : test(value);
}

function someList(value: unknown, key: string, test: (list: unknown[]) => boolean): boolean {
  if (value instanceof Branches) return value.some((branch) => someList(branch, key, test));
  return value != null && (Array.isArray(value) ? test(value) : clash(key, value, "a list"));
}

function equals(value: unknown, operand: unknown, key: string): boolean {
  if (Array.isArray(operand)) {
    return someList(
      value,
      key,
      (list) => list.length === operand.length && list.every((item, at) => equals(item, operand[at], key)),
    );
  }
  if (Array.isArray(value)) return value.some((item) => equals(item, operand, key));
  if (operand instanceof RegExp) {
    // `search` ignores `lastIndex`, so a global pattern answers the same each time.
    return (
      value != null && (typeof value === "string" ? value.search(operand) >= 0 : clash(key, value, "text"))
    );
  }
  return operand === null ? value == null : compare(value, operand as ScalarType, key) === 0;
}

function holds(operator: string, operators: Record<string, unknown>, value: unknown, key: string): boolean {
  const operand = operators[operator];
  const list = operand as unknown[];
  const isMet = (part: unknown): boolean => matches(part, value, key);
  const ordered = (test: (order: number) => boolean): boolean =>
    operand !== null && some(value, (item) => test(compare(item, operand as ScalarType, key)));
  switch (operator) {
    case "$eq":
      return isMet(operand);
    case "$ne":
    case "$not":
      return !isMet(operand);
    case "$in":
    case "$or":
      return list.some(isMet);
    case "$nin":
    case "$nor":
      return !list.some(isMet);
    case "$and":
      return list.every(isMet);
    case "$all":
      return list.length > 0 && list.every(isMet);
    case "$lt":
      return ordered((order) => order < 0);
    case "$lte":
      return ordered((order) => order <= 0);
    case "$gt":
      return ordered((order) => order > 0);
    case "$gte":
      return ordered((order) => order >= 0);
    case "$size":
      return someList(value, key, (items) => items.length === operand);
    case "$elemMatch":
      return someList(value, key, (items) => items.some((item) => matches(operand, item, key)));
    case "$exists":
      return (value instanceof Branches ? value : [value]).some((item) => item !== undefined) === operand;
    case "$regex":
    case "$options":
      return isMet(patternOf(operators));
    default:
      return fail("RULE", `Unknown operator ${operator}`);
  }
}

/** Whether `value` meets a condition that passed validation. `key` names the value in errors. */
export function matches(condition: unknown, value: unknown, key = ""): boolean {
  if (typeof condition === "function") {
    const answer = condition(value);
    // A promise is truthy, whatever it would resolve to.
    return answer?.then ? fail("RULE", "A function condition cannot be async") : !!answer;
  }
  if (!isPlain(condition)) return equals(value, condition, key);
  for (const name in condition) {
    if (name[0] === "$") {
      if (!holds(name, condition, value, key)) return false;
    } else {
      const found = name.includes(".") ? name.split(".").reduce(step, value) : step(value, name);
      if (!matches(condition[name], found, name)) return false;
    }
  }
  return true;
}
