import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { DialectType } from "@bannock/database";
import { describeError, MigrationException } from "../errors.js";
import { splitScript } from "../schema-tools/split-script.js";
import type { DirectionType } from "../types.js";
import { decodeScript } from "./decode.js";
import type { ScriptFilesType } from "./folder.js";
import { fillVariables } from "./goose-variables.js";
import type { MigrationType, StepType } from "./migration.js";
import { createScriptStep } from "./script-step.js";
import { cutSections, detectFormat, type FormatType, findStrayMarker, type SectionType } from "./sections.js";

export type ScriptType = Pick<MigrationType, "checksum" | "up" | "down"> & {
  file: string;
  format: FormatType;
};

/** sqlx's, and Atlas's. */
const NO_TRANSACTION = /^\s*--[ \t]*(no-transaction|atlas:txmode none)\b/i;

export function cannotRead(file: string, cause: unknown): MigrationException {
  return new MigrationException("E_MIGRATION_INVALID", `Cannot read ${file}: ${describeError(cause)}`, {
    cause,
  });
}

/** Runs `read` on a file's text. What either throws becomes an error that names the file. */
export function readText<Result>(file: string, read: (text: string) => Result): Result {
  try {
    return read(decodeScript(readFileSync(file)));
  } catch (cause) {
    throw cause instanceof MigrationException ? cause : cannotRead(file, cause);
  }
}

function createGooseStep(section: SectionType, text: string, dialect: DialectType): StepType {
  const before = text.split("\n", section.linesBefore).join("\n");
  const { filled, unset } = fillVariables(section.script, before);
  const step = createScriptStep({ ...section, script: filled }, "goose", dialect);
  const fault = unset.length > 0 ? `it uses ${unset[0]}, which is not set. Set that variable` : step.fault;
  // A dry run prints the script, and a variable may hold a password.
  return { ...step, fault, script: section.script.trim() };
}

function readMarked(
  text: string,
  format: "dbmate" | "goose",
  dialect: DialectType,
): Pick<ScriptType, "up" | "down"> {
  const { up, down } = cutSections(text, format, dialect);
  const createStep = (section: SectionType): StepType =>
    format === "goose" ? createGooseStep(section, text, dialect) : createScriptStep(section, format, dialect);
  return { up: createStep(up as SectionType), down: down && createStep(down) };
}

function allowsTransaction(metadata: string | undefined): boolean {
  if (metadata === undefined) return true;
  const settings: { run_in_transaction?: unknown } = readText(metadata, Bun.TOML.parse);
  return settings.run_in_transaction !== false;
}

/** `named` is the direction that the file's name gives, if any. */
function readUnmarked(
  text: string,
  files: ScriptFilesType,
  named: DirectionType | undefined,
  dialect: DialectType,
): StepType {
  const transaction = !NO_TRANSACTION.test(text) && allowsTransaction(files.metadata);
  const step = createScriptStep({ script: text, linesBefore: 0, transaction }, "unmarked", dialect);
  return { ...step, fault: findStrayMarker(text, named, dialect) ?? step.fault };
}

function readUpFile(file: string, files: ScriptFilesType, dialect: DialectType): ScriptType {
  return readText(file, (text) => {
    const format = detectFormat(text);
    const checksum = Bun.SHA256.hash(text.replace(/\n+$/, ""), "hex");
    if (format !== "unmarked") return { file, format, checksum, ...readMarked(text, format, dialect) };
    const up = readUnmarked(text, files, files.layout === "single" ? undefined : "up", dialect);
    const doesNothing = splitScript(text, dialect).length === 0;
    return { file, format, checksum, up, down: doesNothing ? up : undefined };
  });
}

/** A migration's steps, from its one file or its two. */
export function readScript(files: ScriptFilesType, dialect: DialectType): ScriptType {
  const { up, down = "" } = files;
  if (up === undefined) {
    // `1_count.down.sql` may be a whole migration, with its own markers.
    if (readText(down, detectFormat) !== "unmarked") return readUpFile(down, files, dialect);
    throw cannotRead(down, `there is no ${basename(down).replace(/down(?=\.sql$)/i, "up")} beside it`);
  }
  const script = readUpFile(up, files, dialect);
  if (!down) return script;
  const step = readText(down, (text) => readUnmarked(text, files, "down", dialect));
  return { ...script, down: { ...step, file: down } };
}
