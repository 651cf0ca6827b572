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
  const write = (inverted: boolean, parts: unknown[]): IRuleHandle => {
    const rule = { action: parts[0], subject: parts[1], inverted } as RuleType;
    const third = parts[2];
    // Counting arguments makes `user && { ... }` an error for a guest, instead of a rule with no condition.
    if (parts.length > 3 || typeof third === "string" || Array.isArray(third)) {
      rule.fields = third as string[];
      if (parts.length > 3) rule.conditions = parts[3] as ConditionType;
    } else if (parts.length > 2) rule.conditions = third as ConditionType;
    append(validateRule(rule));
    return new RuleHandle(rule);
  };
  return {
    can: (...parts: unknown[]) => write(false, parts),
    cannot: (...parts: unknown[]) => write(true, parts),
    add(rules): void {
      if (!Array.isArray(rules)) fail("RULE", "add() takes a list of rules. Is an await missing?");
      for (const rule of rules) append(validateRule(checkKeys(rule)));
    },
  };
}
