import { fail } from "../exception.js";
import { isPlain, isScalar } from "./values.js";

function isValue(operand: unknown): boolean {
  return operand === null || isScalar(operand) || isValueList(operand);
}

function isValueList(operand: unknown): boolean {
  // Unlike `every`, `findIndex` visits the holes of a sparse list.
  return Array.isArray(operand) && operand.findIndex((item) => item !== null && !isScalar(item)) < 0;
}

export function patternOf(operators: Record<string, unknown>): RegExp {
  return new RegExp(operators.$regex as string, operators.$options as string | undefined);
}

function isPattern(operators: Record<string, unknown>): boolean {
  try {
    return (
      (typeof operators.$regex === "string" || operators.$regex instanceof RegExp) && !!patternOf(operators)
    );
  } catch {
    return false;
  }
}

function invalid(path: string, value: unknown, problem = "has a value that it cannot take"): never {
  const isUndefined = [value].flat().includes(undefined);
  return fail(
    "RULE",
    `The condition ${path && `"${path}" `}${isUndefined ? "has an undefined value" : problem}`,
  );
}

/**
 * Throws unless `condition` is well formed.
 * `inField` is false where the condition is about a whole record, so that only keys and logic fit.
 */
export function validateCondition(condition: unknown, path = "", inField = false): void {
  if (inField ? isValue(condition) || condition instanceof RegExp : typeof condition === "function") return;
  if (!isPlain(condition)) invalid(path, condition, inField ? undefined : "is not an object or a function");
  // An empty object would match everything, which is rarely what was meant below the top.
  if (inField && Object.keys(condition).length === 0) invalid(path, condition, "is empty");
  for (const key in condition) {
    const operand = condition[key];
    // The usual entry, such as `authorId: 7`, is checked on every request.
    if (key[0] !== "$" && isScalar(operand)) continue;
    const here = path ? `${path}.${key}` : key;
    if (key[0] !== "$") validateCondition(operand, here, true);
    else if (key === "$not") validateCondition(operand, here, inField);
    else if (key === "$and" || key === "$or" || key === "$nor") {
      if (!Array.isArray(operand)) invalid(here, operand);
      for (const part of operand) validateCondition(part, here, inField);
    } else if (!takes(key, condition, here)) invalid(here, operand);
    else if (!inField) invalid(here, operand, "needs a field");
  }
}

function takes(operator: string, operators: Record<string, unknown>, path: string): boolean {
  const operand = operators[operator];
  switch (operator) {
    case "$eq":
    case "$ne":
      return isValue(operand);
    case "$lt":
    case "$lte":
    case "$gt":
    case "$gte":
      return operand === null || isScalar(operand);
    case "$in":
    case "$nin":
    case "$all":
      return isValueList(operand);
    case "$size":
      return Number.isInteger(operand);
    case "$exists":
      return typeof operand === "boolean";
    case "$regex":
    case "$options":
      return isPattern(operators);
    case "$elemMatch":
      validateCondition(operand, path, typeof operand !== "function");
      return true;
    default:
      return invalid(path, 0, "is an unknown operator");
  }
}
