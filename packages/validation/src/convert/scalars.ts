import { type Conversion, type ConverterType, NO_ZONE, UNSAFE_INTEGER } from "./conversion.js";

const INTEGER = /^-?\d+$/;
const DECIMAL = /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?$/;
// A time needs its zone: without one, its meaning would depend on the server's.
const ISO_DATE = /^(\d{4}-\d\d-(\d\d))(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/;
// What a `datetime-local` input sends, and what a query makes of an offset whose `+` was not escaped.
const LOCAL_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?: \d\d:\d\d)?$/;
// Reading a bigint takes quadratic time.
const MAX_BIGINT_LENGTH = 1000;

function isBeyondSafe(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

export const safeInteger: ConverterType = (value, conversion) =>
  typeof value === "number" && isBeyondSafe(value) ? conversion.refuse(UNSAFE_INTEGER) : value;

export function readNumber(text: string, integer: boolean, conversion: Conversion): unknown {
  if (!DECIMAL.test(text)) return text;
  const value = Number(text);
  if (!isBeyondSafe(value)) return value;
  if (integer || !/e/i.test(text)) return conversion.refuse(UNSAFE_INTEGER);
  return Number.isFinite(value) ? value : text;
}

export const readBigint: ConverterType = (value, conversion) => {
  if (typeof value === "string") {
    return value.length <= MAX_BIGINT_LENGTH && INTEGER.test(value) ? BigInt(value) : value;
  }
  if (typeof value !== "number" || !Number.isInteger(value)) return value;
  return isBeyondSafe(value) ? conversion.refuse(UNSAFE_INTEGER) : BigInt(value);
};

export const readDate: ConverterType = (value, conversion) => {
  if (typeof value !== "string") return value;
  const match = ISO_DATE.exec(value);
  if (!match) return LOCAL_TIME.test(value) ? conversion.refuse(NO_ZONE) : value;
  const [text, day = "", dayOfMonth] = match;
  const date = new Date(text);
  // `Date` rolls 31 February over into March.
  return Number.isNaN(date.getTime()) || new Date(day).getUTCDate() !== Number(dayOfMonth) ? value : date;
};

/** The literals among `values` by the texts that stand for them. `on` is what a checkbox sends. */
export function spellingsOf(values: readonly unknown[]): Map<string, unknown> {
  const spellings = new Map<string, unknown>();
  if (values.includes(true)) spellings.set("1", true).set("on", true);
  if (values.includes(false)) spellings.set("0", false).set("off", false);
  for (const value of values) if (value !== undefined) spellings.set(String(value), value);
  return spellings;
}
