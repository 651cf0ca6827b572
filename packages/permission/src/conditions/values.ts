import { mistake, type PermissionException } from "../exception.js";

export type ScalarType = string | number | bigint | boolean | Date;

/**
 * The ids of single records, as the operand of `$in` or `$nin`. It may mix text and numbers, as its entries come
 * from different people: "9" is simply not 7. Only "7" against 7 is a clash, since that record may be meant.
 */
export class IdList extends Array<string | number> {}

export function isScalar(value: unknown): value is ScalarType {
  if (typeof value === "string" || typeof value === "boolean" || typeof value === "bigint") return true;
  if (typeof value === "number") return !Number.isNaN(value);
  return value instanceof Date && !Number.isNaN(value.getTime());
}

const isoDate =
  /^[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$/;

/** Milliseconds, or NaN. Text with no zone is UTC, as SQLite writes it, wherever this code runs. */
export function timeOf(value: unknown): number {
  if (value instanceof Date) return value.getTime();
  const parts = typeof value === "string" && isoDate.exec(value);
  if (!parts) return NaN;
  const [text, clock, , , zone] = parts;
  // `Date.parse` would roll 30 February over into March.
  const day = text.slice(0, 10);
  if (new Date(day).getUTCDate() !== Number(day.slice(8))) return NaN;
  return Date.parse(text.replace(" ", "T") + (clock && !zone ? "Z" : ""));
}

/** Names the types and never the values, which may be secret. */
export function clash(key: string, value: unknown, expected: string): PermissionException {
  return mistake(
    "E_PERMISSION_TYPE_CLASH",
    `The record's "${key}" is of type ${nameType(value)}, but its rule needs ${expected}`,
  );
}

function nameType(value: unknown): string {
  if (value instanceof Date) return isScalar(value) ? "date" : "invalid date";
  return Number.isNaN(value) ? "NaN" : typeof value;
}

/** By code point, as databases order UTF-8. `<` would put emoji before U+E000 to U+FFFF. */
function compareText(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index++;
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}

export function isBit(value: ScalarType): boolean {
  return Number(value) === 0 || Number(value) === 1;
}

/** Numbers and bigints compare with each other, and a boolean with 0 and 1. */
function areNumeric(left: ScalarType, right: ScalarType): boolean {
  if (typeof left === "string" || typeof right === "string") return false;
  if (typeof left === "boolean" || typeof right === "boolean") return isBit(left) && isBit(right);
  return true;
}

/** Negative, zero or positive; NaN for a null or missing value, which fails every comparison. */
export function compare(value: unknown, operand: ScalarType, key: string): number {
  if (value === operand) return 0;
  if (value == null) return NaN;
  if (typeof value === "string" && typeof operand === "string") return compareText(value, operand);
  if (value instanceof Date || operand instanceof Date) {
    const difference = timeOf(value) - timeOf(operand);
    if (!Number.isNaN(difference)) return difference;
  } else if (isScalar(value) && areNumeric(value, operand)) {
    if (value < operand) return -1;
    return value > operand ? 1 : 0;
  }
  throw clash(key, value, nameType(operand));
}
