/** Equality in a jsonb column, as a JSON path. A GIN index serves it, and it looks into lists as `can` does. */
import { isBit, type ScalarType } from "../../../conditions/values.js";
import type { StorageType } from "../../column-types.js";
import { allOf, anyOf, bind, type ExpressionType, expression, type TestType } from "../../expression.js";
import { type ComparisonType, type IStoredValue, writeJsonPath } from "../dialect.js";
import { hideFromPlanner, isStorable } from "./forms.js";
import { looksEncoded } from "./json.js";

// PostgreSQL evaluates a chain of `||` by recursion.
const MOST_OPERANDS = 200;

type OperandType = Exclude<ScalarType, Date>;

function fitsPath({ operator, operands }: ComparisonType): boolean {
  const fits = (operand: unknown): boolean =>
    typeof operand === "string" ? isStorable(operand) : typeof operand !== "object";
  return operator === "in" && operands.length > 0 && operands.length <= MOST_OPERANDS && operands.every(fits);
}

function writeEquals(operand: OperandType): string {
  if (typeof operand === "string") return `@ == ${JSON.stringify(operand)}`;
  return isBit(operand) ? `@ == ${Number(operand) === 1} || @ == ${Number(operand)}` : `@ == ${operand}`;
}

/** Whether an item can be compared with the operand, and is not equal to it. */
function writeDiffers(operand: OperandType): string {
  if (typeof operand === "string") return `@.type() == "string" && @ != ${JSON.stringify(operand)}`;
  if (!isBit(operand)) return `@.type() == "number" && @ != ${operand}`;
  const bit = Number(operand);
  const number = typeof operand === "boolean" ? `@ == ${1 - bit}` : `@ != ${bit}`;
  return `(@.type() == "boolean" && @ != ${bit === 1} || @.type() == "number" && ${number})`;
}

/** The path is open at every step, and each item at its end is null or differs from every operand. */
function writeDiffersEverywhere(path: string[], operands: OperandType[]): string {
  const blocked = path.map(
    (_, at) => `${writeJsonPath(path.slice(0, at))} ? (@.type() != "object" && @.type() != "null")`,
  );
  const failing = `${writeJsonPath(path)} ? (!(@.type() == "null" || ${operands.map(writeDiffers).join(" && ")}))`;
  return [...blocked, failing].map((found) => `!exists(${found})`).join(" && ");
}

export function improveJsonb(
  general: IStoredValue,
  column: ExpressionType,
  { nullable }: StorageType,
  path: string[],
): IStoredValue {
  const compare = (comparison: ComparisonType, expected: boolean): TestType => {
    if (!fitsPath(comparison)) return general.compare(comparison, expected);
    const operands = comparison.operands as OperandType[];
    if (expected) {
      const matching = `${writeJsonPath(path)} ? (${operands.map(writeEquals).join(" || ")})`;
      const isThere = !nullable || hideFromPlanner(expression`${column} is not null`);
      return allOf([expression`${column} @? ${bind(matching)}::jsonpath`, isThere]);
    }
    const differs = allOf([
      expression`${column} @@ ${bind(writeDiffersEverywhere(path, operands))}::jsonpath`,
      path.length > 0 || hideFromPlanner(expression`not ${looksEncoded(column)}`),
    ]);
    return anyOf([nullable && expression`${column} is null`, differs]);
  };
  return { ...general, compare };
}
