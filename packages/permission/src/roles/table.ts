// Turns a role table into rules, of which the last that matches decides.
//
// A cell is one role's entry for an action on a subject. A place is an action and a subject, either of which may be a
// wildcard. The places are written from the widest to the most precise, and in each the cells that win there become
// rules. Where a wildcard's rule has already given more than those cells do, a deny first takes that back.

import { isPlainObject } from "@bannock/common/objects";
import type { ConditionType } from "../conditions/types.js";
import { validateCondition } from "../conditions/validate.js";
import { mistake } from "../exception.js";
import type { ActionType, FieldPatternType, NameType, RecordType, ResourcesType } from "../resources.js";
import { isConditional, type RuleType } from "../rule.js";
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

type RoleTableOptionsType<Resources extends ResourcesType = string> = {
  /** A condition that every rule is tied to, denies too, such as `{ orgId }`. */
  where?: {
    [Name in NameType<Resources>]: ConditionType<RecordType<Resources, Name>>;
  }[Exclude<NameType<Resources>, "all">];
};

/** TypeScript finds a stray key by itself only in a literal, and a table is often kept in a variable. */
type OnlyRolesType<Key extends string, Role> = {
  [Name in Key]?: Name extends Role ? unknown : string extends Name ? unknown : never;
};

type PlaceType = { subject: string; action: string };

type CellType = PlaceType & { role: string; priority: number; value: unknown };

function writeAllow({ role, subject, action, value }: CellType): RuleType {
  const rule: RuleType = { action, subject, inverted: false };
  if (value === true) return rule;
  if (Array.isArray(value)) return { ...rule, fields: value };
  if (!isPlainObject(value) || !("when" in value || "fields" in value)) {
    return { ...rule, conditions: value as ConditionType };
  }
  const { when, fields, ...others } = value;
  for (const key in others) {
    throw mistake(
      "E_PERMISSION_RULE",
      `${role}.${subject}.${action} has "${key}" beside when or fields: put conditions inside when`,
    );
  }
  if ("when" in value) rule.conditions = when as ConditionType;
  // An undefined list must not come to mean every field.
  if ("fields" in value) rule.fields = (fields ?? []) as string[];
  return rule;
}

function covers(wide: PlaceType, narrow: PlaceType): boolean {
  return (
    (wide.subject === narrow.subject || wide.subject === "all") &&
    (wide.action === narrow.action || wide.action === "manage")
  );
}

function ratePrecision({ subject, action }: PlaceType): number {
  return (subject === "all" ? 0 : 2) + (action === "manage" ? 0 : 1);
}

/** Where the answer can change: at each cell, and where an action on `all` crosses `manage` on a subject. */
function listPlaces(cells: CellType[]): PlaceType[] {
  const places: PlaceType[] = [...cells];
  for (const { action } of cells.filter((cell) => cell.subject === "all")) {
    for (const { subject } of cells.filter((cell) => cell.action === "manage")) {
      places.push({ subject, action });
    }
  }
  return [...new Map(places.map((place) => [JSON.stringify([place.subject, place.action]), place])).values()];
}

/** The cells that count in one place: a single `false`, or one or more that allow. `cells` are strongest first. */
function findWinners(place: PlaceType, cells: CellType[], roles: IRoles): [CellType, ...CellType[]] {
  const covering = cells.filter((cell) => covers(cell, place));
  const ofRoles = covering.filter((cell) => cell === covering.find(({ role }) => role === cell.role));
  const denial = ofRoles.find(({ value }) => value === false);
  const allows = ofRoles.filter(
    (cell) =>
      (!denial || cell.priority > denial.priority) &&
      ofRoles.every((other) => other.priority <= cell.priority || roles.holds([other.role], cell.role)),
  );
  if (allows.length === 0) return [denial as CellType];
  const unlimited = allows.find(({ value }) => value === true);
  return unlimited ? [unlimited] : (allows as [CellType]);
}

/** The cells of the roles that `holder` holds or inherits, strongest first. */
function listCells(table: object, holder: RoleHolderType, roles: IRoles): CellType[] {
  const rows = table as Record<string, Record<string, unknown> | undefined>;
  // This throws for a misspelt role, whose denies would never apply.
  for (const role in rows) roles.getPriority(role);
  const cells = roles.rolesOf(holder).flatMap((role) =>
    Object.entries(rows[role] ?? {}).flatMap(([subject, actions]) => {
      if (!isPlainObject(actions)) {
        throw mistake("E_PERMISSION_RULE", `${role}.${subject} must be an object of actions`);
      }
      const priority = roles.getPriority(role);
      return Object.entries(actions).map(([action, value]) => ({ role, priority, subject, action, value }));
    }),
  );
  return cells.sort(
    (left, right) => right.priority - left.priority || ratePrecision(right) - ratePrecision(left),
  );
}

