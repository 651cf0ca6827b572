import { withContext } from "../run/context.js";
import type { MigrationOptionsType, MigrationStatusType } from "../types.js";
import { byOrder } from "../version.js";

/**
 * The state of every migration in the folder or the history, by version. It writes nothing.
 *
 * @example
 * const pending = (await migrationStatus()).filter(({ state }) => state === "pending");
 */
export function migrationStatus(options: MigrationOptionsType = {}): Promise<MigrationStatusType[]> {
  return withContext(options, "read", async ({ entries }) =>
    entries.toSorted(byOrder).map(({ migration, row, position, ...status }) => status),
  );
}
