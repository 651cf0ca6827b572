import { isObject, isObjectOrList } from "@bannock/common/objects";
import { type Context, misuse } from "@bannock/http/internal";
import type { IPermission } from "@bannock/permission";
import { hasFieldRules, kindOf, pickAs, testedKeys } from "@bannock/permission/internal";
import { overlay, readChanges } from "./changes.js";
import { type GuardedType, type RecordType, readPermission, requireKeys } from "./guarded.js";
import { readPath, replacePath } from "./paths.js";

/** Whether an answer's value can stand for the record's. One of another kind is a presentation of it. */
function isSameKind(shown: unknown, stored: unknown): boolean {
  if (shown === null || stored === null || stored === undefined) return true;
  if (!isObjectOrList(shown)) return typeof shown === typeof stored;
  return (Array.isArray(shown) || shown instanceof Date) && shown.constructor === stored.constructor;
}

/** The record as a write has left it, as far as the payload and the answer tell. */
function describeWritten(shown: object, guarded: GuardedType, context: Context): RecordType {
  const record = context.record as RecordType;
  const changes = guarded.build ? undefined : readChanges(guarded, context);
  const changed = changes ? overlay(record, changes, guarded) : record;
  const newer = testedKeys(readPermission(context), guarded.read, kindOf(record))
    .map((key) => [key, (shown as RecordType)[key]] as const)
    .filter(([key, value]) => isSameKind(value, changed[key]));
  return overlay(changed, Object.fromEntries(newer), guarded);
}

function isWhollyReadable(permission: IPermission, record: RecordType, read: string): boolean {
  return !hasFieldRules(permission, read, kindOf(record)) && permission.can(read, record);
}

/** Removes the fields that the caller may not read. The rules test the record, which the answer may have reshaped. */
export function stripRecord(data: unknown, at: string, guarded: GuardedType, context: Context): unknown {
  const found = readPath(data, at);
  if (found === undefined && at !== "") {
    throw misuse(
      "E_UNCHECKED_ANSWER",
      `Route "${guarded.route}" gave an answer with nothing at "${at}". Set authorize.at to the path of its ` +
        "record, or to false.",
    );
  }
  const permission = readPermission(context);
  const isRead = context.method === "GET" || context.method === "HEAD";
  function strip(shown: unknown): unknown {
    if (Array.isArray(shown)) return shown.map(strip);
    if (!isObject(shown)) return shown;
    const record = isRead ? (context.record as RecordType) : describeWritten(shown, guarded, context);
    requireKeys(record, guarded.read, guarded, context);
    if (isWhollyReadable(permission, record, guarded.read)) return shown;
    return pickAs(permission, guarded.read, record, shown);
  }
  const stripped = strip(found);
  return stripped === found ? data : replacePath(data, at, stripped);
}
