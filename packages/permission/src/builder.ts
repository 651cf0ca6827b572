import type { ConditionType } from "./conditions/types.js";
import { fail } from "./exception.js";
import type { ActionType, FieldPatternType, KindType, RecordType, ResourcesType } from "./resources.js";
import { checkKeys, type RuleType, validateRule } from "./rule.js";

type OneOrMoreType<Item> = Item | readonly Item[];

interface IRuleHandle {
  /** Says why. A refusal by this rule shows it to the user. */
  because(reason: string): this;
}

interface IRuleWriter<Resources> {
  <const Kind extends KindType<Resources>>(
    action: NoInfer<OneOrMoreType<ActionType<Resources, Kind>>>,
    subject: OneOrMoreType<Kind>,
    condition?: ConditionType<RecordType<Resources, Kind>>,
  ): IRuleHandle;
  <const Kind extends KindType<Resources>>(
    action: NoInfer<OneOrMoreType<ActionType<Resources, Kind>>>,
    subject: OneOrMoreType<Kind>,
    fields: NoInfer<OneOrMoreType<FieldPatternType<Resources, Kind>>>,
    condition?: ConditionType<RecordType<Resources, Kind>>,
  ): IRuleHandle;
}

/** `this.ability` in a permission class. */
export interface IAbilityBuilder<Resources extends ResourcesType = string> {
  can: IRuleWriter<Resources>;
  cannot: IRuleWriter<Resources>;
  /** Appends rules from a role table, from grants or from stored policies. */
  add(rules: readonly RuleType[]): void;
}

class RuleHandle implements IRuleHandle {
  readonly #rule: RuleType;

  constructor(rule: RuleType) {
    this.#rule = rule;
  }

  because(reason: string): this {
    this.#rule.reason = reason;
    return this;
  }
}

/** A builder that validates each rule and hands it to `append`. */
export function createBuilder<Resources extends ResourcesType>(
  append: (rule: RuleType) => void,
): IAbilityBuilder<Resources> {
  const writer =
    (inverted: boolean) =>
    (action: unknown, subject: unknown, ...rest: unknown[]): IRuleHandle => {
      const rule = { action, subject, inverted } as RuleType;
      const first = rest[0];
      // Counting arguments makes `user && { ... }` an error for a guest, instead of a rule with no condition.
      if (rest.length > 1 || typeof first === "string" || Array.isArray(first)) {
        rule.fields = first as string[];
        if (rest.length > 1) rule.conditions = rest[1] as ConditionType;
      } else if (rest.length > 0) rule.conditions = first as ConditionType;
      append(validateRule(rule));
      return new RuleHandle(rule);
    };
  return {
    can: writer(false),
    cannot: writer(true),
    add(rules): void {
      if (!Array.isArray(rules)) fail("RULE", "add() takes a list of rules. Is an await missing?");
      for (const rule of rules) append(validateRule(checkKeys(rule)));
    },
  };
}
