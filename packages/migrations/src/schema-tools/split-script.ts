import type { DialectType } from "@bannock/database";
import { type PsqlPartType, readCopy, readPsqlCommand } from "./psql.js";
import { type TokenType, tokensOf } from "./tokens.js";

export type ScriptStatementType = {
  text: string;
  /** Where it starts, from 1. */
  line: number;
  /** Its first words, in lower case, with single spaces and no comments. */
  opening: string;
  /** Why it cannot be sent, to follow the words "line 3". */
  fault?: string;
};

/** Told each word of a statement in turn; answers whether a semicolon there would end it. */
type EndRuleType = (word: string, opening: string) => boolean;

const OPENING_WORDS = 12;
const SQLITE_TRIGGER = /^create (temp |temporary )?trigger\b/;
const POSTGRES_ROUTINE = /^create (or replace )?(function|procedure)\b/;
const MYSQL_COMPOUND =
  /^((create|alter) (or replace )?(definer = .+? )?(aggregate )?(trigger|procedure|function|event|package)|begin not atomic|if|case|loop|while|repeat|for|\S+ :)( |$)/;
/** Drizzle and goose end a statement with a comment, whether or not it has a semicolon. */
const BOUNDARY = /--> statement-breakpoint|--[ \t]*\+goose[ \t]+statement(begin|end)/i;
const DELIMITER_LINE = /delimiter[ \t]+(\S+).*/iy;

const endRules: Record<DialectType, () => EndRuleType> = {
  // A trigger ends at `; END`, as in sqlite3_complete().
  sqlite() {
    let previous = "";
    return (word, opening) => {
      const closesTrigger = previous === ";" && word === "end";
      previous = word;
      return closesTrigger || !SQLITE_TRIGGER.test(opening);
    };
  },
  // A rule's actions are in brackets, and a routine's body may be in BEGIN ATOMIC ... END.
  postgres() {
    let [brackets, blocks, previous] = [0, 0, ""];
    return (word, opening) => {
      brackets += Number(word === "(") - Number(word === ")");
      if (previous === "begin" && word === "atomic" && POSTGRES_ROUTINE.test(opening)) blocks++;
      else if (blocks > 0 && previous !== ".") blocks += Number(word === "case") - Number(word === "end");
      previous = word;
      return brackets <= 0 && blocks === 0;
    };
  },
  // Only MySQL's own parser knows where a compound statement ends, so the rest goes to it in one piece.
  mysql: () => (_word, opening) => !MYSQL_COMPOUND.test(opening),
};

type ReadType = { end: number; next: number; opening: string };

/** Where a chosen delimiter lies in a token, as in `END$$`. */
function delimiterIn(script: string, { text, start }: TokenType, delimiter: string): number | undefined {
  if (/^(['"`]|\/\*)/.test(text)) return undefined;
  const index = script.slice(start, start + text.length + delimiter.length - 1).indexOf(delimiter);
  return index === -1 ? undefined : start + index;
}

function matchDelimiterLine(script: string, at: number, dialect: DialectType): RegExpExecArray | null {
  DELIMITER_LINE.lastIndex = at;
  return dialect === "mysql" ? DELIMITER_LINE.exec(script) : null;
}

function readStatement(script: string, start: number, dialect: DialectType, delimiter: string): ReadType {
  const mayEndAfter = endRules[dialect]();
  let [end, opening, words, mayEnd, previous] = [start, "", 0, true, ""];
  let gapStart = start;
  for (const token of tokensOf(script, dialect, start)) {
    const hasRoomForComment = token.start - gapStart > 2;
    if (hasRoomForComment && BOUNDARY.test(script.slice(gapStart, token.start))) {
      return { end, next: token.start, opening };
    }
    gapStart = token.start + token.text.length;
    const cut = delimiter === ";" ? undefined : delimiterIn(script, token, delimiter);
    if (cut !== undefined) {
      return { end: cut > token.start ? cut : end, next: cut + delimiter.length, opening };
    }
    if (delimiter === ";" && token.text === ";" && mayEnd) return { end, next: token.start + 1, opening };
    if (delimiter === ";" && previous === ";" && matchDelimiterLine(script, token.start, dialect)) {
      return { end, next: token.start, opening };
    }
    previous = token.text.slice(0, 64).toLowerCase();
    if (words++ < OPENING_WORDS) opening = opening ? `${opening} ${previous}` : previous;
    mayEnd = mayEndAfter(previous, opening);
    if (previous !== ";") end = token.start + token.text.length;
  }
  return { end, next: script.length, opening };
}

/** A statement, or in a dump of PostgreSQL's, something that only psql reads. */
function readPart(
  script: string,
  first: TokenType,
  dialect: DialectType,
  delimiter: string,
): PsqlPartType & { opening: string } {
  const isPostgres = dialect === "postgres";
  if (isPostgres && first.text === "\\") return { ...readPsqlCommand(script, first.start), opening: "" };
  const { end, next, opening } = readStatement(script, first.start, dialect, delimiter);
  const text = script.slice(first.start, end);
  const copy = isPostgres ? readCopy(text, script, next) : undefined;
  return { ...(copy ?? { text, next }), opening };
}

/** Cuts a script into statements, keeping texts, comments and the bodies of triggers and routines whole. */
export function splitScript(script: string, dialect: DialectType): ScriptStatementType[] {
  const statements: ScriptStatementType[] = [];
  let [at, line, counted, delimiter] = [0, 1, 0, ";"];
  for (;;) {
    const [first] = tokensOf(script, dialect, at);
    if (!first) return statements;
    const directive = matchDelimiterLine(script, first.start, dialect);
    if (directive) {
      delimiter = directive[1] ?? ";";
      at = first.start + directive[0].length;
      continue;
    }
    for (; counted < first.start; counted++) if (script[counted] === "\n") line++;
    const { next, text, opening, fault } = readPart(script, first, dialect, delimiter);
    if (fault) statements.push({ text: "", line, opening, fault });
    else if (text) statements.push({ text, line, opening });
    at = next;
  }
}
