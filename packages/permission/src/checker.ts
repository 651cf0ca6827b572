import { isObjectOrList } from "@bannock/common/objects";
import { listJsonAliases } from "./aliases.js";
import { mistake, PermissionException } from "./exception.js";
import { listNamedFields } from "./fields.js";
import { decodeRules } from "./json.js";
import { type FieldRulesType, findRefusedChanges, listFields, pickFields } from "./record-fields.js";
import type { ResourcesType } from "./resources.js";
import type { RuleType } from "./rule.js";
import { allows, RuleIndex, scanRules } from "./rule-index.js";
import { isRecord, kindOf } from "./subject.js";
import type { ExplanationType, IPermission } from "./types.js";

type QuestionType = readonly [action: string, target: unknown, field?: string];

/** For so few, making a `Set` takes longer than searching. */
const FEW_RULES = 16;

function withoutRepeats(rules: readonly RuleType[]): RuleType[] {
  if (rules.length > FEW_RULES) return [...new Set(rules)];
  return rules.filter((rule, index) => rules.indexOf(rule) === index);
}

/** Answers the questions of `IPermission`, which documents them and gives them their types. */
export class Checker {
  readonly #getIndex: () => RuleIndex;

  constructor(getIndex: () => RuleIndex) {
    this.#getIndex = getIndex;
  }

  can(action: string, target: unknown, field?: string): boolean {
    return allows(this.#getIndex().decide(action, target, field));
  }

  cannot(action: string, target: unknown, field?: string): boolean {
    return !this.can(action, target, field);
  }

  canSome(action: string, target: unknown, field?: string): boolean {
    return allows(this.#getIndex().decide(action, target, field, true));
  }

  canAll(checks: QuestionType[]): boolean {
    return this.#answerEach(checks).every(Boolean);
  }

  canAny(checks: QuestionType[]): boolean {
    return this.#answerEach(checks).some(Boolean);
  }

  explain(action: string, target: unknown, field?: string): ExplanationType {
    const rule = this.#getIndex().decide(action, target, field);
    return { allowed: allows(rule), rule: rule ?? null, reason: rule?.reason };
  }

  ensure(action: string, target: unknown, field?: string): void {
    const rule = this.#getIndex().decide(action, target, field);
    if (allows(rule)) return;
    throw new PermissionException(rule?.reason || "You are not allowed to do this", {
      status: 403,
      code: rule?.reason ? "E_PERMISSION_DENIED" : "E_FORBIDDEN",
    });
  }

  ensureFields(action: string, target: unknown, changes: object): void {
    // A promise of the changes has no keys, so none would be refused.
    if (!isObjectOrList(changes) || !(isRecord(changes) || Symbol.iterator in changes)) {
      throw mistake("E_PERMISSION_RULE", "ensureFields needs the changes, as an object or a list of fields");
    }
    const fields = findRefusedChanges(changes, this.#readFieldRules(action, target));
    if (fields.length > 0) {
      const reason = fields.map((field) => this.explain(action, target, field).reason).find(Boolean);
      const message = `You may not ${action} ${fields.join(", ")}${reason ? `: ${reason}` : ""}`;
      throw new PermissionException(message, { status: 403, code: "E_FIELD_FORBIDDEN", data: { fields } });
    }
    this.ensure(action, target);
  }

  permittedFields(action: string, target: unknown, fields?: readonly string[]): string[] {
    const rules = this.#readFieldRules(action, target);
    if (fields) return [...fields].filter(rules.allows);
    // No rule names the empty field, so only a rule for all fields allows it.
    if (!isObjectOrList(target) && rules.allows("")) {
      throw mistake(
        "E_PERMISSION_SUBJECT",
        "permittedFields needs a record or a list of fields, as no rule lists them all",
      );
    }
    const keys = isObjectOrList(target) ? listFields(target, rules.allows).keys : [];
    const named = rules.named.filter((field) => !field.includes("*"));
    return [...new Set([...keys, ...named])].filter(rules.allows);
  }

  pick(first: unknown, second?: unknown): object {
    const [record, action = "read"] = typeof first === "string" ? [second, first] : [first, second];
    if (!isObjectOrList(record)) throw mistake("E_PERMISSION_SUBJECT", "pick needs a record");
    return pickFields(record, this.#readFieldRules(action as string, record));
  }

  rulesFor(action: string, target: unknown): RuleType[] {
    return withoutRepeats(this.#getIndex().findRules(action, kindOf(target)));
  }

  #answerEach(checks: QuestionType[]): boolean[] {
    const index = this.#getIndex();
    return checks.map((check) => {
      if (!Array.isArray(check)) {
        throw mistake("E_PERMISSION_RULE", "Checks are a list of [action, subject, field?]");
      }
      return allows(index.decide(check[0], check[1], check[2]));
    });
  }

  #readFieldRules(action: string, target: unknown): FieldRulesType {
    return {
      allows: (path) => this.can(action, target, path),
      named: listNamedFields(this.rulesFor(action, target)),
    };
  }
}

/**
 * Rebuilds a permission from `toJSON()`'s value, or from its text. It needs none of the server's code.
 *
 * @example
 * const permission = permissionFromJSON(await (await fetch("/api/rules")).json());
 * permission.can("update", subject("Article", article));
 */
export function permissionFromJSON<Resources extends ResourcesType = string>(
  json: unknown,
): IPermission<Resources> {
  const { rules, source } = decodeRules(json);
  // CASL's index would nearly double what a browser loads.
  const index = new RuleIndex(rules, (action, type) =>
    scanRules(rules, action, listJsonAliases(type, rules)),
  );
  return Object.assign(new Checker(() => index), {
    toJSON: () => source,
  }) as unknown as IPermission<Resources>;
}
