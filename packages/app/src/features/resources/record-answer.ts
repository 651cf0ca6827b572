import { isObject, isPlainObject } from "@bannock/common/objects";
import { type Context, misuse } from "@bannock/http/internal";
import { hasFieldRules, kindOf, pickAs, testedKeys } from "@bannock/permission/internal";
import { overlay, readChanges } from "./changes.js";
import { type GuardedType, type RecordType, readPermission, requireKeys } from "./guarded.js";
import { readAnswerPath, replaceEverywhere, replacePath } from "./paths.js";

/** SQLite and MySQL store a boolean as 1 or 0, and JSON writes a date as text. */
function nameKind(value: unknown): string {
  if (value instanceof Date) return "date";
  if (typeof value === "string" && /^\d{4}-\d\d-\d\dT/.test(value)) return "date";
  if (typeof value === "boolean") return "number";
  return Array.isArray(value) ? "list" : typeof value;
}

/** What an answer's value says that the record's now is. One of another kind is a presentation, and says nothing. */
function readNewer(shown: unknown, stored: unknown): unknown {
  if (shown === undefined || shown === null || stored === undefined || stored === null) return shown;
  if (isPlainObject(shown) && isPlainObject(stored)) {
    const parts = Object.keys(shown).map((key) => [key, readNewer(shown[key], stored[key])]);
    return { ...stored, ...Object.fromEntries(parts.filter(([, value]) => value !== undefined)) };
  }
  const kind = nameKind(shown);
  return kind !== "object" && kind === nameKind(stored) ? shown : undefined;
}

/**
 * The states that a write may have left the record in. The answer's values are believed. The payload's are the
 * caller's own, and the handler may or may not have stored them.
 */
function listWrittenStates(shown: RecordType, guarded: GuardedType, context: Context): RecordType[] {
  const record = context.record as RecordType;
  const changes = guarded.build ? undefined : readChanges(guarded, context);
  const changed = changes ? overlay(record, changes, guarded) : record;
  // A function condition may test any key.
  const keys = [...testedKeys(readPermission(context), guarded.read, kindOf(record))];
  if (isPlainObject(shown)) keys.push(...Object.keys(shown));
  const newer = Object.fromEntries(keys.map((key) => [key, readNewer(shown[key], changed[key])]));
  const states = changes ? [record, changed] : [record];
  return states.map((state) => overlay(state, newer, guarded));
}

function isRead({ original: { method } }: Context): boolean {
  return method === "GET" || method === "HEAD";
}

function isWhollyReadable(record: RecordType, { read }: GuardedType, context: Context): boolean {
  const permission = readPermission(context);
  return !hasFieldRules(permission, read, kindOf(record)) && permission.can(read, record);
}

/** Whether no answer to this request could lose a field. */
export function hasNothingToStrip(guarded: GuardedType, context: Context): boolean {
  return isRead(context) && isWhollyReadable(context.record as RecordType, guarded, context);
}

/** Removes the fields that the caller may not read. The rules test the record, which the answer may have reshaped. */
function strip(shown: unknown, guarded: GuardedType, context: Context): unknown {
  if (Array.isArray(shown)) return shown.map((item) => strip(item, guarded, context));
  if (!isObject(shown)) return shown;
  const states = isRead(context)
    ? [context.record as RecordType]
    : listWrittenStates(shown, guarded, context);
  for (const state of states) requireKeys(state, guarded.read, guarded, context);
  if (states.every((state) => isWhollyReadable(state, guarded, context))) return shown;
  return pickAs(readPermission(context), guarded.read, states, shown);
}

/** Strips `context.record` itself where `at` does not lead: in a refusal's body, or elsewhere in the answer. */
export function stripStrayRecord(data: unknown, guarded: GuardedType, context: Context): unknown {
  return replaceEverywhere(data, new Set([context.record]), (record) => strip(record, guarded, context));
}

export function stripRecord(data: unknown, at: string, guarded: GuardedType, context: Context): unknown {
  const found = readAnswerPath(data, at);
  if (found === undefined && at !== "") {
    throw misuse(
      "E_UNCHECKED_ANSWER",
      `Route "${guarded.route}" gave an answer with nothing at "${at}". Set authorize.at to the path of its ` +
        "record, or to false.",
    );
  }
  const stripped = strip(found, guarded, context);
  if (stripped !== found) return stripStrayRecord(replacePath(data, at, stripped), guarded, context);
  // The record may still have fields to lose: `at` may hold null, or a state that a write has made readable.
  const isSafe = isWhollyReadable(context.record as RecordType, guarded, context);
  return isSafe ? data : stripStrayRecord(data, guarded, context);
}
