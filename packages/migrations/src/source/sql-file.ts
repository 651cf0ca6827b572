import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { DialectType } from "@bannock/database";
import { type ScriptStatementType, splitScript } from "../schema-tools/split-script.js";
import type { DirectionType } from "../types.js";
import { decodeScript } from "./decode.js";
import type { MigrationType, StepType } from "./migration.js";

const FILE_NAME = /^(\d+)(?:[_-](.*))?\.sql$/i;
const MARKER = /^[ \t]*--[ \t]*migrate[ \t]*:[ \t]*(\S*)(.*)$/gim;
const BEGIN = /^(begin( (deferred|immediate|exclusive))?( (transaction|work))?|start transaction)$/;
const COMMIT = /^(commit|end)( (transaction|work))?$/;
const ENDS_OR_BEGINS =
  /^(begin(?! not atomic)|start transaction|commit|end|abort|rollback(?!( \w+)? to\b))( |$)/;

/** A statement failed. It carries the line, for the runner's message. */
export class StatementError extends Error {
  constructor(
    readonly line: number,
    cause: unknown,
  ) {
    super(`The statement at line ${line} failed`, { cause });
  }
}

type SectionType = { script: string; linesBefore: number; transaction: boolean };

function transactionOption(options: string, line: number): boolean {
  const option = options.replace(/--.*/, "").replace(/\s/g, "").toLowerCase();
  if (option === "" || option === "transaction:true") return true;
  if (option === "transaction:false") return false;
  throw new Error(
    `line ${line} has the unknown option "${options.trim()}". The only one is transaction:false`,
  );
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split("\n").length;
}

/** A comment that says no more than a marker does, in another spelling, place or tool's format. */
function nearMarker(direction: DirectionType): RegExp {
  const words = `(migrat(e|ions?)|goose)[ \\t:;._-]*${direction}|${direction} migration`;
  return new RegExp(`(--|#|/\\*)[ \\t+]*(${words})([ \\t]+transaction:\\w+)?[ \\t*/-]*$`, "im");
}

/** Were a mistyped marker a mere comment, the down section would run as part of the up. */
function refuseNearMarkers(text: string, markers: RegExpExecArray[]): void {
  for (const direction of ["up", "down"] as const) {
    const isMarked = markers.some(([, word]) => word?.toLowerCase() === direction);
    const near = isMarked ? null : nearMarker(direction).exec(text);
    if (!near) continue;
    throw new Error(
      `line ${lineAt(text, near.index)} has "${near[0].trim()}", which does not start a section. ` +
        `Write "-- migrate:${direction}" on a line of its own`,
    );
  }
}

function sectionsOf(text: string, dialect: DialectType): Partial<Record<DirectionType, SectionType>> {
  const markers = [...text.matchAll(MARKER)];
  refuseNearMarkers(text, markers);
  if (splitScript(text.slice(0, markers[0]?.index), dialect).length > 0) {
    throw new Error('it has SQL that is in no section. Put the line "-- migrate:up" above it');
  }
  if (markers.length === 0) {
    const nothing = { script: "", linesBefore: 0, transaction: true };
    return { up: nothing, down: nothing };
  }
  const sections: Partial<Record<DirectionType, SectionType>> = {};
  for (const [position, marker] of markers.entries()) {
    const [whole, word = "", options = ""] = marker;
    const line = lineAt(text, marker.index);
    const direction = word.toLowerCase();
    if (direction !== "up" && direction !== "down") {
      throw new Error(
        `line ${line} has "${whole.trim()}", which is neither "-- migrate:up" nor "-- migrate:down"`,
      );
    }
    if (sections[direction])
      throw new Error(`line ${line} starts a second ${direction} section. Give it its own file`);
    const script = text.slice(marker.index + whole.length, markers[position + 1]?.index);
    sections[direction] = { script, linesBefore: line - 1, transaction: transactionOption(options, line) };
  }
  return sections;
}

/** Drops a BEGIN and COMMIT around the whole script, since the runner's transaction does their work. */
function unwrapped(statements: ScriptStatementType[]): ScriptStatementType[] {
  const work = statements.filter(({ opening }) => !/^(pragma|set) /.test(opening));
  const [first, last] = [work[0], work.at(-1)];
  const isWrapped = first && last && BEGIN.test(first.opening) && COMMIT.test(last.opening);
  return isWrapped ? statements.filter((statement) => statement !== first && statement !== last) : statements;
}

function stepOf({ script, linesBefore, transaction }: SectionType, dialect: DialectType): StepType {
  const written = splitScript(script, dialect);
  const statements = transaction ? unwrapped(written) : written;
  const control = transaction ? statements.find(({ opening }) => ENDS_OR_BEGINS.test(opening)) : undefined;
  return {
    transaction,
    script: script.trim(),
    fault:
      control &&
      `line ${linesBefore + control.line} begins or ends a transaction, but the migration already runs in one. ` +
        "Remove it, or write transaction:false after the section's marker",
    async run(tx) {
      for (const { text, line } of statements) {
        await tx.unsafe(text).catch((cause) => Promise.reject(new StatementError(linesBefore + line, cause)));
      }
    },
  };
}

/** Throws an error whose message completes "Cannot read the file: ". */
export function readSqlFile(file: string, dialect: DialectType): MigrationType {
  const [, version, name = ""] = FILE_NAME.exec(basename(file)) ?? [];
  if (version === undefined) {
    throw new Error("its name is not <version>_<name>.sql. If it is not a migration, start its name with _");
  }
  const text = decodeScript(readFileSync(file));
  const { up, down } = sectionsOf(text, dialect);
  if (!up) throw new Error('it has no "-- migrate:up" section');
  return {
    version,
    name,
    file,
    checksum: Bun.SHA256.hash(text.replace(/\n+$/, ""), "hex"),
    dependencies: [],
    up: stepOf(up, dialect),
    down: down && stepOf(down, dialect),
  };
}
