import {
  isJsonKind,
  readStorage,
  type StorageType,
  type TypedColumnType,
  unknownStorage,
} from "./column-types.js";
import type { IDialect } from "./dialects/dialect.js";
import { type ExpressionType, expression } from "./expression.js";
import { Refusal } from "./refusal.js";

/** A column's name, which may have a table before it; a column that holds JSON or an array; or one with its type. */
export type ColumnType = string | { column?: string; json: boolean } | TypedColumnType;

/** The rows of another table that a record has under one key. */
export type RelationType = {
  table: string;
  /** Each key of this record, with the column of the other table that equals it. */
  on: Record<string, string>;
  /** True when the record has a list of them, and not one row or null. */
  many?: boolean;
  columns?: Record<string, ColumnType | undefined>;
  relations?: Record<string, RelationType | undefined>;
};

/** Marks a `columns` that lists all of a table, and holds that table's name. It survives a spread. */
export const wholeTable: unique symbol = Symbol("table");

/** Lets a query builder write the names of a table and its columns itself. */
export interface INamer {
  nameTable(): ExpressionType;
  nameColumn(column: string, alias: string | undefined): ExpressionType;
}

/** Holds the `INamer` of a `columns`. */
export const namer: unique symbol = Symbol("namer");

export type ColumnsType = Record<string, ColumnType | undefined> & {
  [wholeTable]?: string;
  [namer]?: INamer;
};

/** Where the keys of a record are stored. */
export type LayoutType = {
  dialect: IDialect;
  columns: ColumnsType;
  relations: Record<string, RelationType | undefined> | undefined;
  table: string | undefined;
  /** How many relations lead here. */
  depth: number;
};

export type FoundColumnType = { name: ExpressionType; storage: StorageType; isJson: boolean };

export function readOwn<Value>(record: Record<string, Value> | undefined, key: string): Value | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

const MOST_QUOTED_NAMES = 2000;
const quotedNames = { '"': new Map<string, string>(), "`": new Map<string, string>() };

/** Kept, since a new string for each request would also have to be compared letter by letter in `render`. */
export function quoteName({ quote }: IDialect, name: string): string {
  const kept = quotedNames[quote];
  let quoted = kept.get(name);
  if (quoted === undefined) {
    const parts = name.split(".").map((part) => quote + part.replaceAll(quote, quote + quote) + quote);
    quoted = parts.join(".");
    if (kept.size === MOST_QUOTED_NAMES) kept.clear();
    kept.set(name, quoted);
  }
  return quoted;
}

function nameColumn({ dialect, columns, table }: LayoutType, column: string): ExpressionType {
  if (columns[namer]) return columns[namer].nameColumn(column, table);
  const name = quoteName(dialect, column);
  return table && !column.includes(".") ? expression`${quoteName(dialect, table)}.${name}` : name;
}

function readEntry(columns: ColumnsType, key: string): Exclude<ColumnType, string> {
  const entry = readOwn(columns, key);
  const table = columns[wholeTable];
  if (entry === undefined) {
    if (table === undefined) return { json: false };
    throw new Refusal(
      `"${key}" is no column of ${table}. Correct the rule, or add the key to columns or relations`,
    );
  }
  if (typeof entry === "string") {
    // Beside the columns of a whole table, another name for one of them has its type too.
    const named = table === undefined ? undefined : readOwn(columns, entry);
    return typeof named === "object" ? { column: entry, ...named } : { column: entry, json: false };
  }
  if (typeof entry !== "object" || entry === null || ("type" in entry && typeof entry.type !== "string")) {
    throw new Refusal(
      `the entry for "${key}" in columns is not a name, { column?, type } or { column?, json: true }`,
    );
  }
  return entry;
}

export function findColumn(layout: LayoutType, key: string): FoundColumnType {
  const entry = readEntry(layout.columns, key);
  // A query builder may know of a column that no comparison would be right for.
  if ("problem" in entry) throw new Refusal(String(entry.problem));
  const { column = key } = entry;
  const name = nameColumn(layout, column);
  const isDeclaredJson = "json" in entry && entry.json;
  if (!("type" in entry)) return { name, storage: unknownStorage, isJson: isDeclaredJson };
  const storage = readStorage(entry);
  // An outer join gives NULL for a column that cannot hold one.
  storage.nullable ||= key.includes(".") || column.includes(".");
  return { name, storage, isJson: isDeclaredJson || storage.isArray || isJsonKind(storage.kind) };
}
