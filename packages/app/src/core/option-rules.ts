import { isObject } from "@bannock/common/objects";
import { isBoolean, isFunction, isText, isWhole, type RuleType } from "@bannock/common/options";

export const flag: RuleType = [isBoolean, "true or false"];
export const callback: RuleType = [isFunction, "a function"];
export const bytes: RuleType = [isWhole, "a number of bytes"];
export const seconds: RuleType = [(value) => Number.isFinite(value) && (value as number) >= 0, "seconds"];

export function isPath(path: unknown): boolean {
  return isText(path) && path.startsWith("/");
}

export function hasMethods(...names: string[]): RuleType[0] {
  return (value) => isObject(value) && names.every((name) => isFunction(value[name]));
}
