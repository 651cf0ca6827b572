import { isPlainObject } from "@bannock/common/objects";
import { hasKindOf, leavesOf, type ShapeType } from "../shape.js";
import { type ConverterType, isRefusal, NOT_AN_OBJECT, REPEATED } from "./conversion.js";

export type BranchType = { leaf: ShapeType; convert: ConverterType };

/** A value that a branch takes as it is stays as it is; so strings come first. */
function rankOf({ leaf }: BranchType): number {
  if (leaf.kind === "literal") return typeof leaf.values[0] === "string" ? 0 : 5;
  return { string: 0, any: 1, number: 2, bigint: 3, date: 4 }[leaf.kind as string] ?? 6;
}

/** Gives the first conversion that its branch accepts; failing that, the one nearest to being accepted. */
export function firstAccepted(branches: BranchType[]): ConverterType {
  const ranked = branches.toSorted((one, other) => rankOf(one) - rankOf(other));
  return (value, conversion) => {
    let nearest: unknown;
    let refusal: symbol | undefined;
    for (const { leaf, convert } of ranked) {
      const converted = convert(value, conversion);
      if (isRefusal(converted)) {
        if (refusal === undefined || refusal === REPEATED) refusal = converted;
      } else if (hasKindOf(leaf, converted)) {
        if (leaf.accepts?.(converted) ?? true) return converted;
        nearest ??= converted;
      }
    }
    return nearest ?? refusal ?? value;
  };
}

/** Whether an object has the literals that tell a branch from the others. */
function tagTestOf(leaf: ShapeType): (value: unknown) => boolean {
  if (leaf.kind !== "object") return () => true;
  const tags = leaf.fields.flatMap(({ key, shape, optional }) => {
    const leaves = leavesOf(shape);
    if (optional || !leaves.every(({ kind }) => kind === "literal")) return [];
    return [{ key, values: leaves.flatMap((each) => (each.kind === "literal" ? each.values : [])) }];
  });
  return (value) => tags.every(({ key, values }) => values.includes((value as Record<string, unknown>)[key]));
}

/** A branch that leaves the value open strips nothing, so it counts only if it accepts the value. */
function mayTake(leaf: ShapeType, value: unknown): boolean {
  const isOpen = leaf.kind === "any" || leaf.kind === "opaque";
  return hasKindOf(leaf, value) && (!isOpen || (leaf.accepts?.(value) ?? true));
}

function merge(one: unknown, other: unknown): unknown {
  if (one === other) return one;
  if (Array.isArray(one) && Array.isArray(other)) return one.map((item, index) => merge(item, other[index]));
  if (!isPlainObject(one) || !isPlainObject(other)) return isRefusal(one) ? other : one;
  const merged = new Map(Object.entries(one));
  for (const [key, value] of Object.entries(other)) {
    merged.set(key, merged.has(key) ? merge(merged.get(key), value) : value);
  }
  return Object.fromEntries(merged);
}

/**
 * Converts an object or a list by the branches that accept it, keeping the keys that any of those declares.
 * When `tagsAreText`, a branch's literals can be compared only after it has converted them.
 */
export function structureUnion(branches: BranchType[], tagsAreText: boolean): ConverterType {
  const tagged = branches.map((branch) => ({ ...branch, hasTags: tagTestOf(branch.leaf) }));

  const convertUnion: ConverterType = (value, conversion) => {
    const ofKind = tagged.filter(({ leaf }) => mayTake(leaf, value));
    if (ofKind.length === 0) {
      return tagged.some(({ leaf }) => leaf.kind === "object") ? conversion.refuse(NOT_AN_OBJECT) : value;
    }
    if (ofKind.some(({ leaf }) => leaf.kind === "opaque")) return value;
    const matching =
      tagsAreText || ofKind.length === 1 ? ofKind : ofKind.filter(({ hasTags }) => hasTags(value));
    const candidates = matching.length > 0 ? matching : ofKind;
    if (candidates.length === 1) return candidates[0]?.convert(value, conversion);

    conversion.choices ??= new Map();
    const choices = conversion.choices.get(convertUnion) ?? new Map<unknown, unknown>();
    conversion.choices.set(convertUnion, choices);
    if (choices.has(value)) return choices.get(value);

    const tried = candidates.map((branch) => ({ ...branch, converted: branch.convert(value, conversion) }));
    const near = tried.filter(({ hasTags, converted }) => hasTags(converted));
    const accepted = near.filter(({ leaf, converted }) => leaf.accepts?.(converted) ?? true);
    const best = [accepted, near].find((group) => group.length > 0) ?? tried;
    const chosen = best.map(({ converted }) => converted).reduce(merge);
    choices.set(value, chosen);
    return chosen;
  };
  return convertUnion;
}
