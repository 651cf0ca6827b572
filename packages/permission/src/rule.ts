import type { ConditionType } from "./conditions/types.js";
import { validateCondition } from "./conditions/validate.js";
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
  return Array.isArray(value) ? value.length > 0 && value.every(test) : test(value);
}

function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

function isKind(value: unknown): boolean {
  return isName(value) || typeof value === "function";
}

function isField(value: unknown): boolean {
  return isName(value) && (!value.includes("*") || /^!?((\*|[^.*]+)\.)*(\*\*?|[^.*]+)$/.test(value));
}

/** Throws unless `rule` is well formed. CASL would read a missing subject or condition as "everything". */
export function validateRule(rule: RuleType): RuleType {
  if (!isOneOrMore(rule?.action, isName) || !isOneOrMore(rule.subject, isKind)) {
    fail("RULE", "A rule needs an action and a subject");
  }
  try {
    if (rule.fields !== undefined && !isOneOrMore(rule.fields, isField)) {
      fail("RULE", "Fields must be one or more paths, with * only as a whole segment");
    }
    if ("conditions" in rule) validateCondition(rule.conditions);
  } catch (error) {
    fail("RULE", `${(error as Error).message}, in ${describeRule(rule)}`);
  }
  return rule;
}

export function isConditional({ conditions }: Pick<RuleType, "conditions">): boolean {
  return !!conditions && (typeof conditions === "function" || Object.keys(conditions).length > 0);
}
