import { refuseRunElsewhere } from "../other-tools/guard.js";
import { withContext } from "../run/context.js";
import { refuseChanged, refuseUnfinished, refuseYearLast, upTo } from "../run/entries.js";
import { execute } from "../run/execute.js";
import type { MigrationResultType, MigrationRunOptionsType } from "../types.js";

export type MigrationUpOptionsType = MigrationRunOptionsType & {
  /** The last version to apply. */
  to?: string;
  /** Gives the plan, and writes nothing. */
  dryRun?: boolean;
  /** Applies migrations even if another tool's history says that they have run. */
  ignoreOtherHistory?: boolean;
};

/**
 * Applies the pending migrations, each in its own transaction, and gives those that it applied.
 *
 * @example
 * await migrationUp({ databaseUrl: "sqlite://data/app.db", dir: "migrations" });
 */
export function migrationUp(options: MigrationUpOptionsType = {}): Promise<MigrationResultType[]> {
  return withContext(options, options.dryRun ? "read" : "write", async (context) => {
    const { entries } = context;
    refuseUnfinished(entries);
    refuseChanged(entries);
    const wanted = options.to === undefined ? undefined : upTo(entries, options.to);
    const pending = entries.filter((entry) => entry.state === "pending" && (wanted?.has(entry) ?? true));
    if (!options.ignoreOtherHistory) await refuseRunElsewhere(context, pending);
    refuseYearLast(pending);
    return execute(
      context,
      pending.map((entry) => ({ entry, direction: "up" })),
      options,
    );
  });
}
