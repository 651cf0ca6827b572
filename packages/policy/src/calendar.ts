// The calendar attributes have few possible values, so a test that can never hold is found where it is written.
import { isPlainObject } from "@bannock/common/objects";
import { matches } from "@bannock/permission/internal";
import { invalid } from "./exception.js";

/** These compare as text, by which every time of day is before "9:00". */
const textForms = new Map([
  ["environment.clock", { form: /^\d\d:\d\d$/, example: "09:30" }],
  ["environment.date", { form: /^\d{4}-\d\d-\d\d$/, example: "2026-01-14" }],
]);

export function checkCalendarText(path: string, operand: unknown, at: string): void {
  const calendar = textForms.get(path);
  if (calendar && [operand].flat().some((item) => typeof item === "string" && !calendar.form.test(item))) {
    throw invalid(at, `it must have the form "${calendar.example}"`);
  }
}

function countUp<Value>(length: number, make: (index: number) => Value): Value[] {
  return Array.from({ length }, (_, index) => make(index));
}

function formatClock(minutes: number): string {
  return new Date(minutes * 60_000).toISOString().slice(11, 16);
}

const ranges = new Map<string, { values: unknown[]; described: string }>([
  ["environment.weekday", { values: countUp(7, (day) => day + 1), described: "1 (Monday) to 7 (Sunday)" }],
  ["environment.hour", { values: countUp(24, (hour) => hour), described: "0 to 23" }],
  ["environment.clock", { values: countUp(1440, formatClock), described: '"00:00" to "23:59"' }],
]);

function isRealDate(text: string): boolean {
  const date = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

function holdsAt(operators: Record<string, unknown>, value: unknown): boolean {
  try {
    return matches(operators, value);
  } catch {
    return false;
  }
}

/** Why a test names a value that its calendar attribute never has, if it does. */
export function findImpossibleValue(path: string, operators: Record<string, unknown>): string | undefined {
  const { $eq, $ne, $in, $nin } = operators;
  const named = [$eq, $ne, $in, $nin].flat().filter((value) => value != null && !isPlainObject(value));
  if (path === "environment.date") {
    const unreal = named.find((value) => typeof value === "string" && !isRealDate(value));
    return unreal === undefined ? undefined : `there is no date ${unreal}`;
  }
  const range = ranges.get(path);
  if (!range || named.every((value) => range.values.includes(value))) return undefined;
  return `${path} is from ${range.described}`;
}

/** Why a test on a calendar attribute never holds, if so. */
export function findEmptyRange(path: string, operators: Record<string, unknown>): string | undefined {
  const range = ranges.get(path);
  const hasReference = Object.values(operators).flat().some(isPlainObject);
  if (!range || hasReference || range.values.some((value) => holdsAt(operators, value))) return undefined;
  // Sunday as 0 is refused as an impossible value, and is still understood in a stored policy.
  if (path === "environment.weekday" && findImpossibleValue(path, operators) && holdsAt(operators, 0)) {
    return undefined;
  }
  return `it never holds, as ${path} is from ${range.described}. Write a span that wraps around as an $or of two`;
}
