/* Values that Bun would change or lose on their way to or from the database. */
import type { SQL } from "bun";
import { DatabaseException } from "./errors.js";
import type { WrittenType } from "./statement.js";
import { QUOTED_OR_COMMENT } from "./steady-plan.js";

const INTEGER_LIST = 1007;
const REAL_LIST = 1021;
/** Enough digits to tell any two 32-bit floats apart. */
const REAL_DIGITS = 9;

/** The shortest decimal for a 32-bit float, as PostgreSQL writes it: 0.1, not 0.10000000149011612. */
function shortenReal(real: number): number {
  for (let digits = 1; digits <= REAL_DIGITS; digits++) {
    const short = Number(real.toPrecision(digits));
    if (Math.fround(short) === real) return short;
  }
  return real;
}

/** Turns the typed arrays that Bun gives for PostgreSQL's `integer[]` and `real[]` into lists, in place. */
export function makeListsPlain(result: unknown): unknown {
  const rows = result as Record<string, unknown>[] & Partial<SQL.ResultMetadata>;
  if (!rows?.columns?.some(({ type }) => type === INTEGER_LIST || type === REAL_LIST)) return result;
  for (const row of rows) {
    for (const [column, value] of Object.entries(row)) {
      if (value instanceof Int32Array) row[column] = Array.from(value);
      if (value instanceof Float32Array) row[column] = Array.from(value, shortenReal);
    }
  }
  return result;
}

const isRow = (item: unknown): item is Record<string, unknown> =>
  typeof item === "object" && item !== null && !ArrayBuffer.isView(item);

/** Bun takes the columns of `sql(rows)` from the first row alone. This fails a query that would lose others. */
export function refuseUnevenRows(helper: SQL.Helper<unknown>): void {
  const { value: rows } = helper;
  if (rows.length < 2 || !isRow(rows[0])) return;
  const columns = new Set<unknown>(helper.columns);
  for (const [index, row] of rows.entries()) {
    if (!isRow(row)) continue;
    const extra = Object.keys(row).find((key) => !columns.has(key) && row[key] !== undefined);
    if (extra === undefined) continue;
    const message =
      `Row ${index + 1} given to sql(rows) has "${extra}" and the first row does not, so it would be lost. ` +
      `Give every row the same keys, or name the columns, as in sql(rows, "id", "${extra}").`;
    // Bun reads the columns as it writes the query, so the query rejects, as it does for any other bad helper.
    Object.defineProperty(helper, "columns", {
      get() {
        throw new DatabaseException("E_DATABASE_VALUE", message);
      },
    });
    return;
  }
}

const emptyLists = new WeakSet<object>();

export function noteEmptyList(helper: object): void {
  emptyLists.add(helper);
}

const isEmptyList = (value: unknown): boolean => emptyLists.has(value as object);

/**
 * For PostgreSQL and MySQL Bun writes `sql([])` as `(NULL)`, which makes the test unknown, and its opposite too.
 * This gives the template's text with each such test made true or false.
 */
export function settleEmptyLists(pieces: TemplateStringsArray, values: unknown[]): TemplateStringsArray {
  if (!values.some(isEmptyList)) return pieces;
  const settled = pieces.map((piece, index) => {
    const before = isEmptyList(values[index - 1]) ? (pieces[index - 1] as string) : "";
    if (/\bnot\s+in\s*$/i.test(before)) return ` is not false ${piece}`;
    return /\bin\s*$/i.test(before) ? ` is true ${piece}` : piece;
  });
  return Object.defineProperty(settled, "raw", { value: settled }) as unknown as TemplateStringsArray;
}

function refuseOnSqlite(what: string, cure: string): DatabaseException {
  return new DatabaseException("E_DATABASE_VALUE", `SQLite cannot hold ${what}. ${cure}.`);
}

function convertForSqlite(value: unknown, text: string): unknown {
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) throw refuseOnSqlite("an invalid Date", "Check it before the query");
    return value.toISOString();
  }
  if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) {
    throw refuseOnSqlite("an integer of more than 64 bits", "Store it as text");
  }
  // It becomes NULL. In a comparison that matches nothing, as NaN would.
  if (Number.isNaN(value) && /^\s*(insert|replace)\b/i.test(text)) {
    throw refuseOnSqlite("NaN", "Check the number before the query, or store null");
  }
  return value;
}

/** The statement with values that SQLite stores as they are meant: a `Date` becomes ISO text. */
export function convertValuesForSqlite([text, values]: WrittenType): WrittenType {
  if (Array.isArray(values)) return [text, values.map((value) => convertForSqlite(value, text))];
  if (!values) return [text, values];
  const named = Object.entries(values).map(([name, value]) => [name, convertForSqlite(value, text)]);
  return [text, Object.fromEntries(named)];
}

const NUMBERED_PLACEHOLDER = new RegExp(`${QUOTED_OR_COMMENT.source}|(?<![\\w$])\\$(\\d+)\\b`, "g");

/** To SQLite `$2` is a name, bound in order of appearance. This puts the values in that order. */
export function orderValuesForSqlite([text, values]: WrittenType): WrittenType {
  if (!Array.isArray(values) || values.length < 2 || !text.includes("$2")) return [text, values];
  const found = text.matchAll(NUMBERED_PLACEHOLDER).filter(([, digits]) => digits !== undefined);
  const numbers = [...new Set(found.map(([, digits]) => Number(digits)))];
  const namesEveryValue =
    numbers.length === values.length && numbers.every((number) => number >= 1 && number <= values.length);
  return [text, namesEveryValue ? numbers.map((number) => values[number - 1]) : values];
}
