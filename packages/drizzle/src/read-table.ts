import type { DialectType } from "@bannock/database";
import { PermissionException } from "@bannock/permission";
import {
  bind,
  type ColumnsType,
  type INamer,
  namer,
  Refusal,
  type TypedColumnType,
  wholeTable,
} from "@bannock/permission/sql/internal";
import type { Column, SQLWrapper, Table } from "drizzle-orm";
import { drizzle } from "./peer.js";

/** What some of Drizzle's columns have. An array has `baseColumn` in 0.45, and `dimensions` in 1.0. */
type DetailsType = {
  baseColumn?: Column;
  dimensions?: number;
  mode?: string;
  config?: { customTypeParams?: { toDriver?: unknown; fromDriver?: unknown } };
};

type EntryType = TypedColumnType & { encodedTwice?: boolean; problem?: string };
type ReadTableType = { dialect: DialectType; columns: ColumnsType };

const dialectsByPrefix = { Pg: "postgres", MySql: "mysql", SQLite: "sqlite" } as const;
const readTables = new WeakMap<Table, ReadTableType>();

function readDetails(column: Column): DetailsType {
  return column as unknown as DetailsType;
}

function nameType(column: Column): string {
  const { columnType } = column;
  const { mode, dimensions } = readDetails(column);
  if (columnType === "SQLiteTimestamp") return mode === "timestamp" ? "epoch_seconds" : "epoch_milliseconds";
  if (columnType === "SQLiteTextJson" || columnType === "SQLiteBlobJson") return "json";
  return column.getSQLType() + (dimensions ? "[]" : "");
}

/** Whether the column parses what the driver has already parsed, as 0.45's do to undo their own encoding. */
function decodesAgain(column: Column): boolean {
  const isJson = column.columnType === "PgJsonb" || column.columnType === "PgJson";
  return isJson && Array.isArray(column.mapFromDriverValue("[]"));
}

/** Whether a row's value may be something that the database does not hold, so that a deny of it would miss. */
function converts(column: Column): boolean {
  if (column.columnType === "SQLiteBigInt") return true;
  const { toDriver, fromDriver } = readDetails(column).config?.customTypeParams ?? {};
  return Boolean(toDriver || fromDriver) && !column.getSQLType().startsWith("json");
}

function readColumn(key: string, column: Column): EntryType {
  let item = column;
  while (readDetails(item).baseColumn) item = readDetails(item).baseColumn as Column;
  const entry: EntryType = { column: key, type: nameType(column), nullable: !column.notNull };
  if (item.columnType.startsWith("PgEnum")) entry.values = item.enumValues;
  if (decodesAgain(column)) entry.encodedTwice = true;
  if (converts(item)) {
    entry.problem = `"${key}" is converted on its way to the database. If it compares there as it does in a row, give its type in columns`;
  }
  return entry;
}

/** Drizzle writes the names, so that its `casing` and aliases hold. */
function createNamer(table: Table, columns: Record<string, Column>): INamer {
  return {
    nameTable: () => bind(table),
    nameColumn(name, alias) {
      const column = Object.hasOwn(columns, name)
        ? columns[name]
        : Object.values(columns).find((other) => other.name === name);
      if (!column) throw new Refusal(`"${name}" is no column of ${drizzle.getTableName(table)}`);
      if (alias === undefined) return bind(column);
      // Wrapped, or a relational query of 0.45 would move the column to its own table.
      const wrapper: SQLWrapper = { getSQL: () => drizzle.sql`${drizzle.aliasedTableColumn(column, alias)}` };
      return bind(wrapper);
    },
  };
}

function describeTable(table: Table): ReadTableType {
  const columns: Record<string, Column> = drizzle.is(table, drizzle.Table)
    ? drizzle.getTableColumns(table)
    : {};
  const [first] = Object.values(columns);
  const found = Object.entries(dialectsByPrefix).find(([prefix]) => first?.columnType.startsWith(prefix));
  if (!found) {
    throw new PermissionException("accessible needs a table from pgTable, mysqlTable or sqliteTable", {
      code: "E_PERMISSION_SQL",
    });
  }
  const entries = Object.entries(columns).map(([key, column]) => [key, readColumn(key, column)]);
  const marks = { [wholeTable]: drizzle.getTableName(table), [namer]: createNamer(table, columns) };
  return { dialect: found[1], columns: { ...Object.fromEntries(entries), ...marks } };
}

/** A table's dialect, and its columns as the filter takes them. */
export function readTable(table: Table): ReadTableType {
  let read = readTables.get(table);
  if (!read) {
    read = describeTable(table);
    readTables.set(table, read);
  }
  return read;
}
