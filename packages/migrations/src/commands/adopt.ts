import { MigrationException } from "../errors.js";
import { findOtherHistories, type OtherHistoryType } from "../other-tools/find-histories.js";
import { readReverted } from "../other-tools/guard.js";
import { announceDatabase, type ContextType, withContext } from "../run/context.js";
import { type EntryType, refuseUnfinished, upTo } from "../run/entries.js";
import type { MigrationType } from "../source/migration.js";
import type { MigrationRunOptionsType } from "../types.js";
import { trimZeros } from "../version.js";

export type MigrationAdoptOptionsType = Omit<MigrationRunOptionsType, "onMigration"> & {
  /** The last version that has run. It and all before it are recorded, whatever another history says. */
  to?: string;
  /** Gives what it would record, and writes nothing. */
  dryRun?: boolean;
};

export type MigrationAdoptedType = { version: string; name: string; file: string | undefined };

const BY_HAND = 'name the last version that has run: "bannock migrate adopt --to <version>"';

function cannotAdopt(reason: string): MigrationException {
  return new MigrationException("E_MIGRATION_OTHER_HISTORY", `Nothing was adopted: ${reason}.`);
}

function checkHistory({ tool, title, claims, problem }: OtherHistoryType, entries: EntryType[]): void {
  if (problem) throw cannotAdopt(`${title} ${problem}. Instead, ${BY_HAND}`);
  if (tool?.isGuardOnly && claims.length > 0) {
    throw cannotAdopt(`${title} cannot be copied. Instead, ${BY_HAND}`);
  }
  const failed = claims.find(({ hasFailed }) => hasFailed);
  if (failed) {
    const state = tool?.columns.includes("dirty") ? "dirty" : "failed";
    throw cannotAdopt(
      `${title} marks ${failed.label} as ${state}, so part of it may have run. ` +
        `Complete it or undo it by hand, then ${tool?.cure}, and adopt again`,
    );
  }
  const recorded = new Set(entries.flatMap(({ row }) => (row ? trimZeros(row.version) : [])));
  const unknown = claims.find(
    ({ migrations, version = "" }) => !migrations[0] && !recorded.has(trimZeros(version)),
  );
  if (unknown) {
    throw cannotAdopt(
      `${title} lists ${unknown.label}, which is not in the folder. Check --dir and restore the file, or ${BY_HAND}`,
    );
  }
}

async function findRunElsewhere(context: ContextType): Promise<EntryType[]> {
  const histories = await findOtherHistories(context);
  if (histories.length === 0) {
    throw cannotAdopt(
      `the database holds no history of a tool that Bannock knows. Check its URL, or ${BY_HAND}`,
    );
  }
  for (const history of histories) checkHistory(history, context.entries);
  const claims = histories.flatMap((history) => history.claims);
  const claimed = new Set<MigrationType | undefined>(claims.flatMap(({ migrations }) => migrations));
  const reverted = await readReverted(context);
  return context.entries.filter(
    ({ migration, version }) => claimed.has(migration) && !reverted.has(trimZeros(version)),
  );
}

async function record({ sql, history }: ContextType, migrations: MigrationType[]): Promise<void> {
  await history.create();
  await sql.begin(async () => {
    for (const migration of migrations) await history.add(migration, "applied");
  });
}

/**
 * Records as applied what another tool has run, and gives those migrations. It runs none of them, and leaves that
 * tool's own table as it is.
 *
 * @example
 * await migrationAdopt({ dir: "prisma/migrations" });
 */
export function migrationAdopt(options: MigrationAdoptOptionsType = {}): Promise<MigrationAdoptedType[]> {
  const { to, dryRun } = options;
  return withContext(options, dryRun ? "read" : "write", async (context) => {
    refuseUnfinished(context.entries);
    const haveRun = to === undefined ? new Set(await findRunElsewhere(context)) : upTo(context.entries, to);
    const unrecorded = context.entries.filter((entry) => entry.state === "pending" && haveRun.has(entry));
    const migrations = unrecorded.flatMap(({ migration }) => migration ?? []);
    announceDatabase(context, options);
    if (!dryRun && migrations.length > 0) await record(context, migrations);
    return migrations.map(({ version, name, file }) => ({ version, name, file }));
  });
}
