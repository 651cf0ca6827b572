import { Ability } from "@casl/ability";
import { matches } from "./conditions/match.js";
import { fail } from "./exception.js";
import { bearsOn } from "./fields.js";
import { isConditional, type RuleType } from "./rule.js";
import { kindOf, type SubjectKindType } from "./subject.js";

/** The part of CASL that is used, without its generics. */
type IndexedRuleType = { origin: RuleType; priority: number };
type AbilityType = { possibleRulesFor(action: string, type: SubjectKindType): readonly IndexedRuleType[] };

/** Gives each way in which the rules may refer to a type. */
type AliasesOfType = (type: SubjectKindType, rules: RuleType[]) => SubjectKindType[];

// CASL finds the rules and `decide` matches them, since CASL's matchers let a deny miss: on `$or`, on 1 against
// true, on a field inside a denied one. It insists on being given some all the same.
const matchers = { conditionsMatcher: matches, fieldMatcher: matches };

function lists(given: unknown, name: unknown, wildcard: string): boolean {
  return Array.isArray(given)
    ? given.includes(name) || given.includes(wildcard)
    : given === name || given === wildcard;
}

/** Finds the rules that bear on a question, and the one that decides it. */
export class RuleIndex {
  readonly rules: RuleType[];
  readonly #aliasesOf: AliasesOfType;
  readonly #hasClasses: boolean;
  #ability: AbilityType | undefined;
  #questions = 0;

  constructor(rules: RuleType[], aliasesOf: AliasesOfType, hasClasses = false) {
    this.rules = rules;
    this.#aliasesOf = aliasesOf;
    this.#hasClasses = hasClasses;
  }

  /** The rules for an action and a type, strongest first. */
  rulesFor(action: string, type: SubjectKindType): readonly { origin: RuleType }[] {
    if (typeof action !== "string" || !action) fail("RULE", "A question needs an action");
    const isByName = !this.#hasClasses && typeof type === "string";
    // Most requests ask once or twice, and indexing every rule would be most of their cost.
    if (isByName && !this.#ability && this.#questions++ < 2) {
      const found = [];
      for (let index = this.rules.length; index--; ) {
        const origin = this.rules[index] as RuleType;
        if (lists(origin.action, action, "manage") && lists(origin.subject, type, "all"))
          found.push({ origin });
      }
      return found;
    }
    this.#ability ??= new Ability(this.rules as never, matchers as never) as unknown as AbilityType;
    const ability = this.#ability;
    if (isByName) return ability.possibleRulesFor(action, type);
    return this.#aliasesOf(type, this.rules)
      .flatMap((alias) => ability.possibleRulesFor(action, alias))
      .sort((left, right) => left.priority - right.priority);
  }

  /**
   * The rule that decides. For a bare type, a conditional deny decides, as some record may meet it;
   * with `forSome`, a conditional allow does instead.
   */
  decide(action: string, target: unknown, field?: string, forSome = false): RuleType | undefined {
    const type = kindOf(target);
    if (field !== undefined && typeof field !== "string") fail("RULE", "A field must be a string");
    for (const { origin: rule } of this.rulesFor(action, type)) {
      if (!bearsOn(rule, field)) continue;
      const decides =
        type === target
          ? !!rule.inverted !== forSome || !isConditional(rule)
          : !rule.conditions || matches(rule.conditions, target);
      if (decides) return rule;
    }
    return undefined;
  }
}
