import { isPlain, type ScalarType } from "../conditions/values.js";
import { type IStoredValue, type LayoutType, locate } from "./columns.js";
import type { ComparisonType } from "./comparison.js";
import { allOf, anyOf, type TestType } from "./expression.js";

const orders: Record<string, ComparisonType["operator"]> = { $lt: "<", $lte: "<=", $gt: ">", $gte: ">=" };

/**
 * Gives a function from a condition to the SQL that is true where the condition gives `expected`. Negation is
 * pushed down to the comparisons, as SQL's own `not` would drop the rows with a NULL.
 */
export function conditionWriter(
  layout: LayoutType,
  refuse: (cause: string) => never,
): (condition: unknown, expected: boolean) => TestType {
  const stored = (key: string): IStoredValue => {
    const found = locate(layout, key);
    return typeof found === "string" ? refuse(found) : found;
  };

  const compare = (
    key: string,
    operator: ComparisonType["operator"],
    operands: unknown[],
    expected: boolean,
  ): TestType => {
    for (const operand of operands) {
      if (operand instanceof RegExp) refuse(`databases differ on $regex, used on "${key}"`);
      if (Array.isArray(operand)) refuse(`$eq or $ne compares "${key}" with a whole list`);
      if (operand === Infinity || operand === -Infinity) refuse(`"${key}" is compared with Infinity`);
      if (typeof operand === "string" && !operand.isWellFormed())
        refuse(`"${key}" is compared with broken Unicode`);
    }
    return stored(key).compare({ operator, operands: operands as ScalarType[] }, expected);
  };

  const operate = (operator: string, operand: unknown, expected: boolean, key: string): TestType => {
    const list = operand as unknown[];
    const each = (answer: boolean): TestType[] => list.map((part) => write(part, answer, key));
    const needsJson = (): never =>
      refuse(`${operator} needs "${key}" in a column declared as { json: true }`);
    switch (operator) {
      case "$eq":
        return write(operand, expected, key);
      case "$ne":
      case "$not":
        return write(operand, !expected, key);
      case "$in":
        return compare(key, "in", list, expected);
      case "$nin":
        return compare(key, "in", list, !expected);
      case "$and":
        return (expected ? allOf : anyOf)(each(expected));
      case "$or":
        return (expected ? anyOf : allOf)(each(expected));
      case "$nor":
        return operate("$or", operand, !expected, key);
      case "$all":
        if (!stored(key).hasSize) needsJson();
        return list.length > 0 ? operate("$and", operand, expected, key) : !expected;
      case "$size":
        return stored(key).hasSize?.(operand as number, expected) ?? needsJson();
      case "$exists":
        return stored(key).exists?.(operand === expected) ?? needsJson();
      default: {
        const order = orders[operator];
        if (order) return compare(key, order, [operand], expected);
        return refuse(
          `${operator === "$options" ? "$regex" : operator}, used on "${key}", has no exact SQL form`,
        );
      }
    }
  };

  const write = (condition: unknown, expected: boolean, key = ""): TestType => {
    if (typeof condition === "function") refuse("it has a function condition");
    if (!isPlain(condition)) return compare(key, "in", [condition], expected);
    const tests = Object.entries(condition).map(([name, operand]) =>
      name[0] === "$"
        ? operate(name, operand, expected, key)
        : write(operand, expected, key ? `${key}.${name}` : name),
    );
    return (expected ? allOf : anyOf)(tests);
  };

  return write;
}
