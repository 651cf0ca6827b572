import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { dialectOf } from "@bannock/database";
import type { SQL } from "bun";
import { registeredClasses } from "../decorator.js";
import { MigrationException, reasonOf } from "../errors.js";
import type { MigrationClassType, MigrationOptionsType } from "../types.js";
import { importClasses } from "./class-file.js";
import { type FoundClassesType, instantiate } from "./classes.js";
import type { MigrationType } from "./migration.js";
import { checkUnique, withDependencies } from "./order.js";
import { readSqlFile } from "./sql-file.js";

export const DEFAULT_FOLDER = "migrations";
const NOT_A_MIGRATION = /^[._]|\.(d|test|spec)\.[cm]?[jt]sx?$/;
const CODE = /\.[cm]?[jt]sx?$/;

type SourceType = { scripts: MigrationType[]; classes: FoundClassesType };

const foundInFolders = new WeakSet<MigrationClassType>();

function filesIn(dir: string): string[] {
  try {
    const entries = readdirSync(dir, { withFileTypes: true });
    const files = entries.filter((entry) => !entry.isDirectory() && !NOT_A_MIGRATION.test(entry.name));
    return files.map(({ name }) => join(dir, name)).sort();
  } catch (cause) {
    const message =
      (cause as { code?: string }).code === "ENOENT"
        ? `The migrations folder ${resolve(dir)} does not exist. Name another with --dir, or start one with "bannock migrate create <name>".`
        : `Cannot read the migrations folder ${resolve(dir)}: ${reasonOf(cause)}`;
    throw new MigrationException("E_MIGRATION_FOLDER", message, { cause });
  }
}

async function readFolder(dir: string, sql: SQL): Promise<SourceType> {
  const scripts: MigrationType[] = [];
  const classes: FoundClassesType = new Map();
  for (const file of filesIn(dir)) {
    try {
      if (/\.sql$/i.test(file)) scripts.push(readSqlFile(file, dialectOf(sql)));
      for (const migrationClass of CODE.test(file) ? await importClasses(file) : []) {
        if (!classes.has(migrationClass)) classes.set(migrationClass, file);
        foundInFolders.add(migrationClass);
      }
    } catch (cause) {
      throw new MigrationException("E_MIGRATION_INVALID", `Cannot read ${file}: ${reasonOf(cause)}`, {
        cause,
      });
    }
  }
  return { scripts, classes };
}

async function readGiven({ dir, migrations = [] }: MigrationOptionsType, sql: SQL): Promise<SourceType> {
  const source: SourceType =
    dir === undefined ? { scripts: [], classes: new Map() } : await readFolder(dir, sql);
  for (const migrationClass of migrations)
    source.classes.set(migrationClass, source.classes.get(migrationClass));
  return source;
}

/** The default folder, and the classes that the program itself decorated. A bundle may have only those. */
async function readDefault(sql: SQL): Promise<SourceType> {
  const decorated = registeredClasses().filter((migrationClass) => !foundInFolders.has(migrationClass));
  if (decorated.length > 0 && !existsSync(DEFAULT_FOLDER)) return readGiven({ migrations: decorated }, sql);
  const source = await readFolder(DEFAULT_FOLDER, sql);
  // A bundle that runs beside its sources has a second copy of each of the folder's classes.
  const names = new Set(source.classes.keys().map(({ name }) => name));
  for (const migrationClass of decorated) {
    if (!names.has(migrationClass.name)) source.classes.set(migrationClass, undefined);
  }
  return source;
}

/** Every migration that `options` name, checked and in order. It sends no query. */
export async function loadMigrations(options: MigrationOptionsType, sql: SQL): Promise<MigrationType[]> {
  const isGiven = options.dir !== undefined || options.migrations !== undefined;
  const { scripts, classes } = await (isGiven ? readGiven(options, sql) : readDefault(sql));
  const migrations = [...scripts, ...(await instantiate(classes, sql))];
  checkUnique(migrations);
  return withDependencies(migrations);
}
