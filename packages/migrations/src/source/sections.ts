// Cuts a file at its markers: `-- migrate:up` and `-- migrate:down`, or goose's `-- +goose Up` and `Down`.
import type { DialectType } from "@bannock/database";
import { splitScript } from "../schema-tools/split-script.js";
import type { DirectionType } from "../types.js";

export type FormatType = "dbmate" | "goose" | "unmarked";
export type SectionType = { script: string; linesBefore: number; transaction: boolean };
export type SectionsType = Partial<Record<DirectionType, SectionType>>;
type MarkerType = {
  direction: DirectionType;
  start: number;
  end: number;
  line: number;
  transaction: boolean;
};

const DIRECTIONS = ["up", "down"] as const;
const DBMATE_MARKER = /^[ \t]*--[ \t]*migrate[ \t]*:[ \t]*(\S*)(.*)$/gim;
const GOOSE_ANNOTATION = /^[ \t]*--[ \t]*\+goose\b(.*)$/gim;
const GOOSE_SETTINGS = ["statementbegin", "statementend", "no transaction", "envsub on", "envsub off"];

/** How other tools, and people, head a section. A comment is one of these only if it says nothing more. */
const HEADINGS = {
  up: /^[ \t]*(--|#|\/\*)[-=#*@!+/ \t]*(ups?|migrate up notransaction)[-=#*/: \t]*$/im,
  down: /^[ \t]*(--|#|\/\*)[-=#*@!+/ \t]*(downs?|undo|revert|rollback|migrate down notransaction|create above \/ drop below)[-=#*/: \t]*$/im,
};

export function detectFormat(text: string): FormatType {
  if (text.search(DBMATE_MARKER) !== -1) return "dbmate";
  return text.search(GOOSE_ANNOTATION) === -1 ? "unmarked" : "goose";
}

function countLines(text: string, index: number): number {
  return text.slice(0, index).split("\n").length;
}

function hasStatements(text: string, dialect: DialectType): boolean {
  return splitScript(text, dialect).length > 0;
}

/** A comment that says no more than a marker does, in another spelling, place or tool's format. */
function findNearMarker(text: string, direction: DirectionType): RegExpExecArray | null {
  const words = `(migrat(e|ions?)|goose)[ \\t:;._-]*${direction}|${direction} migration`;
  return new RegExp(`(--|#|/\\*)[ \\t+]*(${words})([ \\t]+transaction:\\w+)?[ \\t*/-]*$`, "im").exec(text);
}

function describeNearMarker(text: string, near: RegExpExecArray, marker: string): string {
  const line = countLines(text, near.index);
  return `line ${line} has "${near[0].trim()}", which does not start a section. Write "${marker}" on a line of its own`;
}

/** Notes on how to undo a change often end a file, and hold only comments. */
function findHeading(text: string, direction: DirectionType, dialect: DialectType): RegExpExecArray | null {
  const heading = HEADINGS[direction].exec(text);
  return heading && hasStatements(text.slice(heading.index), dialect) ? heading : null;
}

/**
 * Why a file with no markers cannot be run as one section, if a comment in it looks like a marker. Were that a mere
 * comment, the down would run as part of the up. `named` is the direction that the file's name gives, if any. Then
 * only the other direction's marker is a mistake, and only between statements.
 */
export function findStrayMarker(
  text: string,
  named: DirectionType | undefined,
  dialect: DialectType,
): string | undefined {
  for (const direction of DIRECTIONS.filter((candidate) => candidate !== named)) {
    const near = findNearMarker(text, direction) ?? findHeading(text, direction, dialect);
    if (!near) continue;
    const sides = [text.slice(0, near.index), text.slice(near.index)];
    if (named && !sides.every((side) => hasStatements(side, dialect))) continue;
    return `${describeNearMarker(text, near, `-- migrate:${direction}`)}, or remove the comment`;
  }
  return undefined;
}

function readTransactionOption(options: string, line: number): boolean {
  const option = options.replace(/--.*/, "").replace(/\s/g, "").toLowerCase();
  if (option === "" || option === "transaction:true") return true;
  if (option === "transaction:false") return false;
  throw new Error(
    `line ${line} has the unknown option "${options.trim()}". The only one is transaction:false`,
  );
}

function findDbmateMarkers(text: string): MarkerType[] {
  return Array.from(text.matchAll(DBMATE_MARKER), ({ 0: whole, 1: word = "", 2: options = "", index }) => {
    const line = countLines(text, index);
    const direction = word.toLowerCase();
    if (direction !== "up" && direction !== "down") {
      throw new Error(
        `line ${line} has "${whole.trim()}", which is neither "-- migrate:up" nor "-- migrate:down"`,
      );
    }
    const transaction = readTransactionOption(options, line);
    return { direction, start: index, end: index + whole.length, line, transaction };
  });
}

function findGooseMarkers(text: string): MarkerType[] {
  const annotations = Array.from(text.matchAll(GOOSE_ANNOTATION), ({ 0: whole, 1: words = "", index }) => ({
    whole,
    index,
    word: words.trim().replace(/\s+/g, " ").toLowerCase(),
  }));
  const transaction = !annotations.some(({ word }) => word === "no transaction");
  return annotations.flatMap(({ whole, index, word }) => {
    if (GOOSE_SETTINGS.includes(word)) return [];
    const line = countLines(text, index);
    if (word === "up" || word === "down") {
      return { direction: word, start: index, end: index + whole.length, line, transaction };
    }
    throw new Error(
      `line ${line} has "${whole.trim()}", which is none of goose's annotations: ` +
        "Up, Down, StatementBegin, StatementEnd, NO TRANSACTION, ENVSUB ON and ENVSUB OFF",
    );
  });
}

/** Throws an error whose message completes "Cannot read the file: ". */
export function cutSections(text: string, format: "dbmate" | "goose", dialect: DialectType): SectionsType {
  const markers = format === "goose" ? findGooseMarkers(text) : findDbmateMarkers(text);
  const spell = (direction: DirectionType): string =>
    format === "goose" ? `-- +goose ${direction === "up" ? "Up" : "Down"}` : `-- migrate:${direction}`;
  for (const direction of DIRECTIONS) {
    const near = markers.some((marker) => marker.direction === direction)
      ? null
      : findNearMarker(text, direction);
    if (near) throw new Error(describeNearMarker(text, near, spell(direction)));
  }
  if (hasStatements(text.slice(0, markers[0]?.start), dialect)) {
    throw new Error(`it has SQL that is in no section. Put the line "${spell("up")}" above it`);
  }
  const sections: SectionsType = {};
  for (const [index, { direction, end, line, transaction }] of markers.entries()) {
    if (sections[direction]) {
      throw new Error(`line ${line} starts a second ${direction} section. Give it its own file`);
    }
    sections[direction] = {
      script: text.slice(end, markers[index + 1]?.start),
      linesBefore: line - 1,
      transaction,
    };
  }
  if (!sections.up) throw new Error(`it has no "${spell("up")}" section`);
  return sections;
}
