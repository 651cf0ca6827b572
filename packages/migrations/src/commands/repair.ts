import { MigrationException } from "../errors.js";
import { announceDatabase, withContext } from "../run/context.js";
import type { EntryType } from "../run/entries.js";
import type { MigrationRunOptionsType } from "../types.js";
import { compareVersions } from "../version.js";

export type MigrationRepairOptionsType = Omit<MigrationRunOptionsType, "onMigration"> & {
  /** Says that an unfinished migration was completed by hand. By default it was undone by hand. */
  completed?: boolean;
  /** The version of a missing migration whose record is to be dropped. */
  forget?: string;
};

export type MigrationRepairType = {
  version: string;
  name: string;
  file: string | undefined;
  was: "changed" | "unfinished" | "missing";
  now: "applied" | "pending" | "forgotten";
};

function toForget(entries: EntryType[], version: string | undefined): EntryType | undefined {
  if (version === undefined) return undefined;
  const entry = entries.find((candidate) => compareVersions(candidate.version, String(version)) === 0);
  if (entry?.state === "missing") return entry;
  const found = entry ? `it is ${entry.state}` : "no migration has that version";
  throw new MigrationException(
    "E_MIGRATION_OPTION",
    `Only a missing migration can be forgotten, not ${version}: ${found}.`,
  );
}

/**
 * Corrects the history, and runs no migration: it accepts edited files, and settles an unfinished migration.
 *
 * @example
 * await migrationRepair({ completed: true });
 */
export function migrationRepair(options: MigrationRepairOptionsType = {}): Promise<MigrationRepairType[]> {
  return withContext(options, "write", async (context) => {
    const { sql, history, entries } = context;
    const forgotten = toForget(entries, options.forget);
    announceDatabase(context, options);
    const repairs: MigrationRepairType[] = [];
    await sql.begin(async () => {
      for (const entry of entries) {
        const { version, name, file, state: was, row, migration } = entry;
        if (!row || was === "applied" || was === "pending" || (was === "missing" && entry !== forgotten)) {
          continue;
        }
        const completedUpOrUndoneDown = (row.state === "applying") === (options.completed ?? false);
        const isApplied = was === "changed" || (was === "unfinished" && completedUpOrUndoneDown);
        if (isApplied) {
          await history.setState(row.version, "applied");
          await history.setChecksum(row.version, migration ? migration.checksum : row.checksum);
        } else await history.remove(row.version);
        repairs.push({
          version,
          name,
          file,
          was,
          now: isApplied ? "applied" : migration ? "pending" : "forgotten",
        });
      }
    });
    return repairs;
  });
}
