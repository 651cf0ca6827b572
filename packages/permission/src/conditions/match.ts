import { isPlainObject } from "@bannock/common/objects";
import { mistake } from "../exception.js";
import { askPredicate } from "./predicate.js";
import { Branches, checkLoaded, readSpelledList, step } from "./reading.js";
import { clash, compare, IdList, type ScalarType } from "./values.js";

type OperatorsType = Record<string, unknown>;

export function compilePattern(operators: OperatorsType): RegExp {
  return new RegExp(operators.$regex as string, operators.$options as string | undefined);
}

/**
 * Tests a value, or each item of a list. Drivers give some arrays as text, which cannot be told from other text,
 * so text that spells a list is an error wherever the two readings disagree.
 */
function someItem(value: unknown, key: string, test: (item: unknown) => boolean): boolean {
  if (Array.isArray(value)) return value.some((item) => someItem(item, key, test));
  const answer = test(value);
  const items = typeof value === "string" && readSpelledList(value);
  if (items && items.some(test) !== answer) {
    throw mistake(
      "E_PERMISSION_TYPE_CLASH",
      `The record's "${key}" is text that spells a list. Select it as one (column::text[] on PostgreSQL), or parse it`,
    );
  }
  return answer;
}

function someList(value: unknown, key: string, test: (list: unknown[]) => boolean): boolean {
  if (value instanceof Branches) return value.some((branch) => someList(branch, key, test));
  if (value == null) return false;
  if (!Array.isArray(value)) throw clash(key, value, "a list");
  return test(value);
}

function itemEquals(item: unknown, operand: unknown, key: string): boolean {
  if (item == null) return operand === null;
  if (operand === null) {
    checkLoaded(item, key);
    return false;
  }
  if (!(operand instanceof RegExp)) return compare(item, operand as ScalarType, key) === 0;
  if (typeof item !== "string") throw clash(key, item, "text");
  // `search` ignores `lastIndex`, so a global pattern answers the same each time.
  return item.search(operand) >= 0;
}

function equals(value: unknown, operand: unknown, key: string): boolean {
  if (value === operand) return true;
  if (!Array.isArray(operand)) return someItem(value, key, (item) => itemEquals(item, operand, key));
  return someList(
    value,
    key,
    (list) => list.length === operand.length && list.every((item, at) => equals(item, operand[at], key)),
  );
}

function isAmong(value: unknown, list: unknown[], key: string): boolean {
  if (list instanceof IdList && (typeof value !== "object" || value === null)) {
    const text = String(value);
    return list.some((id) => String(id) === text && equals(value, id, key));
  }
  return list.some((operand) => equals(value, operand, key));
}

function exists(value: unknown, key: string): boolean {
  if (value instanceof Branches) return value.some((branch) => exists(branch, key));
  checkLoaded(value, key);
  return value !== undefined;
}

function holds(operator: string, operators: OperatorsType, value: unknown, key: string): boolean {
  const operand = operators[operator];
  const list = operand as unknown[];
  const isMet = (part: unknown): boolean => matches(part, value, key);
  const isOrdered = (test: (order: number) => boolean): boolean =>
    operand !== null && someItem(value, key, (item) => test(compare(item, operand as ScalarType, key)));
  switch (operator) {
    case "$eq":
      return isMet(operand);
    case "$ne":
    case "$not":
      return !isMet(operand);
    case "$in":
      return isAmong(value, list, key);
    case "$nin":
      return !isAmong(value, list, key);
    case "$or":
      return list.some(isMet);
    case "$nor":
      return !list.some(isMet);
    case "$and":
      return list.every(isMet);
    case "$all":
      return list.length > 0 && list.every(isMet);
    case "$lt":
      return isOrdered((order) => order < 0);
    case "$lte":
      return isOrdered((order) => order <= 0);
    case "$gt":
      return isOrdered((order) => order > 0);
    case "$gte":
      return isOrdered((order) => order >= 0);
    case "$size":
      return someList(value, key, (items) => items.length === operand);
    case "$elemMatch":
      return someList(value, key, (items) => items.some((item) => matches(operand, item, key)));
    case "$exists":
      return exists(value, key) === operand;
    case "$regex":
    case "$options":
      return isMet(compilePattern(operators));
    default:
      throw mistake("E_PERMISSION_RULE", `Unknown operator ${operator}`);
  }
}

/** Two values of one simple type that are not identical, so that no closer look can make them equal. */
function plainlyDiffer(value: unknown, operand: unknown): boolean {
  if (typeof value === "number") return typeof operand === "number" && !Number.isNaN(value);
  if (typeof value === "string") return typeof operand === "string" && value[0] !== "{" && value[0] !== "[";
  return typeof value === "boolean" && typeof operand === "boolean";
}

/** Whether `value` meets a condition that passed validation. `key` names the value in errors. */
export function matches(condition: unknown, value: unknown, key = ""): boolean {
  if (typeof condition === "function") return askPredicate(condition as () => unknown, value);
  if (!isPlainObject(condition)) return equals(value, condition, key);
  for (const name in condition) {
    if (name[0] === "$") {
      if (!holds(name, condition, value, key)) return false;
      continue;
    }
    const operand = condition[name];
    const found = name.includes(".") ? name.split(".").reduce(step, value) : step(value, name);
    // Most entries are like `authorId: 7`, and are settled by the next two lines.
    if (found === operand && typeof operand !== "object") continue;
    if (plainlyDiffer(found, operand) || !matches(operand, found, name)) return false;
  }
  return true;
}
