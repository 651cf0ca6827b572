import { bind, type ExpressionType, expression, type TestType, written } from "../../expression.js";
import { type NumberType, type SignType, writeComparison } from "../dialect.js";
import { momentPattern } from "../time.js";

/** The same test, never NULL, in a form that the planner expects nearly every row to pass. */
export function hideFromPlanner(test: TestType): TestType {
  return test !== false && expression`(case when ${written(test)} then 1 end) is not null`;
}

/** A NULL of the column's type, or of its domain's base type. The planner sees that it is a constant. */
export function typedNull(column: ExpressionType): ExpressionType {
  return expression`case when false then ${column} end`;
}

/** `names` is an array literal. */
export function hasType(column: ExpressionType, names: string): ExpressionType {
  return expression`pg_typeof(${typedNull(column)}) = any (${names}::regtype[])`;
}

export function writeArrayLiteral(items: string[]): string {
  return `{${items.map((item) => `"${item.replace(/["\\]/g, "\\$&")}"`).join(",")}}`;
}

/**
 * Compares with values in their text form, all in one parameter. With no `type`, PostgreSQL reads them as the
 * type of `value`, and fails on one that it cannot read.
 */
export function compareLiterals(
  value: ExpressionType,
  sign: SignType,
  literals: string[],
  type?: string,
): TestType {
  if (literals.length === 0) return sign === "not in";
  if (literals.length === 1) {
    const operand = bind(literals[0]);
    return writeComparison(value, sign, [type ? expression`${operand}::${type}` : operand]);
  }
  const list = bind(writeArrayLiteral(literals));
  const operands = type ? expression`${list}::${type}[]` : list;
  return sign === "in" ? expression`${value} = any (${operands})` : expression`${value} <> all (${operands})`;
}

/** PostgreSQL can neither hold nor be sent a NUL. */
export function isStorable(text: string): boolean {
  return !text.includes("\0");
}

export function compareCodePoints(text: ExpressionType, sign: SignType, values: string[]): TestType {
  const value = expression`${text} collate "C"`;
  const [first = ""] = values;
  if (sign === "in" || sign === "not in" || isStorable(first)) {
    return compareLiterals(value, sign, values.filter(isStorable), "text");
  }
  // No stored text lies between "a" and "a\0b".
  return compareLiterals(value, sign[0] === "<" ? "<=" : ">", first.split("\0", 1), "text");
}

export function fitsInteger(value: NumberType, bits: number): boolean {
  if (typeof value === "bigint") return BigInt.asIntN(bits, value) === value;
  return Number.isSafeInteger(value) && Math.abs(value + 0.5) < 2 ** (bits - 1);
}

/** Fits a value of any numeric type, and leaves an index on it usable. */
export function compareNumbers(value: ExpressionType, sign: SignType, operands: NumberType[]): TestType {
  const type = operands.every((operand) => fitsInteger(operand, 64)) ? "int8" : "numeric";
  return compareLiterals(value, sign, operands.map(String), type);
}

/** Milliseconds since 1970 of ISO text, else NULL. Text with no zone is UTC, whatever the session's zone is. */
export function readTime(value: ExpressionType): ExpressionType {
  // Patterns refuse a collation that ignores case.
  const text = expression`(${value} collate "C")`;
  const local = expression`substring(${text} from '^(.{10}(.[0-9:]+([.][0-9]{1,3}){0,1}){0,1})')::timestamp`;
  const offset = expression`coalesce(substring(${text} from '[+-][0-9]{2}:[0-9]{2}$')::interval, interval '0')`;
  // PostgreSQL has no year 0.
  return expression`(case when ${text} ~ ${momentPattern} and left(${text}, 4) <> '0000'
    then round(1000 * extract(epoch from ${local} - ${offset})) end)`;
}

export function compareAsMoment(text: ExpressionType, sign: SignType, times: number[]): TestType {
  return hideFromPlanner(compareNumbers(readTime(text), sign, times));
}

export const uuidPattern: RegExp = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** Whether a `bigint` can print as this. */
export function isBigintText(text: string): boolean {
  return /^(0|-?[1-9][0-9]{0,18})$/.test(text) && fitsInteger(BigInt(text), 64);
}
