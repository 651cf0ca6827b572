import { isObject, isPlainObject } from "@bannock/common/objects";
import { isOpaque } from "./conditions/reading.js";
import { mistake } from "./exception.js";

/** A class as a subject. With a static `modelName` of its own, it and that name are the same subject. */
export type SubjectClassType<Instance = object> = (abstract new (
  ...parameters: never[]
) => Instance) & { modelName?: string };

export type SubjectKindType = string | SubjectClassType;

// A symbol, so that no JSON input can claim a type.
export const kind: unique symbol = Symbol("subject");

/** A record that carries its type, as `subject()` gives it. */
export type TaggedType<Kind = string, Shape = object> = Shape & { readonly [kind]: Kind };

/** A list, or a built-in such as a Map, FormData or a query not awaited, has none of the keys that a deny tests. */
export function isRecord(value: unknown): boolean {
  return isObject(value) && !isOpaque(value);
}

/**
 * Says what type a record is. The record itself is left as it was, so it may be frozen.
 *
 * @example
 * permission.can("update", subject("Article", row));
 */
export function subject<const Kind extends SubjectKindType, Shape extends object>(
  type: Kind,
  record: Shape,
): TaggedType<Kind, Shape> {
  if (!type || !isRecord(record)) {
    throw mistake("E_PERMISSION_SUBJECT", "subject() takes a type and one record");
  }
  if (isPlainObject(record)) return { ...record, [kind]: type };
  // A copy would lose an instance's getters and private fields.
  return new Proxy(record, {
    get(target, key): unknown {
      if (key === kind) return type;
      const value = Reflect.get(target, key);
      const isMethod = typeof value === "function" && key !== "constructor" && !Object.hasOwn(target, key);
      return isMethod ? value.bind(target) : value;
    },
    set: (target, key, value) => Reflect.set(target, key, value),
  }) as TaggedType<Kind, Shape>;
}

export function isClass(type: unknown): type is SubjectClassType {
  return typeof type === "function";
}

export function kindOf(target: unknown): SubjectKindType {
  if (typeof target === "string" || typeof target === "function") return target as SubjectKindType;
  const tagged = (target as TaggedType | undefined)?.[kind];
  if (tagged) return tagged;
  if (!isRecord(target) || isPlainObject(target)) {
    throw mistake("E_PERMISSION_SUBJECT", 'The record has no type: pass subject("Name", record)');
  }
  return Object.getPrototypeOf(target).constructor;
}

/** An inherited `modelName` is the parent's name: as the subclass's too, it would widen a rule to the parent. */
export function readModelName(type: SubjectClassType): string | undefined {
  return Object.hasOwn(type, "modelName") ? type.modelName : undefined;
}

/** For messages only: a minifier changes `name`, so no grant may rest on it. */
export function labelSubject(type: SubjectKindType): string {
  return isClass(type) ? (readModelName(type) ?? type.name) : type;
}
