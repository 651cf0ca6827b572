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

/** An action on a subject. Either may be a wildcard. */
type PlaceType = { subject: string; action: string };

type CellType = PlaceType & { role: string; priority: number; value: unknown };

function ruleOf({ role, subject, action, value }: CellType): RuleType {
  const rule: RuleType = { action, subject, inverted: false };
  if (value === true) return rule;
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

function covers(wide: PlaceType, narrow: PlaceType): boolean {
  return (
    (wide.subject === narrow.subject || wide.subject === "all") &&
    (wide.action === narrow.action || wide.action === "manage")
  );
}

function precisionOf({ subject, action }: PlaceType): number {
  return (subject === "all" ? 0 : 2) + (action === "manage" ? 0 : 1);
}

/** Where the answer can change: at each cell, and where an action on `all` crosses `manage` on a subject. */
function placesOf(cells: CellType[]): PlaceType[] {
  const places: PlaceType[] = [...cells];
  for (const { action } of cells.filter((cell) => cell.subject === "all")) {
    for (const { subject } of cells.filter((cell) => cell.action === "manage"))
      places.push({ subject, action });
  }
  return [...new Map(places.map((place) => [JSON.stringify([place.subject, place.action]), place])).values()];
}

/** The cells that count in one place: a single `false`, or one or more that allow. `cells` are strongest first. */
function winnersAt(place: PlaceType, cells: CellType[], roles: IRoles): [CellType, ...CellType[]] {
  const covering = cells.filter((cell) => covers(cell, place));
  const ofRoles = covering.filter((cell) => cell === covering.find(({ role }) => role === cell.role));
  const denial = ofRoles.find(({ value }) => value === false);
  const allows = ofRoles.filter(
    (cell) =>
      (!denial || cell.priority > denial.priority) &&
      ofRoles.every((other) => other.priority <= cell.priority || roles.holds([other.role], cell.role)),
  );
  const total = allows.length === 0 ? denial : allows.find(({ value }) => value === true);
  return (total ? [total] : allows) as [CellType];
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
  cells.sort((left, right) => right.priority - left.priority || precisionOf(right) - precisionOf(left));
  // A place comes after every wildcard that covers it, since a cell that covers the wildcard covers it too.
  const places = placesOf(cells)
    .map((place) => ({ place, priority: (cells.find((cell) => covers(cell, place)) as CellType).priority }))
    .sort(
      (left, right) => left.priority - right.priority || precisionOf(left.place) - precisionOf(right.place),
    );

  const written: (PlaceType & { cell?: CellType })[] = [];
  for (const { place } of places) {
    const { subject, action } = place;
    const winners = winnersAt(place, cells, roles);
    const earlier = written.filter((other) => covers(other, place));
    const lastDeny = earlier.findLastIndex(({ cell }) => !cell);
    let given = earlier.slice(lastDeny + 1).map(({ cell }) => cell as CellType);
    const { value } = winners[0];
    // A wildcard that gives more than is due here is taken back by a deny, and what is due is given again.
    if (value === false || (value !== true && given.some((cell) => !winners.includes(cell)))) {
      written.push({ subject, action });
      given = [];
    }
    for (const cell of winners.toReversed()) {
      if (cell.value !== false && !given.includes(cell)) written.push({ subject, action, cell });
    }
  }
  return written.map(({ cell, ...place }) =>
    cell ? { ...ruleOf(cell), ...place } : { ...place, inverted: true },
  );
}
