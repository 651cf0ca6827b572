// Sorts what a migrations folder holds, in any tool's layout, by its names alone. See docs/migrations.md.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { describeError, MigrationException } from "../errors.js";
import { parseStem } from "./stem.js";

/** The files of one SQL migration. */
export type ScriptFilesType = {
  stem: string;
  /** `single` may hold both directions. A `pair` and a `folder` have a file for each. */
  layout: "single" | "pair" | "folder";
  up: string | undefined;
  down: string | undefined;
  /** Diesel's metadata.toml. */
  metadata?: string | undefined;
};

export type FolderType = {
  scripts: ScriptFilesType[];
  code: string[];
  /** Numbered Go files, which are migrations if the folder is goose's. */
  go: string[];
  /** Drizzle's meta/_journal.json. */
  journal: string | undefined;
  /** Whether Prisma or Drizzle wrote it. They know a migration by its whole name, so numbers may repeat. */
  isGenerated: boolean;
  /** Why each thing that looks like a migration is not read, by its path. */
  unread: Map<string, string>;
};

const NOT_A_MIGRATION = /^[._]|\.(d|test|spec)\.[cm]?[jt]sx?$|_test\.go$/;
const CODE = /\.[cm]?[jt]sx?$/;
const SQL_FILE = /^(.*?)(?:\.(up|down))?\.sql$/is;
const NUMBERED = /^v?\d/i;
const NOTES = /\.(md|json|png|svg)$|~$/i;
const LOOKS_RUNNABLE = /\.sql$|(^|[\\/])\d[^\\/]*\.[cm]?[jt]s$/i;

function listNames(dir: string): string[] {
  try {
    return readdirSync(dir).sort();
  } catch (cause) {
    const message =
      (cause as { code?: string }).code === "ENOENT"
        ? `The migrations folder ${resolve(dir)} does not exist. Name another with --dir, or start one with "bannock migrate create <name>".`
        : `Cannot read the migrations folder ${resolve(dir)}: ${describeError(cause)}`;
    throw new MigrationException("E_MIGRATION_FOLDER", message, { cause });
  }
}

/** The path of a folder's entry, in whichever letter case it was saved. */
function find(dir: string, names: string[], wanted: string): string | undefined {
  const name = names.find((candidate) => candidate.toLowerCase() === wanted);
  return name && join(dir, name);
}

function addSqlFile(scripts: Map<string, ScriptFilesType>, path: string, name: string): void {
  const [, stem = "", direction] = SQL_FILE.exec(name) ?? [];
  const side = direction?.toLowerCase() === "down" ? "down" : "up";
  // The two files of a pair need only agree on the version.
  const version = parseStem(stem)?.version.replace(/^0+/, "");
  let key = direction ? `pair ${version ?? stem}` : name;
  if (direction && scripts.get(key)?.[side]) key = `second pair ${stem}`;
  const files = scripts.get(key) ?? {
    stem,
    layout: direction ? "pair" : "single",
    up: undefined,
    down: undefined,
  };
  scripts.set(key, { ...files, [side]: path, ...(side === "up" && { stem }) });
}

function addSubfolder(folder: FolderType, path: string, stem: string): void {
  // One that cannot be listed matters only if it may be a migration.
  const names = NUMBERED.test(stem) ? listNames(path) : listAnyNames(path, false);
  const up = find(path, names, "migration.sql") ?? find(path, names, "up.sql");
  if (up && parseStem(stem)) {
    const [down, metadata] = ["down.sql", "metadata.toml"].map((name) => find(path, names, name));
    folder.scripts.push({ stem, layout: "folder", up, down, metadata });
    folder.isGenerated ||= names.includes("snapshot.json") || /migration\.sql$/i.test(up);
    const others = names.map((name) => join(path, name)).filter((file) => file !== up && file !== down);
    for (const file of others.filter((other) => /\.(sql|[cm]?[jt]s)$/i.test(other))) {
      folder.unread.set(file, "a migration's folder runs only its migration.sql, or its up.sql and down.sql");
    }
  } else if (up && existsSync(join(path, "../migration_lock.toml"))) {
    const message = `Cannot read ${path}: its name does not start with a version. Rename it, as in 0_${stem}.`;
    throw new MigrationException("E_MIGRATION_INVALID", message);
  } else if (up) {
    folder.unread.set(path, "its name does not start with a version, as in 0_init");
  } else if (stem.toLowerCase() === "meta" && find(path, names, "_journal.json")) {
    folder.journal = find(path, names, "_journal.json");
    folder.isGenerated = true;
  } else if (NUMBERED.test(stem)) {
    folder.unread.set(path, "it holds no migration.sql or up.sql");
  } else if (listAnyNames(path, true).some((name) => LOOKS_RUNNABLE.test(name))) {
    folder.unread.set(path, "subfolders are not run. To run this one, name it with --dir (dir in code)");
  }
}

function listAnyNames(dir: string, recursive: boolean): string[] {
  try {
    return readdirSync(dir, { recursive, encoding: "utf8" });
  } catch {
    return [];
  }
}

export function scanFolder(dir: string): FolderType {
  const names = listNames(dir).filter((name) => !NOT_A_MIGRATION.test(name));
  const isGenerated = find(dir, names, "migration_lock.toml") !== undefined;
  const folder: FolderType = {
    scripts: [],
    code: [],
    go: [],
    journal: undefined,
    isGenerated,
    unread: new Map(),
  };
  const flat = new Map<string, ScriptFilesType>();
  for (const name of names) {
    const path = join(dir, name);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) addSubfolder(folder, path, name);
    else if (SQL_FILE.test(name)) addSqlFile(flat, path, name);
    else if (CODE.test(name)) folder.code.push(path);
    else if (/^\d.*\.go$/.test(name)) folder.go.push(path);
    else if (NUMBERED.test(name) && !NOTES.test(name)) {
      folder.unread.set(path, "it is not SQL, TypeScript or JavaScript");
    }
  }
  folder.scripts.push(...flat.values());
  return folder;
}
