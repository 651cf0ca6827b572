import { MigrationException } from "../errors.js";
import { noteReverted } from "../other-tools/guard.js";
import { type ContextType, withContext } from "../run/context.js";
import { type EntryType, refuseChanged, refuseUnfinished, upTo } from "../run/entries.js";
import { execute, ready, type TaskType } from "../run/execute.js";
import type { DirectionType, MigrationResultType, MigrationRunOptionsType } from "../types.js";
import { trimZeros, versionFrom } from "../version.js";

export type MigrationDownOptionsType = MigrationRunOptionsType & {
  /** How many to revert, from the last applied. Defaults to 1. */
  steps?: number;
  /** The last version to keep; `"0"` keeps none. */
  to?: string;
  /** Gives the plan, and writes nothing. */
  dryRun?: boolean;
};

function checkOptions({ steps, to }: MigrationDownOptionsType): void {
  if (steps === undefined) return;
  if (to !== undefined) {
    throw new MigrationException("E_MIGRATION_OPTION", "Give either steps or to, not both.");
  }
  if (steps >= 1 && Math.floor(steps) === steps) return;
  throw new MigrationException("E_MIGRATION_OPTION", `steps must be a whole number from 1 up, not ${steps}.`);
}

/** The entries to revert, last applied first. */
function toRevert(entries: EntryType[], { steps = 1, to }: MigrationDownOptionsType): EntryType[] {
  refuseUnfinished(entries);
  const applied = entries.filter(({ row }) => row).reverse();
  if (to === undefined) return applied.slice(0, steps);
  if (trimZeros(versionFrom(to) ?? "") === "0") return applied;
  const kept = upTo(entries, to);
  return applied.filter((entry) => !kept.has(entry));
}

function toTasks(entries: EntryType[], direction: DirectionType): TaskType[] {
  return entries.map((entry) => ({ entry, direction }));
}

async function revert(
  context: ContextType,
  tasks: TaskType[],
  options: MigrationDownOptionsType,
): Promise<MigrationResultType[]> {
  // A revert that is refused leaves no note.
  const entries = tasks.map((task) => ready(task).entry);
  if (!options.dryRun) await noteReverted(context, entries);
  return execute(context, tasks, options);
}

/**
 * Reverts the last applied migration, or those that `steps` or `to` choose, and gives those that it reverted.
 *
 * @example
 * await migrationDown({ steps: 2 });
 */
export async function migrationDown(options: MigrationDownOptionsType = {}): Promise<MigrationResultType[]> {
  checkOptions(options);
  return withContext(options, options.dryRun ? "read" : "write", (context) =>
    revert(context, toTasks(toRevert(context.entries, options), "down"), options),
  );
}

/**
 * Reverts as `migrationDown` does, then applies the same migrations again, as they are written now.
 *
 * @example
 * await migrationRedo();
 */
export async function migrationRedo(options: MigrationDownOptionsType = {}): Promise<MigrationResultType[]> {
  checkOptions(options);
  return withContext(options, options.dryRun ? "read" : "write", (context) => {
    const chosen = toRevert(context.entries, options);
    refuseChanged(context.entries.filter((entry) => !chosen.includes(entry)));
    return revert(context, [...toTasks(chosen, "down"), ...toTasks(chosen.toReversed(), "up")], options);
  });
}
