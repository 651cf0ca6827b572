import type { TransactionSQL } from "bun";
import { describeError, MigrationException } from "../errors.js";
import { describeMigration, type MigrationType, type StepType } from "../source/migration.js";
import { StatementError } from "../source/script-step.js";
import type { DirectionType, MigrationResultType, MigrationRunOptionsType } from "../types.js";
import { announceDatabase, type ContextType } from "./context.js";
import { type EntryType, recoveryAdvice } from "./entries.js";

export type TaskType = { entry: EntryType; direction: DirectionType };
type ReadyTaskType = TaskType & { migration: MigrationType; step: StepType };

const NEEDS_NO_TRANSACTION =
  /(cannot run inside a transaction block|from within a transaction|unsafe use of new value)/;

export function ready(task: TaskType): ReadyTaskType {
  const { migration } = task.entry;
  const step = migration?.[task.direction];
  const label = describeMigration(task.entry);
  if (!migration || !step) {
    const reason = migration
      ? "it has no down"
      : `its file is missing. Restore it, or drop the record with "bannock migrate repair --forget ${task.entry.version}"`;
    throw new MigrationException(
      "E_MIGRATION_IRREVERSIBLE",
      `Cannot revert ${label}: ${reason}. Nothing was changed.`,
    );
  }
  if (step.fault) {
    throw new MigrationException("E_MIGRATION_INVALID", `Cannot run ${step.file ?? label}: ${step.fault}.`);
  }
  return { ...task, migration, step };
}

/** The version as the history spells it, which a renamed file may not. */
function recordedVersion({ entry, direction }: TaskType): string {
  return direction === "down" && entry.row ? entry.row.version : entry.version;
}

/**
 * The history row is marked unfinished inside the migration's own transaction. Whatever commits part
 * of the migration (DDL on MySQL, a COMMIT of its own) commits that mark too, and a true rollback
 * removes it. So the row is right even if the process is killed.
 */
async function perform({ sql, tools, history }: ContextType, task: ReadyTaskType): Promise<number> {
  const { migration, step, direction } = task;
  const version = recordedVersion(task);
  const mark = (): Promise<void> =>
    direction === "up" ? history.add(migration, "applying") : history.setState(version, "reverting");
  const markFirst = !(await tools.canRollBack());
  if (markFirst) await mark();
  const started = performance.now();
  const elapsed = (): number => Math.round(performance.now() - started);
  const isMarked = async (): Promise<boolean> =>
    (await history.readState(version)) === (direction === "up" ? "applying" : "reverting");
  let hasLostMark = false;
  const run = async (tx: TransactionSQL, verify: () => Promise<void>): Promise<void> => {
    if (!markFirst) await mark();
    try {
      await step.run(tx, sql);
    } catch (error) {
      // A transaction that cannot be asked has been aborted, and has refused every query since.
      hasLostMark = step.script === undefined && !(await isMarked().catch(() => true));
      throw error;
    }
    if (!step.transaction && (await tools.abandonTransaction())) {
      throw new Error("it began a transaction and did not commit it");
    }
    await verify();
    hasLostMark = !(await isMarked());
    if (hasLostMark) throw new Error("it rolled back its own transaction, or changed the history table");
    await (direction === "up" ? history.finish(version, elapsed()) : history.remove(version));
  };
  try {
    await tools.change({ transaction: step.transaction, script: step.script, run });
  } finally {
    // What a class does after its own ROLLBACK may be committed, so the mark must be too.
    if (hasLostMark) {
      await tools.abandonTransaction();
      await mark();
    }
  }
  return elapsed();
}

/** What happened to the failed migration's changes, as the history tells it: it is never assumed. */
async function describeOutcome(
  { tools, history }: ContextType,
  task: ReadyTaskType,
): Promise<{ text: string; unfinished: boolean }> {
  try {
    await tools.abandonTransaction();
    const state = await history.readState(recordedVersion(task));
    if (state === "applying" || state === "reverting") {
      const why = task.step.transaction
        ? "Part of it could not be rolled back"
        : "It ran outside a transaction";
      const text =
        `${why}, so what it did before that, such as a table that it created, may remain. ` +
        `It is recorded as unfinished. ${recoveryAdvice(task.direction)}`;
      return { text, unfinished: true };
    }
    const isUndone = (state === undefined) === (task.direction === "up");
    return {
      text: isUndone ? "It was rolled back." : "Its changes had already been committed.",
      unfinished: false,
    };
  } catch {
    const text =
      'The database could not be asked what became of it. Run "bannock migrate status" when it answers.';
    return { text, unfinished: false };
  }
}

async function explainFailure(
  context: ContextType,
  task: ReadyTaskType,
  error: unknown,
): Promise<MigrationException> {
  const cause = error instanceof StatementError ? error.cause : error;
  const place = error instanceof StatementError ? ` at line ${error.line}` : "";
  const reason = describeError(cause);
  const { text, unfinished } = context.isScratch
    ? { text: "This was on a scratch database.", unfinished: false }
    : await describeOutcome(context, task);
  const hint =
    task.step.transaction && NEEDS_NO_TRANSACTION.test(reason)
      ? ` To run it outside one, ${task.step.optOut}.`
      : "";
  const subject = `${task.direction === "up" ? "Applying" : "Reverting"} ${task.step.file ?? describeMigration(task.migration)}`;
  const code = unfinished ? "E_MIGRATION_UNFINISHED" : "E_MIGRATION_FAILED";
  return new MigrationException(code, `${subject} failed${place}: ${reason}${hint} ${text}`, { cause });
}

/** Runs `tasks` in order, having first made sure that each of them can be run. */
export async function execute(
  context: ContextType,
  tasks: TaskType[],
  {
    dryRun,
    onMigration,
    onDatabase,
  }: Pick<MigrationRunOptionsType, "onMigration" | "onDatabase"> & { dryRun?: boolean },
): Promise<MigrationResultType[]> {
  const readyTasks = tasks.map(ready);
  announceDatabase(context, { onDatabase });
  if (!dryRun) await context.history.create();
  const results: MigrationResultType[] = [];
  for (const task of readyTasks) {
    const { entry, direction, step } = task;
    const { version, name, file } = entry;
    const result: MigrationResultType = {
      version,
      name,
      file,
      direction,
      outOfOrder: direction === "up" && entry.outOfOrder,
      durationMs: 0,
    };
    if (!dryRun) {
      result.durationMs = await perform(context, task).catch(async (error) => {
        throw await explainFailure(context, task, error);
      });
    } else if (step.script !== undefined) result.sql = step.script;
    results.push(result);
    onMigration?.(result);
  }
  return results;
}
