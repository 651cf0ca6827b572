// Turns the SQL files of a scanned folder into migrations: which of them count, their versions and their order.
import { basename } from "node:path";
import type { DialectType } from "@bannock/database";
import { byOrder, compareVersions, trimZeros } from "../version.js";
import type { FolderType, ScriptFilesType } from "./folder.js";
import { type JournalEntryType, parseJournal } from "./journal.js";
import type { MigrationType, StepType } from "./migration.js";
import { detectFormat } from "./sections.js";
import { cannotRead, readScript, readText } from "./sql-file.js";
import { parseDate, parseStem, splitAtFirstNumber } from "./stem.js";

const TIMESTAMP_DIGITS = 14;
const DAY = /^20\d{6}/;
const MISNAMED = "its name is not <version>_<name>.sql. If it is not a migration, start its name with _";

function isMarked(file: string): boolean {
  return readText(file, detectFormat) !== "unmarked";
}

/** Other tools pass over a schema.sql or a seed.sql among their migrations. Any other such file is a mistake. */
function setAsideUnnumbered(folder: FolderType): ScriptFilesType[] {
  const numbered = folder.scripts.filter(({ stem }) => parseStem(stem));
  for (const { stem, layout, up, down } of folder.scripts) {
    if (parseStem(stem)) continue;
    const file = up ?? down ?? "";
    const isMeant = numbered.length === 0 || layout === "pair" || /^v?\d/i.test(stem) || isMarked(file);
    if (isMeant) throw cannotRead(file, MISNAMED);
    folder.unread.set(file, "its name does not start with a version");
  }
  return numbered;
}

function identify(stem: string): Pick<MigrationType, "version" | "name" | "stem" | "alias" | "dependencies"> {
  const { version = "", name = "" } = parseStem(stem) ?? {};
  return { version, name, stem, alias: splitAtFirstNumber(stem), dependencies: [] };
}

/** It counts, so that nothing after it runs without it. */
function describeGoFile(file: string): MigrationType {
  const identity = identify(basename(file, ".go"));
  const step: StepType = {
    transaction: true,
    optOut: "",
    script: undefined,
    fault:
      "it is written in Go. Write a class or a .sql file with its version in its place, " +
      'or have goose apply it and then run "bannock migrate adopt"',
    run: async () => {},
  };
  return { ...identity, file, checksum: undefined, up: step, down: step };
}

/**
 * Dates of several lengths are placed by the moments that they name. The tools that wrote `sortedAsText` order names
 * as text, where `20260115_a` follows `20260115103045_b` and precedes `20260116103045_c`.
 */
function placeDates(migrations: MigrationType[], sortedAsText: Set<MigrationType>): void {
  const isDated = ({ stem = "" }: MigrationType): boolean => parseDate(stem) !== undefined;
  const dates = new Set(
    migrations.filter((one) => isDated(one) || (sortedAsText.has(one) && DAY.test(one.version))),
  );
  const lengths = new Set(Array.from(dates, ({ version }) => version.length));
  const areMixed = lengths.size > 1 || migrations.some(({ version }) => trimZeros(version).length >= 12);
  for (const [rank, migration] of migrations.entries()) {
    const { version } = migration;
    const moment = version
      .slice(0, TIMESTAMP_DIGITS)
      .padEnd(TIMESTAMP_DIGITS, isDated(migration) ? "0" : "9");
    migration.position = { version: areMixed && dates.has(migration) ? moment : version, rank };
  }
}

/** Drizzle runs what its journal lists, in that order. A file that comes after all of those is a new migration. */
function followJournal(
  migrations: MigrationType[],
  journal: JournalEntryType[],
  folder: FolderType,
): MigrationType[] {
  const byStem = new Map(migrations.map((migration) => [migration.stem?.toLowerCase(), migration]));
  const listed = new Set<MigrationType>();
  for (const { tag, when } of journal) {
    const migration = byStem.get(tag.toLowerCase());
    if (!migration) throw cannotRead(folder.journal ?? "", `it lists ${tag}.sql, which is not in the folder`);
    migration.generatedAt = when;
    listed.add(migration);
  }
  const inOrder = [...listed].sort(byOrder);
  const positions = inOrder.map(({ position }) => position);
  for (const [index, migration] of [...listed].entries()) migration.position = positions[index];
  const newest = inOrder.at(-1)?.version;
  return migrations.filter((migration) => {
    const { version, file = "" } = migration;
    const isNew = newest === undefined || compareVersions(version, newest) > 0;
    if (listed.has(migration) || isNew || isMarked(file)) return true;
    folder.unread.set(file, "Drizzle's journal does not list it");
    return false;
  });
}

/** Where branches were merged, two names may start with one number. Each gets six more digits, made from its name. */
function separateTwins(migrations: MigrationType[]): void {
  for (const twins of Map.groupBy(migrations, ({ version }) => trimZeros(version)).values()) {
    if (twins.length === 1) continue;
    for (const twin of twins) twin.version += String(100_000 + (Bun.hash.crc32(twin.stem ?? "") % 900_000));
  }
}

/** What is left out is added to the folder's `unread`. */
export function readScripts(folder: FolderType, dialect: DialectType): MigrationType[] {
  const scripts = setAsideUnnumbered(folder).map((files) => ({
    layout: files.layout,
    ...identify(files.stem),
    ...readScript(files, dialect),
  }));
  const isGoose = scripts.length === 0 || scripts.some(({ format }) => format === "goose");
  let migrations: MigrationType[] = scripts;
  for (const file of folder.go) {
    if (isGoose && parseStem(basename(file, ".go"))) migrations.push(describeGoFile(file));
    else folder.unread.set(file, "it is written in Go");
  }
  placeDates(
    migrations,
    new Set(scripts.filter(({ format, layout }) => format === "unmarked" && layout !== "pair")),
  );
  if (folder.journal) migrations = followJournal(migrations, readText(folder.journal, parseJournal), folder);
  if (folder.isGenerated) separateTwins(migrations);
  return migrations;
}
