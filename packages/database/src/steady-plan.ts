/*
 * SQLite's planner peeks at the value behind a `= ?` or a `limit ?`, and then compiles the statement again for every
 * run, kept or not. It does not peek at `+?`, which is the same value of the same type.
 *
 * Peeking pays in two cases, which are left alone: `like ?`, and a table with an index for rows `where state = 'open'`.
 */
import type { Database, Statement } from "bun:sqlite";

/** Matches quoted text, quoted names and comments, so that a pattern can pass over them. */
export const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?\*\//;

const BEFORE_PEEKED_VALUE = new RegExp(`${QUOTED_OR_COMMENT.source}|((?:=|\\blimit)\\s*)(?=[?$])`, "gi");

/** The tables that have a partial index with a value in its condition, and then any view, which may read one. */
const LIST_PARTLY_INDEXED = `
  select named.name from sqlite_schema as partial, sqlite_schema as named
  where partial.type = 'index' and partial.sql like '%where%=%'
    and (named.name = partial.tbl_name or named.type = 'view')`;

const splitWords = (text: string): string[] => text.toLowerCase().match(/\w+/g) ?? [];

function mayUsePartialIndex(database: Database, text: string): boolean {
  const words = new Set(splitWords(text));
  const tables = database.query<{ name: string }, []>(LIST_PARTLY_INDEXED).all();
  return tables.some(({ name }) => splitWords(name).every((word) => words.has(word)));
}

/** A statement with the same results as `original` that is compiled only once, or else `original`. */
export function steadyPlan(database: Database, text: string, original: Statement): Statement {
  const steadyText = text.replace(BEFORE_PEEKED_VALUE, (match, before) => (before ? `${before}+` : match));
  if (steadyText === text || mayUsePartialIndex(database, text)) return original;
  const steady = database.prepare(steadyText);
  // A column without a name is called by its text.
  const [kept, dropped] = Bun.deepEquals(steady.columnNames, original.columnNames)
    ? [steady, original]
    : [original, steady];
  dropped.finalize();
  return kept;
}
