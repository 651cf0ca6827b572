import { existsSync, readFileSync } from "node:fs";
import type { AppOptionsType } from "@bannock/app";
import { type MigrationUpOptionsType, migrationStatus, migrationUp } from "@bannock/migrations";
import { onUnread, progress } from "../commands/migrate/progress.js";
import { paint, print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";

const FOLDER = "migrations";

function chooseOptions({ database }: AppOptionsType): MigrationUpOptionsType {
  return {
    dir: FOLDER,
    ...progress(),
    ...(typeof database === "string" ? { databaseUrl: database } : { sql: database }),
  };
}

/** Whether the file is as `migrate create` wrote it, as far as going up is concerned. */
function isBlank(path: string): boolean {
  const text = readFileSync(path, "utf8");
  return path.endsWith(".sql")
    ? /^\s*-- migrate:up\s*(-- migrate:down|$)/.test(text)
    : /\/\/ Make the change here\.\s*await tx`select 1`;\s*\}/.test(text);
}

export async function migrateAll(app: AppOptionsType): Promise<void> {
  if (existsSync(FOLDER)) await migrationUp({ ...chooseOptions(app), onUnread });
}

/** Stops before a migration that was only just created: applied while blank, it would never run for real. */
export async function migrateWritten(app: AppOptionsType): Promise<void> {
  if (!existsSync(FOLDER)) return;
  const options = chooseOptions(app);
  let to: string | undefined;
  const entries = await migrationStatus({ ...options, onUnread });
  // `repair`, which `up` would advise, leaves the schema without the edit.
  const last = entries.findLast(({ state }) => state !== "pending");
  if (last?.state === "changed") {
    throw new UsageError(
      `${last.file} was edited after it was applied. To revert it, losing its data, and apply it again, run: bannock migrate redo`,
    );
  }
  for (const { state, file, version } of entries) {
    if (state === "pending" && file && isBlank(file)) {
      if (to !== undefined) await migrationUp({ ...options, to });
      return print(paint("dim", `${file} is still blank. It will be applied when you save it.`));
    }
    if (state !== "missing") to = version;
  }
  await migrationUp(options);
}
