import type { ConditionType } from "./conditions/types.js";
import { validateCondition } from "./conditions/validate.js";
import { isPlain } from "./conditions/values.js";
import { fail } from "./exception.js";
import { labelOf, type SubjectKindType } from "./subject.js";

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

/** A rule as its author would know it, such as `cannot("update", "Article")`. */
export function describeRule({ inverted, action, subject }: RuleType): string {
  return `${inverted ? "cannot" : "can"}("${action}", "${[subject].flat().map(labelOf)}")`;
}

function isOneOrMore(value: unknown, test: (item: unknown) => boolean): boolean {
  return test(value) || (Array.isArray(value) && value.length > 0 && value.every(test));
}

function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

function isKind(value: unknown): boolean {
  return isName(value) || typeof value === "function";
}

function isField(value: unknown): boolean {
  return isName(value) && (!value.includes("*") || /^([^*]+\.)?\*\*?$/.test(value));
}

/** A misspelt `conditions` or `inverted` would widen the rule. */
export function checkKeys(rule: RuleType): RuleType {
  for (const key in rule) {
    if (!/^(action|subject|fields|conditions|inverted|reason)$/.test(key))
      fail("RULE", `A rule has no key "${key}"`);
  }
  return rule;
}

/** CASL would read a missing subject or a null condition as "everything". */
export function checkOutline(rule: RuleType): RuleType {
  if (!isOneOrMore(rule?.action, isName) || !isOneOrMore(rule.subject, isKind)) {
    fail("RULE", "A rule needs an action and a subject");
  }
  return "conditions" in rule && !isPlain(rule.conditions) && typeof rule.conditions !== "function"
    ? fail("RULE", "The condition is undefined, or not an object or a function")
    : rule;
}

export function validateRule(rule: RuleType): RuleType {
  try {
    checkOutline(rule);
    if (rule.fields !== undefined && !isOneOrMore(rule.fields, isField)) {
      fail("RULE", "Fields must be one or more paths, with * only at the end");
    }
    if (rule.conditions) validateCondition(rule.conditions);
  } catch (error) {
    fail("RULE", `${(error as Error).message}, in ${describeRule(rule ?? {})}`);
  }
  return rule;
}

export function isConditional({ conditions }: Pick<RuleType, "conditions">): boolean {
  return !!conditions && (typeof conditions === "function" || Object.keys(conditions).length > 0);
}
