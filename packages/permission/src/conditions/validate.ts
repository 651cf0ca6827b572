import { isPlainObject } from "@bannock/common/objects";
import { mistake, type PermissionException } from "../exception.js";
import { compilePattern } from "./match.js";
import { isScalar } from "./values.js";

function isValue(operand: unknown): boolean {
  return operand === null || isScalar(operand) || isValueList(operand);
}

function isValueList(operand: unknown): boolean {
  // Unlike `every`, `findIndex` visits the holes of a sparse list.
  return Array.isArray(operand) && operand.findIndex((item) => item !== null && !isScalar(item)) < 0;
}

function isPattern(operators: Record<string, unknown>): boolean {
  if (typeof operators.$regex !== "string" && !(operators.$regex instanceof RegExp)) return false;
  try {
    compilePattern(operators);
    return true;
  } catch {
    return false;
  }
}

function malformed(
  path: string,
  value: unknown,
  problem = "has a value that it cannot take",
): PermissionException {
  const isUndefined = [value].flat().includes(undefined);
  return mistake(
    "E_PERMISSION_RULE",
    `The condition ${path && `"${path}" `}${isUndefined ? "has an undefined value" : problem}`,
  );
}

/** Throws unless `condition`, which is about a whole record, is well formed. */
export function validateCondition(condition: unknown, path = ""): void {
  if (typeof condition === "function") return;
  if (!isPlainObject(condition)) throw malformed(path, condition, "is not an object or a function");
  validateEntries(condition, path, validateCondition);
}

/** Throws unless `condition`, which is about one field, is well formed. */
export function validateFieldCondition(condition: unknown, path = ""): void {
  if (isValue(condition) || condition instanceof RegExp) return;
  if (!isPlainObject(condition)) throw malformed(path, condition);
  // An empty object would match everything, which is rarely what was meant below the top.
  if (Object.keys(condition).length === 0) throw malformed(path, condition, "is empty");
  validateEntries(condition, path, validateFieldCondition);
}

/** `validatePart` is for the parts of `$and` and its like, which are about the same thing as `condition`. */
function validateEntries(
  condition: Record<string, unknown>,
  path: string,
  validatePart: typeof validateCondition,
): void {
  // Such as Sequelize's `[Op.or]`, which would be passed over.
  if (Object.getOwnPropertySymbols(condition).length > 0) {
    throw malformed(path, condition, "has a symbol as a key. Use operators such as $or");
  }
  for (const key in condition) {
    const operand = condition[key];
    // The usual entry, such as `authorId: 7`, is checked on every request.
    if (key[0] !== "$" && isScalar(operand)) continue;
    const here = path ? `${path}.${key}` : key;
    if (key[0] !== "$") {
      validateFieldCondition(operand, here);
    } else if (key === "$not") {
      validatePart(operand, here);
    } else if (key === "$and" || key === "$or" || key === "$nor") {
      if (!Array.isArray(operand)) throw malformed(here, operand);
      for (const part of operand) validatePart(part, here);
    } else {
      if (!takesOperand(key, condition, here)) throw malformed(here, operand);
      if (validatePart === validateCondition) throw malformed(here, operand, "needs a field");
    }
  }
}

function takesOperand(operator: string, operators: Record<string, unknown>, path: string): boolean {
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
      if (typeof operand !== "function") validateFieldCondition(operand, path);
      return true;
    default:
      throw malformed(path, operator, "is an unknown operator");
  }
}
