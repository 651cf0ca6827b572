import { matches } from "./conditions/match.js";
import { mistake } from "./exception.js";
import { bearsOn } from "./fields.js";
import { isConditional, type RuleType } from "./rule.js";
import { kindOf, type SubjectKindType } from "./subject.js";

/** Gives the rules for an action and a type, strongest first. */
export type FindRulesType = (action: string, type: SubjectKindType) => readonly RuleType[];

function lists(given: unknown, name: unknown, wildcard: string): boolean {
  if (typeof given === "string") return given === name || given === wildcard;
  return Array.isArray(given) && (given.includes(name) || given.includes(wildcard));
}

function listsAny(subject: unknown, names: string[]): boolean {
  for (let index = 0; index < names.length; index++) {
    if (lists(subject, names[index], "all")) return true;
  }
  return false;
}

/** Looks at each rule. `names` are those of one type. */
export function scanRules(rules: RuleType[], action: string, names: string[]): RuleType[] {
  const found: RuleType[] = [];
  for (let index = rules.length - 1; index >= 0; index--) {
    const rule = rules[index] as RuleType;
    if (lists(rule.action, action, "manage") && listsAny(rule.subject, names)) found.push(rule);
  }
  return found;
}

/** The rule that decides about one record. `rules` are strongest first. */
export function decideRecord(
  rules: readonly RuleType[],
  record: unknown,
  field?: string,
): RuleType | undefined {
  for (const rule of rules) {
    if (bearsOn(rule, field) && (!rule.conditions || matches(rule.conditions, record))) return rule;
  }
  return undefined;
}

export function allows(rule: RuleType | undefined): boolean {
  return rule !== undefined && !rule.inverted;
}

/** Finds the rules that bear on a question, and the one that decides it. */
export class RuleIndex {
  /** Weakest first. */
  readonly rules: RuleType[];
  readonly #find: FindRulesType;
  /** A list, or the fields of a record, asks about one action and type again and again. */
  #last: { action: string; type: SubjectKindType; rules: readonly RuleType[] } | undefined;

  constructor(rules: RuleType[], find: FindRulesType) {
    this.rules = rules;
    this.#find = find;
  }

  /** The rules for an action and a type, strongest first. */
  findRules(action: string, type: SubjectKindType): readonly RuleType[] {
    const last = this.#last;
    if (last && last.action === action && last.type === type) return last.rules;
    if (typeof action !== "string" || !action) {
      throw mistake("E_PERMISSION_RULE", "A question needs an action");
    }
    const rules = this.#find(action, type);
    this.#last = { action, type, rules };
    return rules;
  }

  /**
   * The rule that decides. For a bare type, a conditional deny decides, as some record may meet it;
   * with `forSome`, a conditional allow does instead.
   */
  decide(action: string, target: unknown, field?: string, forSome = false): RuleType | undefined {
    const type = kindOf(target);
    if (field !== undefined && typeof field !== "string") {
      throw mistake("E_PERMISSION_RULE", "A field must be a string");
    }
    const rules = this.findRules(action, type);
    if (type !== target) return decideRecord(rules, target, field);
    return rules.find((rule) => bearsOn(rule, field) && (!isConditional(rule) || allows(rule) === forSome));
  }
}
