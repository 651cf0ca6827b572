import type { Exception } from "@bannock/exception";
import { type Context, misuse } from "@bannock/http/internal";
import type { IPermission, RuleType } from "@bannock/permission";
import {
  buildPermission,
  createRowTest,
  hasFieldRules,
  isInstance,
  kindOf,
  labelSubject,
  testedKeys,
  wasFiltered,
} from "@bannock/permission/internal";
import {
  type GuardedType,
  missingKey,
  type RecordType,
  readPermission,
  requireKeys,
  tag,
} from "./guarded.js";
import { readAnswerPath, replaceEverywhere, replacePath } from "./paths.js";

function unfiltered(fault: string, { route, action, subject }: GuardedType): Exception {
  return misuse(
    "E_UNFILTERED_LIST",
    `Route "${route}" ${fault}, so nothing was sent. Filter its query by the permission: ` +
      `toSql(permission, "${action}", "${labelSubject(subject)}", { sql }).`,
  );
}

function checkRows(rows: readonly RecordType[], guarded: GuardedType, context: Context): void {
  const { action, subject } = guarded;
  const permission = readPermission(context);
  const keys = testedKeys(permission, action, subject);
  const allowsRow = createRowTest(permission, action, subject);
  function allowsInstance(row: RecordType): boolean {
    requireKeys(tag(row, guarded), action, guarded, context);
    return permission.can(action, tag(row, guarded));
  }
  for (const row of rows) {
    for (const key of keys) if (row?.[key] === undefined) throw missingKey(key, guarded);
    const allows = isInstance(row, subject) ? allowsInstance : allowsRow;
    if (!allows(row)) throw unfiltered(`gave a row that the caller may not ${action}`, guarded);
  }
}

/**
 * The rules on the fields of a row that the SQL filter has allowed, and that lacks keys which the rules test.
 * A deny of some fields that cannot be asked is taken to hold.
 */
function assumeReadable(row: RecordType, guarded: GuardedType, permission: IPermission): IPermission {
  const { read } = guarded;
  const type = kindOf(row);
  const rules: RuleType[] = [{ action: read, subject: type }];
  for (const rule of permission.rulesFor(read, type).toReversed()) {
    const canBeAsked = testedKeys(buildPermission([rule]), read, type).every((key) => row[key] !== undefined);
    const { conditions: _, ...unconditional } = rule;
    if (!rule.inverted && canBeAsked) rules.push(rule);
    if (rule.inverted && rule.fields) rules.push(canBeAsked ? rule : unconditional);
  }
  return buildPermission(rules);
}

function stripRows(rows: readonly RecordType[], guarded: GuardedType, context: Context): readonly object[] {
  const { action, read, subject } = guarded;
  const permission = readPermission(context);
  // Instances of a class may belong to subclasses with rules of their own.
  const mayHaveSubclasses = rows.some((row) => isInstance(row, subject));
  if (action === read && !mayHaveSubclasses && !hasFieldRules(permission, read, subject)) return rows;

  /** By the keys that a row lacks, which are the same for nearly all. */
  const assumed = new Map<string, IPermission>();
  return rows.map((untagged) => {
    const row = tag(untagged, guarded);
    if (action === read && !hasFieldRules(permission, read, kindOf(row))) return untagged;
    const lacking = testedKeys(permission, read, kindOf(row)).filter((key) => row[key] === undefined);
    if (lacking.length === 0) return permission.pick(row, read);
    // Where an allow lists fields, they depend on which allow let the row through.
    const listsFields = permission.rulesFor(read, row).some((rule) => rule.fields && !rule.inverted);
    if (guarded.checkRows || action !== read || listsFields) throw missingKey(lacking[0] as string, guarded);
    const shape = `${labelSubject(kindOf(row))}:${lacking}`;
    const rules = assumed.get(shape) ?? assumeReadable(row, guarded, permission);
    assumed.set(shape, rules);
    return rules.pick(row, read);
  });
}

export function uncheckedList(fault: string, { route }: GuardedType): Exception {
  return misuse(
    "E_UNCHECKED_ANSWER",
    `Route "${route}" gave ${fault}, so its rows could not be checked. Answer with JSON, and set authorize.list ` +
      'to the path of the rows, or to "" if the answer is the list itself.',
  );
}

export function requireFilter(guarded: GuardedType, context: Context): void {
  if (wasFiltered(readPermission(context), guarded.action, guarded.subject)) return;
  throw unfiltered("has checkRows: false, but did not ask for the SQL filter", guarded);
}

/** Refuses a list with a row that the caller may not have, and removes the fields that they may not read. */
export function checkList(data: unknown, path: string, guarded: GuardedType, context: Context): unknown {
  const rows = readAnswerPath(data, path);
  if (!Array.isArray(rows)) throw uncheckedList(`an answer with no list at "${path}"`, guarded);
  if (guarded.checkRows) checkRows(rows, guarded, context);
  else requireFilter(guarded, context);
  const stripped = guarded.at === false ? rows : stripRows(rows, guarded, context);
  if (stripped === rows) return data;
  // A row may stand in the answer once more, as the last of a page does for a cursor.
  const byRow = new Map(rows.map((row, index) => [row, stripped[index]]));
  return replaceEverywhere(replacePath(data, path, stripped), byRow, (row) => byRow.get(row));
}