/** A place comes after every wildcard that covers it, since a cell that covers the wildcard covers it too. */
function orderPlaces(cells: CellType[]): PlaceType[] {
  return listPlaces(cells)
    .map(({ subject, action }) => {
      const strongest = cells.find((cell) => covers(cell, { subject, action })) as CellType;
      return { subject, action, priority: strongest.priority };
    })
    .sort((left, right) => left.priority - right.priority || ratePrecision(left) - ratePrecision(right))
    .map(({ subject, action }) => ({ subject, action }));
}

/** An allow from a cell, a deny of what some cells gave, or a deny of everything. */
type StepType = PlaceType & { gives?: CellType; takesBack?: CellType[] };

/** What the steps so far leave in a place: the cells that may still allow something, and those that are untouched. */
function replaySteps(steps: StepType[], place: PlaceType): { live: CellType[]; whole: CellType[] } {
  let live: CellType[] = [];
  let whole: CellType[] = [];
  for (const { gives, takesBack } of steps.filter((step) => covers(step, place))) {
    if (gives) {
      live.push(gives);
      whole.push(gives);
    } else {
      live = takesBack ? live.filter((cell) => !takesBack.includes(cell)) : [];
      whole = [];
    }
  }
  return { live, whole };
}

function planSteps(cells: CellType[], roles: IRoles): StepType[] {
  const steps: StepType[] = [];
  for (const place of orderPlaces(cells)) {
    const winners = findWinners(place, cells, roles);
    const { value } = winners[0];
    if (value === false) {
      steps.push(place);
      continue;
    }
    const { live, whole } = replaySteps(steps, place);
    const takesBack = value === true ? [] : live.filter((cell) => !winners.includes(cell));
    if (takesBack.length > 0) steps.push({ ...place, takesBack });
    for (const cell of winners.toReversed()) {
      if (takesBack.length > 0 || !whole.includes(cell)) steps.push({ ...place, gives: cell });
    }
  }
  return steps;
}

function writeRule({ gives, takesBack, ...place }: StepType): RuleType {
  if (gives) return { ...writeAllow(gives), ...place };
  const deny: RuleType = { ...place, inverted: true };
  const allows = takesBack?.map(writeAllow);
  if (!allows?.every(isConditional)) return deny;
  // No wider than the wildcards that it narrows, or it would take back what other tables and rules gave.
  const conditions = allows.map((allow) => allow.conditions as ConditionType);
  return { ...deny, conditions: conditions.length === 1 ? conditions[0] : { $or: conditions } };
}

function readWhere(options: object): ConditionType | undefined {
  if (!isPlainObject(options) || Object.keys(options).some((key) => key !== "where")) {
    throw mistake(
      "E_PERMISSION_RULE",
      "The options of rulesFromTable are { where }, such as { where: { orgId } }",
    );
  }
  if (!("where" in options)) return undefined;
  const conditions = options.where as ConditionType;
  // A missing tenant must not come to mean every tenant.
  if (!isConditional({ conditions })) {
    throw mistake(
      "E_PERMISSION_RULE",
      "where is undefined or empty. It needs a condition, such as { orgId }",
    );
  }
  validateCondition(conditions, "where");
  return conditions;
}

/**
 * The rules that a role table gives one user. A role adds to the roles that it inherits; against any other
 * role, the cell of the higher priority decides. With `where`, the rules hold only for the records that meet it.
 *
 * @example
 * for (const { orgId, role } of user.memberships) {
 *   this.ability.add(rulesFromTable(table, [role], roles, { where: { orgId } }));
 * }
 */
export function rulesFromTable<
  Resources extends ResourcesType = string,
  Role extends string = string,
  Key extends string = never,
>(
  table: RoleTableType<Resources, NoInfer<Role>> & OnlyRolesType<Key, NoInfer<Role>>,
  holder: RoleHolderType,
  roles: IRoles<Role> = defaultRoles as IRoles as IRoles<Role>,
  options: RoleTableOptionsType<NoInfer<Resources>> = {},
): RuleType[] {
  const where = readWhere(options);
  const rules = planSteps(listCells(table, holder, roles), roles).map(writeRule);
  if (!where) return rules;
  return rules.map((rule) => ({
    ...rule,
    conditions: "conditions" in rule ? { $and: [where, rule.conditions] } : where,
  }));
}
