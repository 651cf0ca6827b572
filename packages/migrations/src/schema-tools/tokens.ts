import type { DialectType } from "@bannock/database";

export type TokenType = { text: string; start: number };

const WORD = /[\w$\u0080-\uffff]+/y;
const SPACE = /\s+/y;
const DOLLAR_TAG = /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy;

function endOfMatch(pattern: RegExp, script: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(script) ? pattern.lastIndex : undefined;
}

/** Just past `closer`. What is never closed runs to the end, for the database to complain of. */
function past(closer: string, script: string, from: number): number {
  const found = script.indexOf(closer, from);
  return found === -1 ? script.length : found + closer.length;
}

function endOfQuoted(script: string, open: number, backslashEscapes: boolean): number {
  const mark = script[open];
  for (let at = open + 1; at < script.length; at++) {
    if (backslashEscapes && script[at] === "\\") at++;
    else if (script[at] === mark && script[++at] !== mark) return at;
  }
  return script.length;
}

function endOfNestedComment(script: string, open: number): number {
  let depth = 0;
  for (let at = open; at < script.length; at++) {
    if (script.startsWith("/*", at)) depth++;
    else if (script.startsWith("*/", at)) depth--;
    else continue;
    at++;
    if (depth === 0) return at + 1;
  }
  return -1;
}

function endOfIgnored(script: string, at: number, dialect: DialectType): number | undefined {
  const isMysql = dialect === "mysql";
  if (script.startsWith("--", at) || (isMysql && script[at] === "#")) {
    // To MySQL `1--1` is a sum. At the start of a line, dashes can only be meant as a comment.
    const isComment =
      at === 0 || script[at - 1] === "\n" || script.startsWith("--> statement-breakpoint", at);
    const isSum = isMysql && !isComment && /^--\S/.test(script.slice(at, at + 3));
    return isSum ? undefined : past("\n", script, at);
  }
  if (!script.startsWith("/*", at)) return endOfMatch(SPACE, script, at);
  // MySQL runs what is in `/*! */`.
  if (isMysql && /^M?!/.test(script.slice(at + 2, at + 4))) return undefined;
  if (!script.includes("*/", at + 2)) return undefined;
  const end = dialect === "postgres" ? endOfNestedComment(script, at) : past("*/", script, at + 2);
  return end === -1 ? undefined : end;
}

function endOfToken(script: string, at: number, dialect: DialectType): number {
  const char = script[at];
  if (char === "'" || char === '"') return endOfQuoted(script, at, dialect === "mysql");
  if (char === "`" && dialect !== "postgres") return endOfQuoted(script, at, false);
  if (char === "[" && dialect === "sqlite") return past("]", script, at);
  if (script.startsWith("/*", at)) return dialect === "mysql" ? past("*/", script, at + 2) : script.length;
  if (dialect === "postgres") {
    if ((char === "e" || char === "E") && script[at + 1] === "'") return endOfQuoted(script, at + 1, true);
    const tagEnd = endOfMatch(DOLLAR_TAG, script, at);
    if (tagEnd) return past(script.slice(at, tagEnd), script, tagEnd);
  }
  return endOfMatch(WORD, script, at) ?? at + 1;
}

/** The words, quoted texts and signs of a script, from `from` on. Comments and spaces are left out. */
export function* tokensOf(script: string, dialect: DialectType, from = 0): Generator<TokenType> {
  for (let start = from; start < script.length; ) {
    const skipTo = endOfIgnored(script, start, dialect);
    const end = skipTo ?? endOfToken(script, start, dialect);
    if (skipTo === undefined) yield { text: script.slice(start, end), start };
    start = end;
  }
}
