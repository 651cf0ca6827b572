// Two ways to find the rules for an action and a type, strongest first: looking at each, or CASL's index.
import { Ability } from "@casl/ability";
import { listAliases } from "./aliases.js";
import { matches } from "./conditions/match.js";
import type { RuleType } from "./rule.js";
import { type FindRulesType, scanRules } from "./rule-index.js";
import { isClass, type SubjectKindType } from "./subject.js";

/** The part of CASL that is used, without its generics. The lower `priority` is the stronger. */
type AbilityType = {
  possibleRulesFor(action: string, type: SubjectKindType): readonly { origin: RuleType; priority: number }[];
};

// CASL finds the rules and `RuleIndex` matches them, since CASL's matchers let a deny miss: on `$or`, on 1 against
// true, on a field inside a denied one. It insists on being given some all the same.
const matchers = { conditionsMatcher: matches, fieldMatcher: matches };

/** So few rules are looked at faster than they are looked up. */
const FEW_RULES = 16;

/** Indexing costs more than most requests' questions, so it waits until this many rules have been looked at. */
const SCANNED_BEFORE_INDEXING = 1000;

function namesClasses(rules: RuleType[]): boolean {
  for (const { subject } of rules) {
    if (typeof subject === "string") continue;
    if (isClass(subject) || subject.some(isClass)) return true;
  }
  return false;
}

export function createRuleFinder(rules: RuleType[]): FindRulesType {
  const hasClasses = namesClasses(rules);
  let ability: AbilityType | undefined;
  let scanned = 0;
  return (action, type) => {
    const isByName = !hasClasses && typeof type === "string";
    if (isByName && (rules.length <= FEW_RULES || scanned < SCANNED_BEFORE_INDEXING)) {
      scanned += rules.length;
      return scanRules(rules, action, [type]);
    }
    ability ??= new Ability(rules as never, matchers as never) as unknown as AbilityType;
    const indexed = ability;
    if (isByName) return indexed.possibleRulesFor(action, type).map(({ origin }) => origin);
    return listAliases(type, rules)
      .flatMap((alias) => indexed.possibleRulesFor(action, alias))
      .sort((left, right) => left.priority - right.priority)
      .map(({ origin }) => origin);
  };
}
