import { allOf, anyOf, type TestType } from "../expression.js";
import type { SignType } from "./dialect.js";

const DAY = 86_400_000;

const anyMonth = "(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31";
const leapYear = "[0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00";
const day = `([0-9]{4}-(${anyMonth})|(${leapYear})-02-29)`;
const hourAndMinute = "([01][0-9]|2[0-3]):[0-5][0-9]";
const clock = `(${hourAndMinute}(:[0-5][0-9]([.][0-9]+)?)?|24:00(:00([.]0+)?)?)`;

/**
 * ISO text that names a real moment, so that a cast of it cannot fail. It has no backslash and no question mark,
 * which drivers would read as an escape and a parameter.
 */
export const momentPattern: string = `'^${day}([T ]${clock}(Z|[+-]${hourAndMinute})?)?$'`.replaceAll(
  "?",
  "{0,1}",
);

/** Writes "the value is before this moment", or "is not before it". */
type BoundWriterType = (sign: "<" | ">=", time: number) => TestType;

/** Compares as a `Date` does, to the millisecond, though the column may be finer. */
export function compareByBounds(sign: SignType, times: number[], bound: BoundWriterType): TestType {
  if (sign === "in") return anyOf(times.map((time) => allOf([bound(">=", time), bound("<", time + 1)])));
  if (sign === "not in") return allOf(times.map((time) => anyOf([bound("<", time), bound(">=", time + 1)])));
  const time = times[0] as number;
  if (sign === "<" || sign === ">=") return bound(sign, time);
  return bound(sign === "<=" ? "<" : ">=", time + 1);
}

/** The range in which a comparison can hold, for an index to search. */
export function narrowByBounds(sign: SignType, times: number[], bound: BoundWriterType): TestType {
  if (sign === "not in") return true;
  const sorted = times.toSorted((left, right) => left - right);
  return allOf([
    sign[0] === "<" || bound(">=", sorted[0] as number),
    sign[0] === ">" || bound("<", (sorted.at(-1) as number) + 1),
  ]);
}

/** ISO text for the years 1 to 9999, which every database reads. */
export function writeMoment(time: number): string | undefined {
  const date = new Date(time);
  const year = date.getUTCFullYear();
  return year >= 1 && year <= 9999 ? date.toISOString() : undefined;
}

/** A bound for ISO text. Its zone moves it by less than a day, so the day beyond holds for every spelling. */
export function writeDayBeyond(sign: "<" | ">=", time: number): string | undefined {
  return writeMoment(sign === "<" ? time + 2 * DAY : time - 2 * DAY)?.slice(0, 10);
}
