import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describeError, MigrationException } from "../errors.js";
import { DEFAULT_FOLDER } from "../source/load.js";
import { parseDate } from "../source/stem.js";
import { compareVersions, generateMigrationVersion, versionAfter } from "../version.js";
import { classTemplate, SQL_TEMPLATE } from "./templates.js";

export type MigrationCreateOptionsType = {
  /** Made if it is missing. Defaults to `migrations`. */
  dir?: string;
  /** In any style: `"create users"`, `"create-users"` or `"CreateUsers"`. */
  name?: string;
  /** Writes a `.sql` file in place of a class. */
  sql?: boolean;
};

const MAX_NAME_BYTES = 200;
const NAMES_IN_TEMPLATE = /^(Promise|IMigration|MigrationClassType)$/;

function splitWords(name: string): string[] {
  const spaced = name
    .normalize()
    .replace(/\.(sql|ts)$/i, "")
    .replace(/(\p{Ll}|\p{Nd})(\p{Lu})/gu, "$1 $2");
  const words = spaced.toLowerCase().match(/[\p{L}\p{Mn}\p{Mc}\p{Nd}]+/gu);
  if (words && Buffer.byteLength(words.join("_")) <= MAX_NAME_BYTES) return words;
  throw new MigrationException(
    "E_MIGRATION_OPTION",
    `A migration's name needs a letter or digit, and at most ${MAX_NAME_BYTES} bytes, as in "create_users".`,
  );
}

function toClassName(words: string[]): string {
  const name = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
  return /^\p{L}/u.test(name) && !NAMES_IN_TEMPLATE.test(name) ? name : `Migration${name}`;
}

function listVersions(dir: string): string[] {
  return readdirSync(dir).flatMap((file) => {
    // Diesel's count after the time does not make it later than a timestamp.
    const date = parseDate(file.replace(/(\.(up|down))?\.[a-z]+$/i, ""))?.slice(0, 14);
    return date ?? /^\d+/.exec(file)?.[0] ?? [];
  });
}

function createNew(path: string, content: string): boolean {
  try {
    writeFileSync(path, content, { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === "EEXIST") return false;
    throw error;
  }
}

/** Writes a file whose version is now, or if that is taken or passed, the next after the newest. */
function writeNewest(dir: string, fileFor: (version: string) => [name: string, content: string]): string {
  for (let version = generateMigrationVersion(); ; version = versionAfter(version)) {
    // Names differ, so another process is kept from the same version by a file named for that alone.
    const claim = join(dir, `.${version}.claim`);
    if (!createNew(claim, "")) continue;
    try {
      const newest = listVersions(dir).sort(compareVersions).at(-1);
      const [name, content] = fileFor(version);
      if (newest !== undefined && compareVersions(newest, version) >= 0) version = newest;
      else if (createNew(join(dir, name), content)) return join(dir, name);
    } finally {
      rmSync(claim, { force: true });
    }
  }
}

/**
 * Writes a new migration from a template, and gives its absolute path.
 *
 * @example
 * await migrationCreate({ name: "create users" }); // ".../migrations/20260115103045_create_users.ts"
 */
export async function migrationCreate(options: MigrationCreateOptionsType = {}): Promise<string> {
  const dir = resolve(options.dir ?? DEFAULT_FOLDER);
  const words = splitWords(options.name ?? "migration");
  try {
    mkdirSync(dir, { recursive: true });
    return writeNewest(dir, (version) => {
      const stem = `${version}_${words.join("_")}`;
      if (options.sql) return [`${stem}.sql`, SQL_TEMPLATE];
      const className = options.name === undefined ? `Migration${version}` : toClassName(words);
      return [`${stem}.ts`, classTemplate(className, version)];
    });
  } catch (cause) {
    throw new MigrationException("E_MIGRATION_FOLDER", `Cannot write in ${dir}: ${describeError(cause)}`, {
      cause,
    });
  }
}
