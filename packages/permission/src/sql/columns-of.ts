import { dialectOf } from "@bannock/database";
import type { SQL } from "bun";
import { mistake } from "../exception.js";
import type { TypedColumnType } from "./column-types.js";
import { postgres } from "./dialects/postgres/index.js";
import { quoteName, wholeTable } from "./layout.js";

type ReadColumnType = TypedColumnType & { column: string };

function splitName(table: string): { schema: string | null; name: string } {
  const dot = table.lastIndexOf(".");
  return { schema: dot < 0 ? null : table.slice(0, dot), name: table.slice(dot + 1) };
}

async function readPostgres(sql: SQL, table: string): Promise<ReadColumnType[]> {
  // A domain is followed down to its base type. One over an enum has no `=` of its own, so it keeps its name.
  const rows = await sql`
    with recursive found as (
      select attnum, attname, attnotnull, attcollation, atttypid as type
      from pg_attribute where attrelid = to_regclass(${quoteName(postgres, table)}::text) and attnum > 0 and not attisdropped
      union all
      select attnum, attname, attnotnull, attcollation, base.oid
      from found join pg_type as own on own.oid = found.type join pg_type as base on base.oid = own.typbasetype
      where base.typtype <> 'e'
    )
    select attname as name, format_type(own.oid, null) as type, attnotnull as required,
      coalesce((select collisdeterministic from pg_collation where oid = attcollation), false) as exact,
      (select json_agg(enumlabel order by enumsortorder)::text from pg_enum where enumtypid in (own.oid, own.typelem)) as labels
    from found join pg_type as own on own.oid = found.type left join pg_type as base on base.oid = own.typbasetype
    where base.oid is null or base.typtype = 'e'
    order by attnum`;
  return rows.map(
    (row: { name: string; type: string; required: boolean; exact: boolean; labels?: string }) => ({
      column: row.name,
      type: row.type,
      nullable: !row.required,
      ...(row.exact && { exact: true }),
      ...(row.labels && { values: Object.freeze(JSON.parse(row.labels)) }),
    }),
  );
}

async function readMysql(sql: SQL, table: string): Promise<ReadColumnType[]> {
  const { schema, name } = splitName(table);
  const rows = await sql`
    select column_name as name, convert(data_type using utf8mb4) as type, is_nullable as nullable,
      character_set_name as charset, version() like '%MariaDB%' as mariadb
    from information_schema.columns
    where table_schema = coalesce(${schema}, database()) and table_name = ${name} order by ordinal_position`;
  // MariaDB's JSON is text with a check, by which the driver knows to parse it. A view hides the check.
  const checks: { name: string; clause: string }[] = rows[0]?.mariadb
    ? await sql`select constraint_name as name, check_clause as clause from information_schema.check_constraints
        where constraint_schema = coalesce(${schema}, database()) and table_name = ${name} and level = 'Column'`
    : [];
  const isJson = (column: string): boolean =>
    checks.some(({ clause }) => clause.includes(`json_valid(\`${column}\`)`));
  return rows.map((row: { name: string; type: string; nullable: string; charset: string | null }) => ({
    column: row.name,
    type: isJson(row.name) ? "json" : row.type,
    nullable: row.nullable === "YES",
    ...(row.charset && { charset: row.charset }),
  }));
}

async function readSqlite(sql: SQL, table: string): Promise<ReadColumnType[]> {
  const { schema, name } = splitName(table);
  const rows =
    await sql`select name, type, "notnull" as required from pragma_table_xinfo(${name}, ${schema})`;
  // SQLite does not tell a column's collation, so only a table that names none is known to compare by bytes.
  const [plain] = await sql`
    select 1 from sqlite_schema where type = 'table' and name = ${table} and sql not like '%collate%'
      and name not in (select name from sqlite_temp_schema)`;
  return rows.map((row: { name: string; type: string; required: number }) => ({
    column: row.name,
    type: row.type.toLowerCase(),
    nullable: !row.required,
    ...(plain && { exact: true }),
  }));
}

const readers = { postgres: readPostgres, mysql: readMysql, sqlite: readSqlite };

function toCamelCase(name: string): string {
  const words = name === name.toUpperCase() ? name.toLowerCase() : name;
  return words
    .replace(/^[A-Z]/, (letter) => letter.toLowerCase())
    .replace(/(?<=[^_])_+([^_])/g, (_, letter: string) => letter.toUpperCase());
}

/**
 * Reads a table's columns and their types, for `toSql`'s `columns`. Each is known by its own name and in camelCase.
 * Call it once, after the migrations have run.
 *
 * @example
 * const columns = await columnsOf(sql, "articles");
 * await sql`select * from articles where ${toSql(permission, "read", "Article", { sql, columns })}`;
 */
export async function columnsOf(sql: SQL, table: string): Promise<Record<string, TypedColumnType>> {
  if (typeof sql !== "function" || typeof table !== "string" || !table) {
    throw mistake("E_PERMISSION_SQL", "columnsOf needs a Bun.SQL or a transaction, and the name of a table");
  }
  const columns = (await readers[dialectOf(sql)](sql, table)).map((column) => Object.freeze(column));
  if (columns.length === 0) {
    throw mistake(
      "E_PERMISSION_SQL",
      `columnsOf found no table "${table}". Check its name, and that the migrations have run`,
    );
  }
  // Own names come last, so that they win over another column's name in camelCase.
  return Object.fromEntries([
    ...columns.map((entry) => [toCamelCase(entry.column), entry]),
    ...columns.map((entry) => [entry.column, entry]),
    [wholeTable, table],
  ]);
}
