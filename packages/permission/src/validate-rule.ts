import { findDeadPart } from "./binding.js";
import { validateCondition } from "./conditions/validate.js";
import { mistake } from "./exception.js";
import { checkOutline, describeRule, isName, isOneOrMore, type RuleType } from "./rule.js";

function isField(value: unknown): boolean {
  return isName(value) && (!value.includes("*") || /^([^*]+\.)?\*\*?$/.test(value));
}

export function isFieldList(fields: unknown): boolean {
  return isOneOrMore(fields, isField);
}

/** Throws, naming the rule, unless it is well formed and can bind. */
export function validateRule(rule: RuleType): void {
  try {
    checkOutline(rule);
    if (rule.fields !== undefined && !isFieldList(rule.fields)) {
      throw new Error("Fields must be one or more paths, with * only at the end");
    }
    if (typeof rule.inverted === "string") throw new Error("inverted must be true or false, not text");
    if (rule.conditions) validateCondition(rule.conditions);
    const cause = findDeadPart(rule);
    if (cause) throw new Error(`The rule can never bind: ${cause}`);
  } catch (error) {
    throw mistake("E_PERMISSION_RULE", `${(error as Error).message}, in ${describeRule(rule ?? {})}`);
  }
}
