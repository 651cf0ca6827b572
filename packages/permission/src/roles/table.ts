import type { ConditionType } from "../conditions/types.js";
import { isPlain } from "../conditions/values.js";
import { fail } from "../exception.js";
import type { ActionType, FieldPatternType, NameType, RecordType, ResourcesType } from "../resources.js";
import type { RuleType } from "../rule.js";
import { defaultRoles, type IRoles, type RoleHolderType } from "./roles.js";

type RoleCellType<Resources, Name> =
  | boolean
  | ConditionType<RecordType<Resources, Name>>
  | readonly FieldPatternType<Resources, Name>[]
  | {
      when?: ConditionType<RecordType<Resources, Name>>;
      fields?: readonly FieldPatternType<Resources, Name>[];
    };

/** Role, then resource, then action, then `true`, `false`, a condition, a field list or `{ when, fields }`. */
export type RoleTableType<Resources extends ResourcesType = string, Role extends string = string> = {
  [Holder in Role]?: {
    [Name in NameType<Resources>]?: {
      [Action in ActionType<Resources, Name>]?: RoleCellType<Resources, Name>;
    };
  };
};

type CellType = { role: string; priority: number; subject: string; action: string; value: unknown };

function ruleOf({ role, subject, action, value }: CellType): RuleType {
  const rule: RuleType = { action, subject, inverted: value === false };
  if (typeof value === "boolean") return rule;
  if (Array.isArray(value)) return { ...rule, fields: value };
  if (!isPlain(value) || !("when" in value || "fields" in value)) {
    return { ...rule, conditions: value as ConditionType };
  }
  const { when, fields, ...others } = value;
  for (const key in others) {
    fail(
      "RULE",
      `${role}.${subject}.${action} has "${key}" beside when or fields: put conditions inside when`,
    );
  }
  if ("when" in value) rule.conditions = when as ConditionType;
  // An undefined list must not come to mean every field.
  if ("fields" in value) rule.fields = (fields ?? []) as string[];
  return rule;
}

function covers(wide: CellType, narrow: CellType): boolean {
  return (
    (wide.subject === narrow.subject || wide.subject === "all") &&
    (wide.action === narrow.action || wide.action === "manage")
  );
}

function overlaps(left: CellType, right: CellType): boolean {
  return (
    (left.subject === right.subject || left.subject === "all" || right.subject === "all") &&
    (left.action === right.action || left.action === "manage" || right.action === "manage")
  );
}

/** The part of a table's rule that falls within a cell, if any. */
function confine(rule: RuleType, cell: CellType): RuleType[] {
  const action = rule.action === "manage" ? cell.action : rule.action;
  const subject = rule.subject === "all" ? cell.subject : rule.subject;
  const isInside = [action, "manage"].includes(cell.action) && [subject, "all"].includes(cell.subject);
  return isInside ? [{ ...rule, action, subject }] : [];
}

function precisionOf(cell: CellType): number {
  return (cell.subject === "all" ? 0 : 2) + (cell.action === "manage" ? 0 : 1);
}

/**
 * The rules that a role table gives one user. A role adds to the roles that it inherits; against any other
 * role, the cell of the higher priority decides.
 *
 * @example
 * this.ability.add(rulesFromTable({ editor: { Document: { update: { ownerId: user.id } } } }, user, roles));
 */
export function rulesFromTable<Resources extends ResourcesType = string, Role extends string = string>(
  table: RoleTableType<Resources, NoInfer<Role>>,
  holder: RoleHolderType,
  roles: IRoles<Role> = defaultRoles as IRoles as IRoles<Role>,
): RuleType[] {
  const rows = table as Record<string, Record<string, Record<string, unknown> | undefined> | undefined>;
  // This throws for a misspelt role, whose denies would never apply.
  for (const role in rows) roles.getPriority(role as Role);
  const cells: CellType[] = roles.rolesOf(holder).flatMap((role) =>
    Object.entries(rows[role] ?? {}).flatMap(([subject, actions]) => {
      if (!isPlain(actions)) fail("RULE", `${role}.${subject} must be an object of actions`);
      const priority = roles.getPriority(role);
      return Object.entries(actions).map(([action, value]) => ({ role, priority, subject, action, value }));
    }),
  );
  // Weakest first. Within a role the more precise cell wins; between roles of one priority, `false` does.
  const rankOf = (cell: CellType): number =>
    cell.value === false &&
    cells.some(
      (other) => other.priority === cell.priority && other.role !== cell.role && overlaps(cell, other),
    )
      ? 4
      : precisionOf(cell);
  const ordered = [...cells].sort(
    (left, right) => left.priority - right.priority || rankOf(left) - rankOf(right),
  );
  const overrules = (high: CellType, low: CellType): boolean =>
    high.role === low.role
      ? precisionOf(high) > precisionOf(low)
      : high.priority > low.priority && !roles.holds([high.role], low.role as Role);
  // A `false` with nothing under it is dropped for a higher cell too, so that "deny-wins" does not revive it.
  const isIdle = (low: CellType): boolean =>
    low.value === false &&
    !ordered.slice(0, ordered.indexOf(low)).some((lower) => lower.value !== false && overlaps(lower, low));
  const replaces = (high: CellType, low: CellType): boolean =>
    covers(high, low) &&
    (overrules(high, low) || (high.priority > low.priority && (high.value === true || isIdle(low))));
  const standing = ordered.filter((low) => !ordered.some((high) => replaces(high, low)));
  const rulesOf = (cell: CellType): RuleType[] => {
    const below = standing.slice(0, standing.indexOf(cell)).filter((low) => overlaps(cell, low));
    const narrows =
      typeof cell.value !== "boolean" && below.some((low) => low.value !== false && overrules(cell, low));
    if (!narrows) return [ruleOf(cell)];
    // A weaker wildcard cannot be dropped, so a deny takes this cell's part out of it. What the cell only adds to
    // is then given again.
    const kept = below.filter((low) => !overrules(cell, low)).flatMap(rulesOf);
    const reset = { action: cell.action, subject: cell.subject, inverted: true };
    return [reset, ...kept.flatMap((rule) => confine(rule, cell)), ruleOf(cell)];
  };
  return standing.flatMap(rulesOf);
}
