// Finds the few users who might read a record, without asking all who watch. A user might if one of their allowing
// rules fits the record. So the index holds those rules' conditions, and saves work in two ways:
//
// - Users with the same condition share one "group", and the condition is tested once for them all.
// - Most conditions want a plain value, as `{ orgId: 7 }` or `{ ownerId: { $in: [3, 4] } }` do. Their groups are filed
//   under those values, and a record is looked up by its own. Only the other groups are tested for every record.
//
// It only narrows, and knows nothing of denies: `can` still decides about each candidate.

import { isPlainObject } from "@bannock/common/objects";
import { matches } from "@bannock/permission/internal";

/** A field, and the spellings of the values of which it must have one. */
type PlaceType = { field: string; values: string[] };

type GroupType<Member> = {
  /** The condition as text. */
  name: string;
  condition: object;
  place: PlaceType | undefined;
  members: Set<Member>;
};

/** Values that rules take for equal have one spelling. Undefined for a date, a list, or text that spells a list. */
function spell(value: unknown): string | undefined {
  if (typeof value === "boolean") return value ? "1" : "0";
  if (typeof value === "number") return Number.isInteger(value) ? String(BigInt(value)) : String(value);
  if (typeof value === "bigint") return String(value);
  return typeof value === "string" && !/^[{[]/.test(value) ? value : undefined;
}

/** The values of which a field must have one to meet `operand`, if it is that kind of test. */
function listRequired(operand: unknown): string[] | undefined {
  let required: unknown = [operand];
  if (isPlainObject(operand)) required = "$eq" in operand ? [operand.$eq] : operand.$in;
  if (!Array.isArray(required)) return undefined;
  const spellings = Array.from(required, spell);
  return spellings.every((spelling) => spelling !== undefined) ? spellings : undefined;
}

/** Equal conditions get the same name. Undefined for one that holds a function, which only `can` may call. */
function nameCondition(condition: unknown): string | undefined {
  let hasFunction = false;
  const name = JSON.stringify(condition, function describe(this: Record<string, unknown>, key) {
    const value = this[key];
    if (typeof value === "function") hasFunction = true;
    if (isPlainObject(value) || Array.isArray(value)) return value;
    if (value instanceof Date) return `date ${value.getTime()}`;
    return `${typeof value} ${String(value)}`;
  });
  return hasFunction || !isPlainObject(condition) ? undefined : name;
}

function isEmpty(values: object, field: string): boolean {
  const found = Object.getOwnPropertyDescriptor(values, field);
  return !found?.get && (found?.value === undefined || found.value === null);
}

function mightMatch(condition: object, values: object): boolean {
  try {
    return matches(condition, values);
  } catch {
    // `can` will meet the same fault, and report it.
    return true;
  }
}

export class ReaderIndex<Member> {
  readonly #groups = new Map<string, GroupType<Member>>();
  /** Groups by field, and then by the spelling of its value. */
  readonly #shelves = new Map<string, Map<string, Set<GroupType<Member>>>>();
  readonly #unfiledGroups = new Set<GroupType<Member>>();
  readonly #groupsByMember = new Map<Member, GroupType<Member>[]>();
  /** Members with a rule that has no condition, or one that cannot be tested here. */
  readonly #alwaysCandidates = new Set<Member>();

  /** `conditions` are those of the member's allowing rules; undefined if they are not known. */
  add(member: Member, conditions: readonly unknown[] | undefined): void {
    const names = conditions?.map(nameCondition);
    if (!conditions || !names?.every((name) => name !== undefined)) {
      this.#alwaysCandidates.add(member);
      return;
    }
    const groups = names.map(
      (name, index) => this.#groups.get(name) ?? this.#createGroup(name, conditions[index] as object),
    );
    for (const { members } of groups) members.add(member);
    this.#groupsByMember.set(member, groups);
  }

  remove(member: Member): void {
    this.#alwaysCandidates.delete(member);
    for (const group of this.#groupsByMember.get(member) ?? []) {
      group.members.delete(member);
      if (group.members.size === 0) this.#deleteGroup(group);
    }
    this.#groupsByMember.delete(member);
  }

  /** Visits each member who might read a record with these values, some more than once. */
  forEachCandidate(values: object, visit: (member: Member) => void): void {
    const test = ({ condition, members }: GroupType<Member>): void => {
      if (mightMatch(condition, values)) members.forEach(visit);
    };
    this.#alwaysCandidates.forEach(visit);
    this.#unfiledGroups.forEach(test);
    for (const [field, shelf] of this.#shelves) {
      // Not read directly: the getter of a field that could not be copied throws.
      const spelling = spell(Object.getOwnPropertyDescriptor(values, field)?.value);
      if (spelling !== undefined) shelf.get(spelling)?.forEach(test);
      else if (!isEmpty(values, field)) for (const groups of shelf.values()) groups.forEach(test);
    }
  }

  forEach(visit: (member: Member) => void): void {
    this.#alwaysCandidates.forEach(visit);
    for (const member of this.#groupsByMember.keys()) visit(member);
  }

  #createGroup(name: string, condition: object): GroupType<Member> {
    const place = this.#choosePlace(condition);
    const group: GroupType<Member> = { name, condition, place, members: new Set() };
    this.#groups.set(name, group);
    if (!place) {
      this.#unfiledGroups.add(group);
      return group;
    }
    for (const value of place.values) {
      const shelf = this.#shelves.get(place.field) ?? new Map();
      this.#shelves.set(place.field, shelf);
      shelf.set(value, (shelf.get(value) ?? new Set()).add(group));
    }
    return group;
  }

  #deleteGroup(group: GroupType<Member>): void {
    this.#groups.delete(group.name);
    this.#unfiledGroups.delete(group);
    const { place } = group;
    const shelf = place && this.#shelves.get(place.field);
    if (!place || !shelf) return;
    for (const value of place.values) {
      shelf.get(value)?.delete(group);
      if (shelf.get(value)?.size === 0) shelf.delete(value);
    }
    if (shelf.size === 0) this.#shelves.delete(place.field);
  }

  /** Of a condition's plain tests, the one that the fewest groups share: `orgId`, and not `state: "open"`. */
  #choosePlace(condition: object): PlaceType | undefined {
    let best: PlaceType | undefined;
    let fewest = Infinity;
    for (const [field, operand] of Object.entries(condition)) {
      const values = /^\$|\./.test(field) ? undefined : listRequired(operand);
      if (!values) continue;
      const shelf = this.#shelves.get(field);
      const sharers = values.reduce((sum, value) => sum + (shelf?.get(value)?.size ?? 0), 0);
      if (sharers >= fewest) continue;
      best = { field, values };
      fewest = sharers;
    }
    return best;
  }
}
