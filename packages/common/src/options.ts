import { isObject } from "./objects.js";

/** A test for an option's value, and what to write instead when it fails. */
export type RuleType = readonly [accepts: (value: unknown) => boolean, expected: string];

export const isText = (value: unknown): value is string => typeof value === "string" && value !== "";
export const isBoolean = (value: unknown): boolean => typeof value === "boolean";
export const isFunction = (value: unknown): boolean => typeof value === "function";
export const isPositive = (value: unknown): boolean => Number.isFinite(value) && (value as number) > 0;
export const isWhole = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 0;

export function listOf(accepts: RuleType[0]): RuleType[0] {
  return (value) => Array.isArray(value) && value.every((item) => accepts(item));
}

export function recordOf(accepts: RuleType[0]): RuleType[0] {
  return (value) => isObject(value) && Object.values(value).every((item) => accepts(item));
}

/** An object with these keys and no others. A key that ends in `?` may be left out. */
export function shaped(shape: Record<string, RuleType[0]>): RuleType[0] {
  return (value) =>
    isObject(value) &&
    Object.keys(value).every((key) => Object.hasOwn(shape, key) || Object.hasOwn(shape, `${key}?`)) &&
    Object.entries(shape).every(([key, accepts]) => {
      const given = value[key.replace("?", "")];
      return (key.endsWith("?") && given === undefined) || accepts(given);
    });
}

export function either(...tests: RuleType[0][]): RuleType[0] {
  return (value) => tests.some((accepts) => accepts(value));
}

/** What is wrong with the first bad entry of `options`. An undefined value counts as absent. */
export function faultOf(options: object, rules: Record<string, RuleType>, noun: string): string | undefined {
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, key)) {
      return `"${key}" is not ${noun}. These are: ${Object.keys(rules).join(", ")}`;
    }
    const [accepts, expected] = rules[key] as RuleType;
    if (value !== undefined && !accepts(value)) return `${key} must be ${expected}`;
  }
  return undefined;
}
