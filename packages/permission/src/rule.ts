import { isPlainObject } from "@bannock/common/objects";
import type { ConditionType } from "./conditions/types.js";
import { mistake } from "./exception.js";
import { labelSubject, type SubjectKindType } from "./subject.js";

/** One CASL rule. Builders, role tables, grants and stored policies all end as a list of these. */
export type RuleType = {
  action: string | string[];
  subject: SubjectKindType | SubjectKindType[];
  fields?: string | string[];
  conditions?: ConditionType;
  /** True for a deny. */
  inverted?: boolean;
  reason?: string;
};

const ruleKeys = ["action", "subject", "fields", "conditions", "inverted", "reason"];

/** A rule as its author would know it, such as `cannot("update", "Article")`. */
export function describeRule({ inverted, action, subject }: RuleType): string {
  return `${inverted ? "cannot" : "can"}("${action}", "${[subject].flat().map(labelSubject)}")`;
}

export function isOneOrMore(value: unknown, test: (item: unknown) => boolean): boolean {
  return test(value) || (Array.isArray(value) && value.length > 0 && value.every(test));
}

export function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

function isKind(value: unknown): boolean {
  return isName(value) || typeof value === "function";
}

/** A misspelt `conditions` or `inverted` would widen the rule. */
export function checkKeys(rule: RuleType): void {
  for (const key in rule) {
    if (!ruleKeys.includes(key)) throw mistake("E_PERMISSION_RULE", `A rule has no key "${key}"`);
  }
}

/** CASL would read a missing subject or a null condition as "everything". */
export function checkOutline(rule: RuleType): void {
  if (!isOneOrMore(rule?.action, isName) || !isOneOrMore(rule.subject, isKind)) {
    throw mistake("E_PERMISSION_RULE", 'A rule needs an action and a subject ("all" for any)');
  }
  if ("conditions" in rule && !isPlainObject(rule.conditions) && typeof rule.conditions !== "function") {
    throw mistake("E_PERMISSION_RULE", "The condition is undefined, or not an object or a function");
  }
}

export function isConditional({ conditions }: Pick<RuleType, "conditions">): boolean {
  if (!conditions) return false;
  return typeof conditions === "function" || Object.keys(conditions).length > 0;
}
