import { MigrationException } from "../errors.js";
import { labelOf, type MigrationType } from "../source/migration.js";
import { withDependencies } from "../source/order.js";
import type { DirectionType, MigrationStatusType } from "../types.js";
import { compareVersions, keyOf, versionFrom } from "../version.js";
import type { RowType } from "./history.js";

/** A version, as the folder and the history each know it. */
export type EntryType = MigrationStatusType & {
  migration: MigrationType | undefined;
  row: RowType | undefined;
};

function stateOf(
  migration: MigrationType | undefined,
  row: RowType | undefined,
): MigrationStatusType["state"] {
  if (!row) return "pending";
  if (row.state !== "applied") return "unfinished";
  if (!migration) return "missing";
  const comparable = row.checksum !== undefined && migration.checksum !== undefined;
  return comparable && row.checksum !== migration.checksum ? "changed" : "applied";
}

/** Dependencies that run before an older version. That they do is no sign of a late merge. */
function pulledAhead(migrations: MigrationType[]): Set<MigrationType | undefined> {
  const early = new Set<MigrationType | undefined>();
  let oldestLater: string | undefined;
  for (const migration of migrations.toReversed()) {
    if (oldestLater && compareVersions(migration.version, oldestLater) > 0) early.add(migration);
    else oldestLater = migration.version;
  }
  return early;
}

/** The recorded versions in the order that they were applied, then the pending in the order that they will be. */
export function survey(migrations: MigrationType[], rows: RowType[]): EntryType[] {
  const pending = new Map(migrations.map((migration) => [keyOf(migration.version), migration]));
  const early = pulledAhead(migrations);
  let newest = "0";
  const entryOf = (known: MigrationType | RowType, migration?: MigrationType, row?: RowType): EntryType => {
    const { version, name } = known;
    const outOfOrder = compareVersions(version, newest) < 0;
    if (!outOfOrder && !early.has(migration)) newest = version;
    const state = stateOf(migration, row);
    return {
      version,
      name,
      file: migration?.file,
      state,
      appliedAt: row?.appliedAt,
      outOfOrder,
      migration,
      row,
    };
  };
  const recorded = rows.map((row) => {
    const migration = pending.get(keyOf(row.version));
    pending.delete(keyOf(row.version));
    return entryOf(migration ?? row, migration, row);
  });
  return [...recorded, ...Array.from(pending.values(), (migration) => entryOf(migration, migration))];
}

/** The entries up to the version `to`, with all that they depend on. */
export function upTo(entries: EntryType[], to: unknown): Set<EntryType> {
  const version = versionFrom(to);
  const isKnown = (wanted: string): boolean =>
    keyOf(wanted) === "0" || entries.some((entry) => compareVersions(entry.version, wanted) === 0);
  if (version === undefined || !isKnown(version)) {
    const message = `No migration has the version ${String(to)}. "bannock migrate status" lists them.`;
    throw new MigrationException("E_MIGRATION_OPTION", message);
  }
  const older = entries.filter((entry) => compareVersions(entry.version, version) <= 0);
  const needed = new Set<MigrationType | undefined>(
    withDependencies(older.flatMap(({ migration }) => migration ?? [])),
  );
  return new Set([...older, ...entries.filter(({ migration }) => needed.has(migration))]);
}

export function recoveryAdvice(direction: DirectionType): string {
  return (
    'Look at the database, then either undo by hand what it changed and run "bannock migrate repair", ' +
    `so that it can be ${direction === "up" ? "applied" : "reverted"} again, or complete it by hand and run ` +
    '"bannock migrate repair --completed".'
  );
}

export function refuseUnfinished(entries: EntryType[]): void {
  const entry = entries.find(({ state }) => state === "unfinished");
  if (!entry) return;
  const direction = entry.row?.state === "reverting" ? "down" : "up";
  throw new MigrationException(
    "E_MIGRATION_UNFINISHED",
    `${labelOf(entry)} is unfinished: an earlier run failed or was killed while ` +
      `${direction === "up" ? "applying" : "reverting"} it, and part of its changes may remain. ${recoveryAdvice(direction)}`,
  );
}

export function refuseChanged(entries: EntryType[]): void {
  const changed = entries.filter(({ state }) => state === "changed").map(labelOf);
  if (changed.length === 0) return;
  throw new MigrationException(
    "E_MIGRATION_CHANGED",
    `${changed.join(", ")} changed after being applied: the checksum differs. Undo the edit and put it in a ` +
      'new migration, or accept it, without running it, with "bannock migrate repair".',
  );
}
