import { type Context, misuse } from "@bannock/http/internal";
import { labelSubject } from "@bannock/permission/internal";
import { type Awaitable, after } from "../../core/step.js";
import { checkChanges } from "./changes.js";
import {
  enforce,
  type GuardedType,
  notFound,
  type RecordType,
  readPermission,
  requireKeys,
  tag,
} from "./guarded.js";
import { stripStrayRecord } from "./record-answer.js";

function accept(
  found: unknown,
  source: "load" | "build",
  guarded: GuardedType,
  context: Context,
): RecordType {
  if (typeof found !== "object" || found === null || Array.isArray(found)) {
    throw misuse(
      "E_INVALID_RECORD",
      `The ${source} of route "${guarded.route}" must give one record of ${labelSubject(guarded.subject)}. ` +
        "A query gives a list: take its first row.",
    );
  }
  const record = tag(found, guarded);
  requireKeys(record, guarded.action, guarded, context);
  return record;
}

function provideRecord(record: RecordType, guarded: GuardedType, context: Context): void {
  context.record = record;
  if (guarded.at !== false) context.stripErrorData = (data) => stripStrayRecord(data, guarded, context);
}

function ensureOrHide(record: RecordType, guarded: GuardedType, context: Context): void {
  const { action, read } = guarded;
  const permission = readPermission(context);
  if (permission.can(action, record)) return;
  requireKeys(record, read, guarded, context);
  if (!permission.can(read, record)) throw notFound(guarded);
  enforce(() => permission.ensure(action, record), guarded, context);
}

export function loadRecord(guarded: GuardedType, context: Context): Awaitable<void> {
  return after(guarded.load?.(context), (found) => {
    if (!found) throw notFound(guarded);
    const record = accept(found, "load", guarded, context);
    ensureOrHide(record, guarded, context);
    // The answer will need these, and by then the handler may have written.
    if (guarded.at !== false) requireKeys(record, guarded.read, guarded, context);
    provideRecord(record, guarded, context);
  });
}

/** Asks again, since the class's `check` has run meanwhile and may have added a deny. */
export function checkLoadedRecord(guarded: GuardedType, context: Context): void {
  ensureOrHide(context.record as RecordType, guarded, context);
  checkChanges(context.record as RecordType, guarded, context);
}

/** Spares reading the body of a caller whom no rule could allow. */
export function refuseHopelessBuild(guarded: GuardedType, context: Context): void {
  const { action, subject } = guarded;
  if (readPermission(context).canSome(action, subject)) return;
  enforce((permission) => permission.ensure(action, subject), guarded, context);
}

export function buildRecord(guarded: GuardedType, context: Context): Awaitable<void> {
  return after(guarded.build?.(context), (built) => {
    const record = accept(built, "build", guarded, context);
    enforce((permission) => permission.ensure(guarded.action, record), guarded, context);
    checkChanges(record, guarded, context);
    provideRecord(record, guarded, context);
  });
}
