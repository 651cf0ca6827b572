import { isPlain } from "./conditions/values.js";
import { fail } from "./exception.js";

/** A class as a subject. With a static `modelName`, it and that name are the same subject. */
export type SubjectClassType<Instance = object> = (abstract new (
  ...parameters: never[]
) => Instance) & { modelName?: string };

export type SubjectKindType = string | SubjectClassType;

// A symbol, so that no JSON input can claim a type.
export const kind: unique symbol = Symbol("subject");

/** A record that carries its type, as `subject()` gives it. */
export type TaggedType<Kind = string, Shape = object> = Shape & { readonly [kind]: Kind };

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
  if (!type || typeof record !== "object" || !record || Array.isArray(record) || record instanceof Promise) {
    fail("SUBJECT", "subject() takes a type and one record");
  }
  if (isPlain(record)) return { ...record, [kind]: type };
  // A copy would lose an instance's getters and private fields.
  return new Proxy(record, {
    get(target, key): unknown {
      const value = key === kind ? type : Reflect.get(target, key);
      return key !== kind && typeof value === "function" ? value.bind(target) : value;
    },
  }) as TaggedType<Kind, Shape>;
}

export function kindOf(target: unknown): SubjectKindType {
  if (typeof target === "string" || typeof target === "function") return target as SubjectKindType;
  const tagged = (target as TaggedType | undefined)?.[kind];
  if (tagged) return tagged;
  if (
    typeof target !== "object" ||
    !target ||
    isPlain(target) ||
    Array.isArray(target) ||
    target instanceof Promise
  ) {
    fail("SUBJECT", 'The record has no type: pass subject("Name", record)');
  }
  return Object.getPrototypeOf(target).constructor;
}

/** For messages only: a minifier changes `name`, so no decision may rest on it. */
export function labelOf(type: SubjectKindType): string {
  return typeof type === "string" ? type : (type.modelName ?? type.name);
}
