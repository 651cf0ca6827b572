import { Ability } from "@casl/ability";
import { matches } from "./conditions/match.js";
import { mistake } from "./exception.js";
import { bearsOn } from "./fields.js";
import { isConditional, type RuleType } from "./rule.js";
import { kindOf, type SubjectKindType } from "./subject.js";

/** The part of CASL that is used, without its generics. The lower `priority` is the stronger. */
type AbilityType = {
  possibleRulesFor(action: string, type: SubjectKindType): readonly { origin: RuleType; priority: number }[];
};

/** Gives each way in which the rules may refer to a type. */
type ListAliasesType = (type: SubjectKindType, rules: RuleType[]) => SubjectKindType[];

// CASL finds the rules and `decide` matches them, since CASL's matchers let a deny miss: on `$or`, on 1 against
// true, on a field inside a denied one. It insists on being given some all the same.
const matchers = { conditionsMatcher: matches, fieldMatcher: matches };

/** Indexing costs more than most requests' questions, so it waits until this many rules have been looked at. */
const SCANNED_BEFORE_INDEXING = 1000;

function lists(given: unknown, name: unknown, wildcard: string): boolean {
  if (typeof given === "string") return given === name || given === wildcard;
  return (given as unknown[]).includes(name) || (given as unknown[]).includes(wildcard);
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
  readonly #listAliases: ListAliasesType;
  readonly #hasClasses: boolean;
  #ability: AbilityType | undefined;
  #scanned = 0;
  /** A list, or the fields of a record, asks about one action and type again and again. */
  #last: { action: string; type: SubjectKindType; rules: readonly RuleType[] } | undefined;

  constructor(rules: RuleType[], listAliases: ListAliasesType, hasClasses = false) {
    this.rules = rules;
    this.#listAliases = listAliases;
    this.#hasClasses = hasClasses;
  }

  /** The rules for an action and a type, strongest first. */
  findRules(action: string, type: SubjectKindType): readonly RuleType[] {
    const last = this.#last;
    if (last && last.action === action && last.type === type) return last.rules;
    if (typeof action !== "string" || !action)
      throw mistake("E_PERMISSION_RULE", "A question needs an action");
    const isByName = !this.#hasClasses && typeof type === "string";
    const isWorthScanning = isByName && (this.#scanned < SCANNED_BEFORE_INDEXING || this.rules.length <= 16);
    const rules = isWorthScanning ? this.#scan(action, type) : this.#lookUp(action, type, isByName);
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

  #scan(action: string, type: string): RuleType[] {
    const found: RuleType[] = [];
    for (let index = this.rules.length - 1; index >= 0; index--) {
      const rule = this.rules[index] as RuleType;
      if (lists(rule.action, action, "manage") && lists(rule.subject, type, "all")) found.push(rule);
    }
    this.#scanned += this.rules.length;
    return found;
  }

  #lookUp(action: string, type: SubjectKindType, isByName: boolean): RuleType[] {
    this.#ability ??= new Ability(this.rules as never, matchers as never) as unknown as AbilityType;
    const ability = this.#ability;
    if (isByName) return ability.possibleRulesFor(action, type).map(({ origin }) => origin);
    return this.#listAliases(type, this.rules)
      .flatMap((alias) => ability.possibleRulesFor(action, alias))
      .sort((left, right) => left.priority - right.priority)
      .map(({ origin }) => origin);
  }
}
