// Finds the few users who might read a record, without asking all who watch. Most rules tie a record to their user by
// a plain value, as in `{ orgId: 7 }` or `{ ownerId: { $in: [3, 4] } }`. A user whose every allowing rule does so is
// filed under those values, and a record is looked up by its own. Other users are candidates for every record.
//
// It only narrows: `can` still decides about each candidate.

import { isPlainObject } from "@bannock/common/objects";

/** The members filed under one field, by the spelling of its value. */
type ShelfType<Member> = Map<string, Set<Member>>;

type PlaceType = { field: string; values: string[] };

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

export class ReaderIndex<Member> {
  readonly #shelves = new Map<string, ShelfType<Member>>();
  readonly #unfiled = new Set<Member>();
  readonly #places = new Map<Member, PlaceType[]>();

  /** `conditions` are those of the member's allowing rules; undefined if they are not known. */
  add(member: Member, conditions: readonly unknown[] | undefined): void {
    const places = conditions?.map((condition) => this.#choosePlace(condition));
    if (!places?.every((place) => place !== undefined)) {
      this.#unfiled.add(member);
      return;
    }
    this.#places.set(member, places);
    for (const { field, values } of places) {
      for (const value of values) {
        const shelf = this.#shelves.get(field) ?? new Map();
        this.#shelves.set(field, shelf);
        shelf.set(value, (shelf.get(value) ?? new Set()).add(member));
      }
    }
  }

  remove(member: Member): void {
    this.#unfiled.delete(member);
    for (const { field, values } of this.#places.get(member) ?? []) {
      const shelf = this.#shelves.get(field);
      for (const value of values) {
        shelf?.get(value)?.delete(member);
        if (shelf?.get(value)?.size === 0) shelf.delete(value);
      }
      if (shelf?.size === 0) this.#shelves.delete(field);
    }
    this.#places.delete(member);
  }

  /** Visits each member who might read a record with these values, some more than once. */
  forEachCandidate(values: object, visit: (member: Member) => void): void {
    this.#unfiled.forEach(visit);
    for (const [field, shelf] of this.#shelves) {
      const found = Object.getOwnPropertyDescriptor(values, field);
      const isEmpty = !found || (!found.get && (found.value === null || found.value === undefined));
      if (isEmpty) continue;
      const spelling = spell(found.value);
      if (spelling !== undefined) shelf.get(spelling)?.forEach(visit);
      else for (const members of shelf.values()) members.forEach(visit);
    }
  }

  forEach(visit: (member: Member) => void): void {
    this.#unfiled.forEach(visit);
    for (const member of this.#places.keys()) visit(member);
  }

  /** Of a condition's plain tests, the one that the fewest members share: `orgId`, and not `state: "open"`. */
  #choosePlace(condition: unknown): PlaceType | undefined {
    if (!isPlainObject(condition)) return undefined;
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
