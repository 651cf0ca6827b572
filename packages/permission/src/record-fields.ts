// Walks the fields of a record, or of changes to one, asking about each path as `can` would be asked.
import { isObject, isObjectOrList, isPlainObject } from "@bannock/common/objects";
import { isOpaque } from "./conditions/reading.js";
import { splitsField } from "./fields.js";

/** What one action's rules say about one record's fields. */
export type FieldRulesType = {
  allows(path: string): boolean;
  /** The patterns that the rules mention. */
  named: string[];
};

type FieldsType = Record<string, unknown>;

function listGetters(instance: object): string[] {
  const getters: string[] = [];
  let prototype = Object.getPrototypeOf(instance);
  // The last prototype is Object's, whose only getter is `__proto__`.
  while (prototype && Object.getPrototypeOf(prototype)) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (get) getters.push(key);
    }
    prototype = Object.getPrototypeOf(prototype);
  }
  return getters;
}

/** Whether an own key is where a getter keeps its value: `_hash` for `hash`, or `data` for `data.hash`. */
function backsGetter(instance: FieldsType, key: string, getter: string): boolean {
  const value = instance[key];
  if (key.replace(/^[_$]+|_+$/g, "") === getter) return true;
  return value instanceof Map ? value.has(getter) : isObject(value) && Object.hasOwn(value, getter);
}

/**
 * An object's fields, and where to read them. One with `toJSON`, such as an ORM's document, has the fields that
 * this gives. Any other instance has its own keys and its getters, less the keys that back a refused getter.
 */
export function listFields(
  value: object,
  isAllowed: (key: string) => boolean,
): { keys: string[]; source: FieldsType } {
  const source = value as FieldsType;
  if (typeof source.toJSON === "function") {
    const json = source.toJSON();
    // A copied `toJSON` would write the whole record again.
    const keys = isObject(json) ? Object.keys(json).filter((key) => key !== "toJSON") : [];
    return { keys, source: json };
  }
  if (isPlainObject(value)) return { keys: Object.keys(source), source };
  if (isOpaque(value)) return { keys: [], source };
  const getters = listGetters(value);
  const refused = getters.filter((getter) => !isAllowed(getter));
  const own = Object.keys(source).filter(
    (key) => !refused.some((getter) => backsGetter(source, key, getter)),
  );
  return { keys: [...new Set([...own, ...getters])], source };
}

const nothing = Symbol("nothing");

/** The allowed fields of an object. `prefix` is its path and a dot, or empty for the record itself. */
export function pickFields(value: object, rules: FieldRulesType, prefix = ""): object {
  const { keys, source } = listFields(value, (key) => rules.allows(prefix + key));
  const entries: [string, unknown][] = [];
  for (const key of keys) {
    const kept = pickValue(() => source[key], rules, prefix + key);
    if (kept !== nothing) entries.push([key, kept]);
  }
  return Object.fromEntries(entries);
}

/** `read` is not called for a refused field, since a getter may be costly or throw. */
function pickValue(read: () => unknown, rules: FieldRulesType, path: string): unknown {
  if (rules.allows(path)) return read();
  if (!splitsField(rules.named, path)) return nothing;
  const value = read();
  if (!isObjectOrList(value)) return nothing;
  const kept = Array.isArray(value) ? pickItems(value, rules, path) : pickFields(value, rules, `${path}.`);
  return Object.keys(kept).length > 0 ? kept : nothing;
}

/** Items keep their indexes, which rules may name: an emptied item before a kept one stays, empty. */
function pickItems(list: unknown[], rules: FieldRulesType, path: string): unknown[] {
  const items = Array.from(list, (item, index) => pickValue(() => item, rules, `${path}.${index}`));
  items.length = items.findLastIndex((item) => item !== nothing) + 1;
  return items.map((item, index) => {
    if (item !== nothing) return item;
    return isObject(list[index]) ? {} : undefined;
  });
}

/** The refused paths of one changed field. A plain object is a merge, so its parts count one by one. */
function findRefused(value: unknown, path: string, rules: FieldRulesType): string[] {
  if (value === undefined || rules.allows(path)) return [];
  const parts = isPlainObject(value) && splitsField(rules.named, path) ? Object.entries(value) : [];
  if (parts.length === 0) return [path];
  return parts.flatMap(([key, part]) => findRefused(part, `${path}.${key}`, rules));
}

/** `changes` is an object of new values, or a list of names. */
export function findRefusedChanges(changes: object, rules: FieldRulesType): string[] {
  if (Symbol.iterator in changes) {
    return [...(changes as Iterable<string>)].filter((field) => !rules.allows(field));
  }
  // An instance's `toJSON` may hide a key that is written all the same, so its own keys count too.
  const values = new Map(Object.entries(changes));
  const { keys, source } = listFields(changes, () => true);
  for (const key of keys) values.set(key, values.get(key) ?? source[key]);
  return [...values].flatMap(([key, value]) => findRefused(value, key, rules));
}
