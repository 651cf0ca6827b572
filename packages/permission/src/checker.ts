import { namesOf } from "./aliases.js";
import { isPlain } from "./conditions/values.js";
import { fail, PermissionException } from "./exception.js";
import { fieldsNamedBy, splitsField } from "./fields.js";
import { decodeRules } from "./json.js";
import type { ResourcesType } from "./resources.js";
import type { RuleType } from "./rule.js";
import { RuleIndex } from "./rule-index.js";
import { kindOf } from "./subject.js";
import type { ExplanationType, IPermission } from "./types.js";

type QuestionType = readonly [action: string, target: unknown, field?: string];

function allows(rule: RuleType | undefined): boolean {
  return !!rule && !rule.inverted;
}

/** Answers the questions of `IPermission`, which documents them and gives them their types. */
export class Checker {
  readonly #index: () => RuleIndex;

  constructor(index: () => RuleIndex) {
    this.#index = index;
  }

  can(action: string, target: unknown, field?: string): boolean {
    return allows(this.#index().decide(action, target, field));
  }

  cannot(action: string, target: unknown, field?: string): boolean {
    return !this.can(action, target, field);
  }

  canSome(action: string, target: unknown, field?: string): boolean {
    return allows(this.#index().decide(action, target, field, true));
  }

  canAll(checks: QuestionType[]): boolean {
    return this.#answers(checks).every(Boolean);
  }

  canAny(checks: QuestionType[]): boolean {
    return this.#answers(checks).some(Boolean);
  }

  #answers(checks: QuestionType[]): boolean[] {
    const index = this.#index();
    return checks.map((check) =>
      Array.isArray(check)
        ? allows(index.decide(check[0], check[1], check[2]))
        : fail("RULE", "Checks are a list of [action, subject, field?]"),
    );
  }

  explain(action: string, target: unknown, field?: string): ExplanationType {
    const rule = this.#index().decide(action, target, field);
    return { allowed: allows(rule), rule: rule ?? null, reason: rule?.reason };
  }

  ensure(action: string, target: unknown, field?: string): void {
    const rule = this.#index().decide(action, target, field);
    if (allows(rule)) return;
    throw new PermissionException(rule?.reason || "You are not allowed to do this", {
      status: 403,
      code: rule?.reason ? "E_PERMISSION_DENIED" : "E_FORBIDDEN",
    });
  }

  ensureFields(action: string, target: unknown, changes: object): void {
    if (typeof changes !== "object" || !changes) fail("RULE", "ensureFields needs the changes");
    const named = fieldsNamedBy(this.rulesFor(action, target));
    const refusedIn = (value: unknown, path: string): string[] => {
      if (value === undefined || this.can(action, target, path)) return [];
      const parts = isPlain(value) && splitsField(named, path) ? Object.entries(value) : [];
      return parts.length > 0 ? parts.flatMap(([key, part]) => refusedIn(part, `${path}.${key}`)) : [path];
    };
    const fields =
      Symbol.iterator in changes
        ? [...(changes as Iterable<string>)].flatMap((field) => refusedIn(null, field))
        : Object.entries(changes).flatMap(([key, value]) => refusedIn(value, key));
    if (fields.length > 0) {
      const reason = fields.map((field) => this.explain(action, target, field).reason).find(Boolean);
      throw new PermissionException(
        `You may not ${action} ${fields.join(", ")}${reason ? `: ${reason}` : ""}`,
        {
          status: 403,
          code: "E_FIELD_FORBIDDEN",
          data: { fields },
        },
      );
    }
    this.ensure(action, target);
  }

  permittedFields(action: string, target: unknown, fields?: readonly string[]): string[] {
    const named = fieldsNamedBy(this.rulesFor(action, target)).filter((field) => !field.includes("*"));
    const isRecord = typeof target === "object";
    // No rule names the empty field, so only a rule for all fields allows it.
    if (!fields && !isRecord && this.can(action, target, "")) {
      fail("SUBJECT", "permittedFields needs a record or a list of fields, as no rule lists them all");
    }
    const candidates = fields ?? new Set([...(isRecord ? Object.keys(target as object) : []), ...named]);
    return [...candidates].filter((field) => this.can(action, target, field));
  }

  pick(first: unknown, second?: unknown): object {
    const [record, action = "read"] = (typeof first === "string" ? [second, first] : [first, second]) as [
      object,
      string?,
    ];
    if (typeof record !== "object") fail("SUBJECT", "pick needs a record");
    const named = fieldsNamedBy(this.rulesFor(action, record));
    // Each gives a list of one value, or an empty list when nothing is left.
    const partsOf = (value: object, prefix: string): object[] => {
      const entries = Object.entries(value).flatMap(([key, part]) =>
        keep(part, prefix + key).map((kept) => [key, kept]),
      );
      return entries.length > 0 ? [Object.fromEntries(entries)] : [];
    };
    const keep = (value: unknown, path: string): unknown[] => {
      if (this.can(action, record, path)) return [value];
      if (typeof value !== "object" || !value || !splitsField(named, path)) return [];
      if (!Array.isArray(value)) return partsOf(value, `${path}.`);
      const items = value.flatMap((item) => keep(item, path));
      return items.length > 0 ? [items] : [];
    };
    return partsOf(record, "")[0] ?? {};
  }

  rulesFor(action: string, target: unknown): RuleType[] {
    return [
      ...new Set(
        this.#index()
          .rulesFor(action, kindOf(target))
          .map((rule) => rule.origin),
      ),
    ];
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
  const index = new RuleIndex(rules, namesOf);
  return Object.assign(new Checker(() => index), {
    toJSON: () => source,
  }) as unknown as IPermission<Resources>;
}
