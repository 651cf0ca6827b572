import { fail } from "../exception.js";

export type ScalarType = string | number | bigint | boolean | Date;

export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || !value) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || !prototype;
}

export function isScalar(value: unknown): value is ScalarType {
  if (typeof value === "string" || typeof value === "boolean" || typeof value === "bigint") return true;
  return (typeof value === "number" || value instanceof Date) && !Number.isNaN(+value);
}

/** Written without escapes, since the SQL filter hands it to databases too. */
export const isoDate: RegExp =
  /^[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?)?$/;

/** Milliseconds, or NaN. Text with no zone is UTC, as SQLite writes it, wherever this code runs. */
export function timeOf(value: unknown): number {
  if (value instanceof Date) return +value;
  const parts = typeof value === "string" && isoDate.exec(value);
  return parts ? Date.parse(parts[0].replace(" ", "T") + (parts[1] && !parts[4] ? "Z" : "")) : NaN;
}

/** Names the types and never the values, which may be secret. */
export function clash(key: string, value: unknown, expected: string): never {
  return fail(
    "TYPE_CLASH",
    `The record's "${key}" is of type ${typeNameOf(value)}, but its rule needs ${expected}`,
  );
}

function typeNameOf(value: unknown): string {
  if (value instanceof Date) return isScalar(value) ? "date" : "invalid date";
  return Number.isNaN(value) ? "NaN" : typeof value;
}

/** By code point, as databases order UTF-8. `<` would put emoji before U+E000 to U+FFFF. */
function compareText(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index++;
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}

/** Negative, zero or positive; NaN for a null or missing value, which fails every comparison. */
export function compare(value: unknown, operand: ScalarType, key: string): number {
  if (value === operand) return 0;
  if (value == null) return NaN;
  if (typeof value === "string" && typeof operand === "string") return compareText(value, operand);
  if (value instanceof Date || operand instanceof Date) {
    const difference = timeOf(value) - timeOf(operand);
    if (!Number.isNaN(difference)) return difference;
  } else if (isScalar(value) && typeof value !== "string" && typeof operand !== "string") {
    const isBit = (side: unknown): boolean => Number(side) === 0 || Number(side) === 1;
    if ((typeof value !== "boolean" && typeof operand !== "boolean") || (isBit(value) && isBit(operand))) {
      return value < operand ? -1 : +(value > operand);
    }
  }
  return clash(key, value, typeNameOf(operand));
}
