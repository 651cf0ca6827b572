import { isObject, isObjectOrList, isPlainObject } from "@bannock/common/objects";
import { type Context, misuse } from "@bannock/http/internal";
import type { IPermission } from "@bannock/permission";
import { buildPermission, hasFieldRules } from "@bannock/permission/internal";
import { readPath } from "../../core/read-path.js";
import { enforce, type GuardedType, type RecordType, readPermission, tag } from "./guarded.js";

/** A dotted key is followed this far, which is deeper than any rule looks. */
const MAX_PATH_KEYS = 64;

/** The payload's changed fields. Text, bytes and files name none. */
export function readChanges({ changes: path }: GuardedType, context: Context): RecordType | undefined {
  const changes = path === false ? undefined : readPath(context.payload, path);
  return isObject(changes) && !(changes instanceof Blob) && !ArrayBuffer.isView(changes)
    ? changes
    : undefined;
}

/** The record as it would be with other values for some keys. It is not changed itself. */
export function overlay(record: RecordType, values: RecordType, guarded: GuardedType): RecordType {
  const given = new Map<PropertyKey, unknown>(
    Object.entries(values).filter(([, value]) => value !== undefined),
  );
  if (isPlainObject(record)) return tag({ ...record, ...Object.fromEntries(given) }, guarded);
  // A copy would lose an instance's getters. The proxy's target is a stand-in, since the record may be frozen.
  return new Proxy(Object.create(Object.getPrototypeOf(record)), {
    get: (_, key) => (given.has(key) ? given.get(key) : Reflect.get(record, key)),
    has: (_, key) => given.has(key) || key in record,
    ownKeys: () => [...new Set([...Reflect.ownKeys(record), ...(given.keys() as Iterable<string>)])],
    getOwnPropertyDescriptor(_, key) {
      if (!given.has(key) && !Object.hasOwn(record, key)) return undefined;
      const value = given.has(key) ? given.get(key) : Reflect.get(record, key);
      return { value, enumerable: true, configurable: true };
    },
  });
}

function mergeDeeply(old: unknown, change: unknown): unknown {
  if (change === undefined) return old;
  if (!isObjectOrList(old) || !isPlainObject(change)) return change;
  const entries = Object.entries(change).map(([key, value]) => [key, mergeDeeply(old[key], value)]);
  const merged = Object.fromEntries(entries);
  if (!Array.isArray(old)) return { ...old, ...merged };
  // A client's index must not decide how long a list is, so new items go at its end.
  const added = Object.keys(merged).filter((key) => !Object.hasOwn(old, key));
  const items = old.map((item, index) => (Object.hasOwn(merged, index) ? merged[index] : item));
  return [...items, ...added.map((key) => merged[key])];
}

/** A document store reads `{ "meta.team": 2 }` as `{ meta: { team: 2 } }`. */
function nestInKeys(keys: string[], value: unknown): unknown {
  return keys.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value);
}

/** A handler may replace a nested object or merge into it, and nothing says which. So both must be allowed. */
function listOutcomes(record: RecordType, changes: RecordType, guarded: GuardedType): RecordType[] {
  const replaced = overlay(record, changes, guarded);
  const entries = Object.entries(changes);
  if (!entries.some(([path, value]) => path.includes(".") || isPlainObject(value))) return [replaced];
  const merged = new Map<string, unknown>();
  for (const [path, value] of entries) {
    const [key = "", ...rest] = path.split(".", MAX_PATH_KEYS);
    const old = merged.has(key) ? merged.get(key) : record[key];
    merged.set(key, mergeDeeply(old, nestInKeys(rest, value)));
  }
  return [replaced, overlay(record, Object.fromEntries(merged), guarded)];
}

/**
 * An allow of other fields, such as anyone's `likes`, does not keep a record within reach. A deny of fields does not
 * put it out of reach: a change may freeze its own field, as publishing does.
 */
function ensureWithinReach(
  permission: IPermission,
  action: string,
  record: RecordType,
  changed: RecordType,
  changes: RecordType,
): void {
  permission.ensure(action, changed);
  const rules = permission.rulesFor(action, changed);
  if (!rules.some(({ fields, inverted }) => fields && !inverted)) return;
  const reaching = rules.filter(({ fields, inverted }) => !(fields && inverted));
  const newValues = Object.entries(changes).filter(([key, value]) => !Bun.deepEquals(value, record[key]));
  buildPermission(reaching.reverse()).ensureFields(action, changed, Object.fromEntries(newValues));
}

/** Refuses a field that the caller may not change, and a change that would put the record out of their reach. */
export function checkChanges(record: RecordType, guarded: GuardedType, context: Context): void {
  const { action, changes: path, route } = guarded;
  const isList = path !== false && Array.isArray(readPath(context.payload, path));
  if (isList && hasFieldRules(readPermission(context), action, guarded.subject)) {
    throw misuse(
      "E_UNCHECKED_CHANGES",
      `Route "${route}" got a list where authorize looks for the changed fields. Give their path as ` +
        "authorize.changes, or set it to false and call permission.ensureFields yourself.",
    );
  }
  const changes = readChanges(guarded, context);
  if (!changes) return;
  enforce((permission) => permission.ensureFields(action, record, changes), guarded, context);
  // What `build` gives has the payload in it already.
  if (!guarded.after || guarded.build) return;
  for (const changed of listOutcomes(record, changes, guarded)) {
    enforce(
      (permission) => ensureWithinReach(permission, action, record, changed, changes),
      guarded,
      context,
    );
  }
}
