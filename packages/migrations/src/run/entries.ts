import { MigrationException } from "../errors.js";
import { describeMigration, type MigrationType } from "../source/migration.js";
import { withDependencies } from "../source/order.js";
import { parseDate, parseYearLast } from "../source/stem.js";
import type { DirectionType, MigrationStatusType } from "../types.js";
import { byOrder, compareVersions, type OrderedType, trimZeros, versionFrom } from "../version.js";
import type { RowType } from "./history.js";

/** A version, as the folder and the history each know it. */
export type EntryType = MigrationStatusType &
  OrderedType & {
    migration: MigrationType | undefined;
    row: RowType | undefined;
  };

function judgeState(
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
function findPulledAhead(migrations: MigrationType[]): Set<MigrationType | undefined> {
  const early = new Set<MigrationType | undefined>();
  let oldestLater: MigrationType | undefined;
  for (const migration of migrations.toReversed()) {
    if (oldestLater && byOrder(migration, oldestLater) > 0) early.add(migration);
    else oldestLater = migration;
  }
  return early;
}

/** Whether the row is of a file such as `15-01-2026_a.sql`, which has been renamed to put its year first. */
function isRedated({ version, name, checksum }: RowType, migration: MigrationType): boolean {
  if (migration.checksum !== checksum) return false;
  const days = [`${version}-${name}`, `${version}_${name}`].flatMap(parseYearLast);
  return days.some((day) => migration.version.startsWith(day));
}

/**
 * Each row's migration. A row with an alias's version and name is that migration's. So is one with its version
 * and text, since the file may have been renamed.
 */
function pairRows(migrations: MigrationType[], rows: RowType[]): Map<RowType, MigrationType | undefined> {
  const byVersion = new Map(migrations.map((migration) => [trimZeros(migration.version), migration]));
  const byAlias = Map.groupBy(migrations, ({ alias }) => alias && trimZeros(alias.version));
  const recorded = new Set(rows.map(({ version }) => byVersion.get(trimZeros(version))));
  const findMigration = (row: RowType): MigrationType | undefined => {
    const { version, name, checksum } = row;
    const others = byAlias.get(trimZeros(version))?.filter((migration) => !recorded.has(migration)) ?? [];
    return (
      byVersion.get(trimZeros(version)) ??
      others.find(({ alias }) => alias?.name === name) ??
      others.find((migration) => migration.checksum === checksum) ??
      migrations.find((migration) => !recorded.has(migration) && isRedated(row, migration))
    );
  };
  return new Map(rows.map((row) => [row, findMigration(row)]));
}

/** The recorded versions in the order that they were applied, then the pending in the order that they will be. */
export function matchHistory(migrations: MigrationType[], rows: RowType[]): EntryType[] {
  const early = findPulledAhead(migrations);
  let newest: OrderedType | undefined;
  const toEntry = (known: MigrationType | RowType, migration?: MigrationType, row?: RowType): EntryType => {
    const outOfOrder = newest !== undefined && byOrder(known, newest) < 0;
    if (!outOfOrder && !early.has(migration)) newest = known;
    return {
      version: known.version,
      name: known.name,
      file: migration?.file,
      state: judgeState(migration, row),
      appliedAt: row?.appliedAt,
      outOfOrder,
      position: migration?.position,
      migration,
      row,
    };
  };
  const pairs = pairRows(migrations, rows);
  const recorded = Array.from(pairs, ([row, migration]) => toEntry(migration ?? row, migration, row));
  const pending = new Set(migrations).difference(new Set(pairs.values()));
  return [...recorded, ...Array.from(pending, (migration) => toEntry(migration, migration))];
}

/** The entry that a user means by `given`: its version, the date in its name, or the version in its row. */
function findEntry(entries: EntryType[], given: unknown): EntryType | undefined {
  const wanted = versionFrom(given) ?? (typeof given === "string" ? parseDate(given) : undefined);
  const isWanted = (version: string | undefined): boolean =>
    wanted !== undefined && version !== undefined && compareVersions(version, wanted) === 0;
  return (
    entries.find(({ version }) => isWanted(version)) ?? entries.find(({ row }) => isWanted(row?.version))
  );
}

/** The entries up to the version `to`, with all that they depend on. */
export function upTo(entries: EntryType[], to: unknown): Set<EntryType> {
  const last = findEntry(entries, to);
  if (!last && trimZeros(versionFrom(to) ?? "") === "0") return new Set();
  if (!last) {
    const message = `No migration has the version ${String(to)}. "bannock migrate status" lists them.`;
    throw new MigrationException("E_MIGRATION_OPTION", message);
  }
  const older = entries.filter((entry) => byOrder(entry, last) <= 0);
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
    `${describeMigration(entry)} is unfinished: an earlier run failed or was killed while ` +
      `${direction === "up" ? "applying" : "reverting"} it, and part of its changes may remain. ${recoveryAdvice(direction)}`,
  );
}

export function refuseChanged(entries: EntryType[]): void {
  const changed = entries.filter(({ state }) => state === "changed").map(describeMigration);
  if (changed.length === 0) return;
  throw new MigrationException(
    "E_MIGRATION_CHANGED",
    `${changed.join(", ")} changed after being applied: the checksum differs. Undo the edit and put it in a ` +
      'new migration, or accept it, without running it, with "bannock migrate repair".',
  );
}

/** Such a file would be ordered by its day or month alone. One that the history holds is left as it is. */
export function refuseYearLast(entries: EntryType[]): void {
  const misdated = entries.filter(
    ({ row, migration }) => !row && parseYearLast(migration?.stem ?? "").length > 0,
  );
  if (misdated.length === 0) return;
  throw new MigrationException(
    "E_MIGRATION_INVALID",
    `Nothing was applied: the date in ${misdated.map(describeMigration).join(", ")} has its year last, so only its ` +
      "first number would count as the version. Put the year first, as in 2026-01-15_notes.sql. " +
      "A database that has applied the file will not run it again.",
  );
}
