import { isPlainObject } from "@bannock/common/objects";
import {
  type FailureType,
  failureAt,
  type ReasonType,
  reason,
  typeReason,
  UNSAFE_INTEGER_REASON,
} from "../failure.js";

/** Gives the value as its shape asks for it. What it cannot convert it leaves, for the library to report. */
export type ConverterType = (value: unknown, conversion: Conversion) => unknown;

export const unchanged: ConverterType = (value) => value;

const reasons = new Map<unknown, ReasonType>();

function createRefusalMark(cause: ReasonType): symbol {
  const mark = Symbol(cause.code);
  reasons.set(mark, cause);
  return mark;
}

// A value that the library would let through, or misreport, is replaced by one of these marks. Its path is
// found afterwards, so converting a valid value keeps track of nothing.
export const UNSAFE_INTEGER = createRefusalMark(UNSAFE_INTEGER_REASON);
export const NOT_AN_OBJECT = createRefusalMark(typeReason(["object"]));
export const NOT_JSON = createRefusalMark(reason("format", { format: "json" }));
export const NO_ZONE = createRefusalMark(reason("type", { expected: "date", format: "zoned" }));
export const REPEATED = createRefusalMark(reason("repeated"));
export const TOO_DEEP = createRefusalMark(reason("too_deep"));

/** The state of converting one value. */
export class Conversion {
  /** A mark was made, though a union may have dropped it for another branch. */
  mayHoldRefusal = false;
  recursions = 0;
  /** How many list items and record keys were met. */
  size = 0;
  /** What each union made of each object, so that nested unions do not try their branches exponentially often. */
  choices: Map<ConverterType, Map<unknown, unknown>> | undefined = undefined;

  refuse(mark: symbol): symbol {
    this.mayHoldRefusal = true;
    return mark;
  }
}

export function isRefusal(value: unknown): value is symbol {
  return typeof value === "symbol" && reasons.has(value);
}

export function* refusalsIn(
  value: unknown,
  path: PropertyKey[] = [],
  seen = new Set<unknown>(),
): Generator<FailureType> {
  const cause = reasons.get(value);
  if (cause) yield failureAt(path, cause);
  if (!(Array.isArray(value) || isPlainObject(value)) || seen.has(value)) return;
  seen.add(value);
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    if (typeof child === "object" || typeof child === "symbol") {
      yield* refusalsIn(child, [...path, key], seen);
    }
  }
}
