import type { AnyRecordType } from "../conditions/types.js";
import { mistake } from "../exception.js";
import type { ActionType, FieldType, NameType, ResourcesType } from "../resources.js";
import type { RuleType } from "../rule.js";
import { defaultRoles, hasId, type IRoles, type PermissionUserType } from "./roles.js";

/** What a record carries: `action` or `action:field`, then who has it (`user:7`, `role:editor`). */
export type GrantsType = Record<string, readonly (`user:${string}` | `role:${string}`)[]>;

type GrantSettingType<Action = string, Field = string> =
  | { mode: "ignored" }
  | {
      /** `enough`: a grant allows. `required`: other rules allow only where there is a grant too. */
      mode: "enough" | "required";
      /** The actions that grants govern. */
      actions: readonly Action[];
      /** The fields that can be granted one by one. */
      fields?: readonly Field[];
      /** Where the record keeps its grants. Defaults to `grants`. */
      key?: string;
    };

/** How each resource treats the grants on its records. */
export type GrantSettingsType<Resources extends ResourcesType = string> = {
  [Name in NameType<Resources>]?: GrantSettingType<ActionType<Resources, Name>, FieldType<Resources, Name>>;
};

function writeGrantRules(subject: string, setting: GrantSettingType, principals: string[]): RuleType[] {
  if (setting?.mode === "ignored") return [];
  if (setting?.mode !== "enough" && setting?.mode !== "required") {
    throw mistake(
      "E_PERMISSION_RULE",
      `The grants of ${subject} need a mode: "ignored", "required" or "enough"`,
    );
  }
  const { mode, actions, fields = [], key = "grants" } = setting;
  if (!Array.isArray(actions) || actions.length === 0) {
    throw mistake("E_PERMISSION_RULE", `The grants of ${subject} need a list of actions`);
  }
  for (const name of [...actions, ...fields]) {
    if (typeof name !== "string" || /^$|^\$|[.:*!]/.test(name)) {
      throw mistake("E_PERMISSION_RULE", `The grants of ${subject} take plain names, not "${name}"`);
    }
  }
  const granted = (name: string): AnyRecordType => ({ [`${key}.${name}`]: { $in: principals } });
  return actions.flatMap((action): RuleType[] => {
    const whole = [...new Set([action, "manage"])].map(granted);
    const part = (field: string): AnyRecordType => granted(`${action}:${field}`);
    if (mode === "enough") {
      return [
        { action, subject, conditions: { $or: whole } },
        ...fields.map((field) => ({ action, subject, fields: field, conditions: part(field) })),
      ];
    }
    const deny = (grants: AnyRecordType[], denied?: string[]): RuleType => ({
      action,
      subject,
      inverted: true,
      fields: denied,
      conditions: { $nor: grants },
    });
    const ofRecord = deny([...whole, ...fields.map(part)]);
    if (fields.length === 0) return [ofRecord];
    const unlisted = fields.map((field) => `!${field}`);
    return [
      ofRecord,
      deny(whole, unlisted),
      ...fields.map((field) => deny([...whole, part(field)], [field])),
    ];
  });
}

/**
 * The rules that honour the grants which records carry. `required` gives denies, so add them in `forbid`.
 *
 * @example
 * // A document holds { grants: { read: ["role:editor"], "update:title": ["user:7"] } }
 * this.ability.add(
 *   rulesFromGrants({ Document: { mode: "enough", actions: ["read", "update"], fields: ["title"] } }, user, roles),
 * );
 */
export function rulesFromGrants<Resources extends ResourcesType = string>(
  settings: GrantSettingsType<Resources>,
  user: PermissionUserType | null | undefined,
  roles: IRoles = defaultRoles,
): RuleType[] {
  if (user && !hasId(user)) {
    throw mistake(
      "E_PERMISSION_RULE",
      "Grants need a user with an id (text or a number), or null for a guest",
    );
  }
  const principals = roles.rolesOf(user).map((role) => `role:${role}`);
  if (user) principals.push(`user:${user.id}`);
  return Object.entries(settings).flatMap(([subject, setting]) =>
    writeGrantRules(subject, setting as GrantSettingType, principals),
  );
}
