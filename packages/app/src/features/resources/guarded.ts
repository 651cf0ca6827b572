import { Exception } from "@bannock/exception";
import { type Context, misuse, refusal } from "@bannock/http/internal";
import { type IPermission, PermissionException, subject } from "@bannock/permission";
import { isInstance, kindOf, labelSubject, testedKeys } from "@bannock/permission/internal";
import type { AuthorizationType } from "@bannock/routing/internal";
import { adaptToGuest } from "../../core/permission.js";

/** A route's `resource` and `authorize`, and its name for messages. */
export type GuardedType = AuthorizationType & { route: string };

export type RecordType = Record<string, unknown>;

export function readPermission(context: Context): IPermission {
  return context.permission as unknown as IPermission;
}

/** An instance keeps its own class, since a deny may name a subclass of the resource's. */
export function tag(record: object, { subject: type }: GuardedType): RecordType {
  return (isInstance(record, type) ? record : subject(type, record)) as RecordType;
}

export function missingKey(key: string, { route, subject: type, build }: GuardedType): Exception {
  const cure = build
    ? "Give it in build, with the default that it would be stored with, or null"
    : "Select that column or load that relation; give null where there is no value";
  return misuse(
    "E_MISSING_KEY",
    `Route "${route}" has a record of ${labelSubject(type)} with no "${key}", which one of its rules tests. ` +
      `A deny would miss it. ${cure}.`,
  );
}

export function requireKeys(
  record: RecordType,
  action: string,
  guarded: GuardedType,
  context: Context,
): void {
  for (const key of testedKeys(readPermission(context), action, kindOf(record))) {
    // A record has no identity until it is stored.
    const isToCome = guarded.build && action === guarded.action && key === guarded.key;
    if (record[key] === undefined && !isToCome) throw missingKey(key, guarded);
  }
}

/** The one answer for a record that does not exist, and for one that the caller may not know of. */
export function notFound({ subject: type }: GuardedType): Exception {
  const { message, status, code } = refusal("E_NOT_FOUND");
  return new Exception(message, { status, code, data: { subject: labelSubject(type) } });
}

/** Asks the permission. Its refusal gains the subject, or becomes a 401 if signing in might help. */
export function enforce(
  ask: (permission: IPermission) => void,
  guarded: GuardedType,
  context: Context,
): void {
  try {
    ask(readPermission(context));
  } catch (error) {
    if (!(error instanceof PermissionException) || error.status !== 403) throw error;
    const { message, status, code } = error;
    const data = { ...error.data, subject: labelSubject(guarded.subject) };
    throw adaptToGuest(new PermissionException(message, { status, code, data }), context);
  }
}
