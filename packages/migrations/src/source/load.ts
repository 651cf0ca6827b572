import { existsSync } from "node:fs";
import { basename } from "node:path";
import { dialectOf } from "@bannock/database";
import type { SQL } from "bun";
import { registeredClasses } from "../decorator.js";
import type { MigrationClassType, MigrationOptionsType } from "../types.js";
import { importClasses } from "./class-file.js";
import { type FoundClassesType, instantiate } from "./classes.js";
import { scanFolder } from "./folder.js";
import type { MigrationType } from "./migration.js";
import { checkUnique, withDependencies } from "./order.js";
import { readScripts } from "./scripts.js";
import { cannotRead } from "./sql-file.js";

export const DEFAULT_FOLDER = "migrations";
/** What Drizzle and Prisma projects keep beside their migrations. Importing one may run it. */
const TOOL_MODULE = /^(schema|relations|migrations|migrate|seed)\./;

type SourceType = { scripts: MigrationType[]; classes: FoundClassesType };

const foundInFolders = new WeakSet<MigrationClassType>();

async function readFolder(dir: string, { onUnread }: MigrationOptionsType, sql: SQL): Promise<SourceType> {
  const folder = scanFolder(dir);
  const scripts = readScripts(folder, dialectOf(sql));
  const classes: FoundClassesType = new Map();
  for (const file of folder.code) {
    if (folder.isGenerated && TOOL_MODULE.test(basename(file))) {
      folder.unread.set(file, "in a folder of Drizzle's or Prisma's, a module of that name is not imported");
      continue;
    }
    const found = await importClasses(file).catch((cause) => Promise.reject(cannotRead(file, cause)));
    for (const migrationClass of found) {
      if (!classes.has(migrationClass)) classes.set(migrationClass, file);
      foundInFolders.add(migrationClass);
    }
  }
  for (const [path, reason] of folder.unread) onUnread?.(path, reason);
  return { scripts, classes };
}

async function readGiven(options: MigrationOptionsType, sql: SQL): Promise<SourceType> {
  const { dir, migrations = [] } = options;
  const source: SourceType =
    dir === undefined ? { scripts: [], classes: new Map() } : await readFolder(dir, options, sql);
  for (const migrationClass of migrations) {
    source.classes.set(migrationClass, source.classes.get(migrationClass));
  }
  return source;
}

/** The default folder, and the classes that the program itself decorated. A bundle may have only those. */
async function readDefault(options: MigrationOptionsType, sql: SQL): Promise<SourceType> {
  const decorated = registeredClasses().filter((migrationClass) => !foundInFolders.has(migrationClass));
  if (decorated.length > 0 && !existsSync(DEFAULT_FOLDER)) return readGiven({ migrations: decorated }, sql);
  const source = await readFolder(DEFAULT_FOLDER, options, sql);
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
  const { scripts, classes } = await (isGiven ? readGiven(options, sql) : readDefault(options, sql));
  const migrations = [...scripts, ...(await instantiate(classes, sql))];
  checkUnique(migrations);
  return withDependencies(migrations);
}
