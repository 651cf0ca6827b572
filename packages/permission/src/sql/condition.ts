import { isPlainObject } from "@bannock/common/objects";
import type { ScalarType } from "../conditions/values.js";
import type { ComparisonType } from "./dialects/dialect.js";
import { allOf, anyOf, type TestType } from "./expression.js";
import type { LayoutType } from "./layout.js";
import { locate } from "./locate.js";
import { Refusal } from "./refusal.js";

const orders: Record<string, ComparisonType["operator"]> = { $lt: "<", $lte: "<=", $gt: ">", $gte: ">=" };

function checkOperand(key: string, operand: unknown): void {
  if (operand instanceof RegExp) throw new Refusal(`databases differ on $regex, used on "${key}"`);
  if (Array.isArray(operand)) throw new Refusal(`$eq or $ne compares "${key}" with a whole list`);
  if (operand === Infinity || operand === -Infinity) throw new Refusal(`"${key}" is compared with Infinity`);
  if (typeof operand === "string" && !operand.isWellFormed()) {
    throw new Refusal(`"${key}" is compared with broken Unicode`);
  }
}

function compare(
  layout: LayoutType,
  key: string,
  operator: ComparisonType["operator"],
  operands: unknown[],
  expected: boolean,
): TestType {
  if (key === "") throw new Refusal("$elemMatch on a relation needs the keys of its rows");
  for (const operand of operands) checkOperand(key, operand);
  return locate(layout, key).compare({ operator, operands: operands as ScalarType[] }, expected);
}

function needsList(operator: string, key: string): Refusal {
  return new Refusal(`${operator} needs "${key}" in a column declared as { json: true }`);
}

function writeOperator(
  layout: LayoutType,
  key: string,
  operator: string,
  operand: unknown,
  expected: boolean,
): TestType {
  const list = operand as unknown[];
  switch (operator) {
    case "$eq":
      return writeCondition(layout, operand, expected, key);
    case "$ne":
    case "$not":
      return writeCondition(layout, operand, !expected, key);
    case "$in":
      return compare(layout, key, "in", list, expected);
    case "$nin":
      return compare(layout, key, "in", list, !expected);
    case "$and":
      return (expected ? allOf : anyOf)(list.map((part) => writeCondition(layout, part, expected, key)));
    case "$or":
      return (expected ? anyOf : allOf)(list.map((part) => writeCondition(layout, part, expected, key)));
    case "$nor":
      return writeOperator(layout, key, "$or", operand, !expected);
    case "$all":
      // Through a relation, a plain column has a value for each row.
      if (!locate(layout, key).hasSize && !key.includes(".")) throw needsList(operator, key);
      return list.length > 0 ? writeOperator(layout, key, "$and", operand, expected) : !expected;
    case "$size": {
      const value = locate(layout, key);
      if (!value.hasSize) throw needsList(operator, key);
      return value.hasSize(operand as number, expected);
    }
    case "$exists": {
      const value = locate(layout, key);
      if (!value.exists) throw needsList(operator, key);
      return value.exists(operand === expected);
    }
    case "$elemMatch": {
      const value = locate(layout, key);
      if (!value.hasRow) throw new Refusal(`$elemMatch needs "${key}" in relations, with many: true`);
      return value.hasRow((rows) => writeCondition(rows, operand, expected), expected);
    }
    default: {
      const order = orders[operator];
      if (order) return compare(layout, key, order, [operand], expected);
      throw new Refusal(
        `${operator === "$options" ? "$regex" : operator}, used on "${key}", has no exact SQL form`,
      );
    }
  }
}

/**
 * The SQL that is true where the condition gives `expected`. Negation is pushed down to the comparisons, as SQL's
 * own `not` would drop the rows with a NULL.
 */
export function writeCondition(
  layout: LayoutType,
  condition: unknown,
  expected: boolean,
  key = "",
): TestType {
  if (typeof condition === "function") throw new Refusal("it has a function condition");
  if (!isPlainObject(condition)) return compare(layout, key, "in", [condition], expected);
  const tests: TestType[] = [];
  for (const name in condition) {
    const operand = condition[name];
    if (name[0] === "$") tests.push(writeOperator(layout, key, name, operand, expected));
    else tests.push(writeCondition(layout, operand, expected, key ? `${key}.${name}` : name));
  }
  return (expected ? allOf : anyOf)(tests);
}
