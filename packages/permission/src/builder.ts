import type { ConditionType } from "./conditions/types.js";
import { mistake } from "./exception.js";
import type { ActionType, FieldPatternType, KindType, RecordType, ResourcesType } from "./resources.js";
import { checkKeys, type RuleType } from "./rule.js";
import { validateRule } from "./validate-rule.js";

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

/** A rule as CASL types it. Its subject is optional there, and is checked when the rule is added. */
type CaslRuleType = {
  action: OneOrMoreType<string>;
  subject?: unknown;
  fields?: OneOrMoreType<string> | undefined;
  conditions?: unknown;
  inverted?: boolean | undefined;
  reason?: string | undefined;
};

/** `this.ability` in a permission class. */
export interface IAbilityBuilder<Resources extends ResourcesType = string> {
  can: IRuleWriter<Resources>;
  cannot: IRuleWriter<Resources>;
  /** Appends rules from a role table, from grants, from stored policies or from CASL. */
  add(rules: readonly RuleType[]): void;
  add(rules: readonly CaslRuleType[]): void;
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

/** `rest` is what follows the subject: fields, a condition, both or neither. */
function composeRule(inverted: boolean, action: unknown, subject: unknown, rest: unknown[]): RuleType {
  const first = rest[0];
  // Counting arguments makes `user && { ... }` an error for a guest, instead of a rule with no condition.
  if (rest.length === 0) return { action, subject, inverted } as RuleType;
  if (rest.length > 1) return { action, subject, inverted, fields: first, conditions: rest[1] } as RuleType;
  if (typeof first === "string" || Array.isArray(first)) {
    return { action, subject, inverted, fields: first } as RuleType;
  }
  return { action, subject, inverted, conditions: first } as RuleType;
}

/** A builder that validates each rule and hands it to `append`. Its functions need no `this`. */
export function createBuilder<Resources extends ResourcesType>(
  append: (rule: RuleType) => void,
): IAbilityBuilder<Resources> {
  const write = (rule: RuleType): IRuleHandle => {
    validateRule(rule);
    append(rule);
    return new RuleHandle(rule);
  };
  return {
    can: (action: unknown, subject: unknown, ...rest: unknown[]) =>
      write(composeRule(false, action, subject, rest)),
    cannot: (action: unknown, subject: unknown, ...rest: unknown[]) =>
      write(composeRule(true, action, subject, rest)),
    add(rules: readonly unknown[]): void {
      if (!Array.isArray(rules)) {
        throw mistake("E_PERMISSION_RULE", "add() takes a list of rules. Is an await missing?");
      }
      for (const rule of rules) {
        checkKeys(rule);
        write(rule);
      }
    },
  };
}
