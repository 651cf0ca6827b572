// What a route needs to know of a permission in order to check records on its own.

import { isPlainObject } from "@bannock/common/objects";
import { Checker } from "./checker.js";
import { mistake } from "./exception.js";
import { listNamedFields } from "./fields.js";
import { pickFields } from "./record-fields.js";
import { allows, decideRecord } from "./rule-index.js";
import { isRecord, type SubjectKindType, subject } from "./subject.js";
import type { AnyPermissionType, IPermission } from "./types.js";

function testsOnlyExistence(condition: unknown): boolean {
  if (!isPlainObject(condition)) return false;
  return Object.entries(condition).every(([key, operand]) => {
    if (key === "$exists") return true;
    if (key === "$and" || key === "$or" || key === "$nor") {
      return (operand as unknown[]).every(testsOnlyExistence);
    }
    return (key === "$not" || key[0] !== "$") && testsOnlyExistence(operand);
  });
}

function collectKeys(condition: unknown, keys: string[]): void {
  if (!isPlainObject(condition)) return;
  for (const path in condition) {
    const operand = condition[path];
    if (path[0] === "$") {
      for (const part of Array.isArray(operand) ? operand : [operand]) collectKeys(part, keys);
    } else if (!testsOnlyExistence(operand)) {
      const dot = path.indexOf(".");
      const key = dot < 0 ? path : path.slice(0, dot);
      if (!keys.includes(key)) keys.push(key);
    }
  }
}

/** The top-level keys that the rules for an action and a type test, but for tests of `$exists` alone. */
export function testedKeys(
  permission: AnyPermissionType,
  action: string,
  type: SubjectKindType,
): readonly string[] {
  const keys: string[] = [];
  for (const rule of (permission as IPermission).rulesFor(action, type)) collectKeys(rule.conditions, keys);
  return keys;
}

/** If not, an allowed record has no refused field, and `pick` can be skipped. */
export function hasFieldRules(permission: AnyPermissionType, action: string, type: SubjectKindType): boolean {
  return (permission as IPermission).rulesFor(action, type).some((rule) => rule.fields !== undefined);
}

/** Gives `(row) => permission.can(action, subject(type, row))`, without the copy of each row. */
export function createRowTest(
  permission: AnyPermissionType,
  action: string,
  type: SubjectKindType,
): (row: object) => boolean {
  const asked = permission as IPermission;
  // A subclass's own `can` has the last word.
  if (permission.can !== Checker.prototype.can) return (row) => asked.can(action, subject(type, row));
  const rules = asked.rulesFor(action, type);
  return (row) => {
    if (!isRecord(row)) throw mistake("E_PERMISSION_SUBJECT", "Each row must be one record");
    return allows(decideRecord(rules, row));
  };
}

/** `pick`, for a value that presents a record in another shape: the rules test each state that it may be in. */
export function pickAs(permission: IPermission, action: string, states: object[], shown: object): object {
  return pickFields(shown, {
    allows: (path) => states.every((state) => permission.can(action, state, path as never)),
    named: listNamedFields(states.flatMap((state) => permission.rulesFor(action, state))),
  });
}
