import { Ability } from "@casl/ability";
import { matches } from "./conditions/match.js";
import { fail } from "./exception.js";
import { bearsOn, coversField } from "./fields.js";
import { isConditional, type RuleType } from "./rule.js";
import { kindOf, labelOf, type SubjectClassType, type SubjectKindType } from "./subject.js";

/** The part of CASL that is used, without its generics. */
type IndexedRuleType = {
  origin: RuleType;
  priority: number;
  inverted: boolean;
  fields: string[] | undefined;
  matchesConditions(record: unknown): boolean;
};
type AbilityType = { possibleRulesFor(action: string, type: SubjectKindType): readonly IndexedRuleType[] };

// CASL's own matchers let a deny miss: on `$or`, on 1 against true, on a field inside a denied one.
const matchers = {
  conditionsMatcher: (condition: unknown) => (record: unknown) => matches(condition, record),
  fieldMatcher: (patterns: string[]) => (field: string) => coversField(patterns, field),
};

function isClass(type: unknown): type is SubjectClassType {
  return typeof type === "function";
}

/** Finds the rules that bear on a question, and the one that decides it. */
export class RuleIndex {
  readonly #rules: RuleType[];
  readonly #ability: AbilityType;
  readonly #hasClasses: boolean;

  constructor(rules: RuleType[]) {
    this.#rules = rules;
    this.#ability = new Ability(rules as never, matchers as never) as unknown as AbilityType;
    this.#hasClasses = rules.some(({ subject }) =>
      Array.isArray(subject) ? subject.some(isClass) : isClass(subject),
    );
  }

  /** The rules for an action and a type, strongest first. */
  rulesFor(action: string, type: SubjectKindType): readonly IndexedRuleType[] {
    if (typeof action !== "string" || !action) fail("RULE", "A question needs an action");
    if (!this.#hasClasses && !isClass(type)) return this.#ability.possibleRulesFor(action, type);
    const rules = this.#aliasesOf(type).flatMap((alias) => this.#ability.possibleRulesFor(action, alias));
    return [...new Set(rules)].sort((left, right) => left.priority - right.priority);
  }

  /**
   * The rule that decides. For a bare type, a conditional deny decides, as some record may meet it;
   * with `forSome`, a conditional allow does instead.
   */
  decide(action: string, target: unknown, field?: string, forSome = false): RuleType | undefined {
    const type = kindOf(target);
    if (field !== undefined && typeof field !== "string") fail("RULE", "A field must be a string");
    for (const rule of this.rulesFor(action, type)) {
      if (!bearsOn(rule, field)) continue;
      const decides =
        type === target
          ? rule.inverted !== forSome || !isConditional(rule.origin)
          : rule.matchesConditions(target);
      if (decides) return rule.origin;
    }
    return undefined;
  }

  /** Each way in which rules may refer to a type: its class, the classes above it, and their `modelName`s. */
  #aliasesOf(type: SubjectKindType): SubjectKindType[] {
    const mentioned = this.#rules.flatMap((rule) => rule.subject);
    const aliases: SubjectKindType[] = [type];
    for (let at: unknown = type; isClass(at); at = Object.getPrototypeOf(at))
      aliases.push(at, at.modelName ?? at);
    aliases.push(
      ...mentioned.filter((other) => isClass(other) && aliases.includes(other.modelName ?? other)),
    );
    // A class with no `modelName` cannot be matched to a name, so a deny under the other spelling would miss.
    const isUnknown = isClass(type) && !type.modelName && !mentioned.some((other) => aliases.includes(other));
    const doubt = mentioned.find(
      (other) =>
        other !== "all" &&
        isClass(other) !== isClass(type) &&
        !aliases.includes(other) &&
        (isUnknown || labelOf(other) === labelOf(type)),
    );
    if (doubt) {
      fail(
        "SUBJECT",
        `Class ${labelOf(isClass(type) ? type : doubt)} needs a static modelName to be matched to names`,
      );
    }
    return aliases;
  }
}
