import { dialectOf, isDatabaseUnavailable } from "@bannock/database";
import type { SQL } from "bun";
import { describeError } from "../errors.js";
import type { ContextType } from "../run/context.js";
import { firstColumn } from "../schema-tools/catalogue.js";
import type { MigrationType } from "../source/migration.js";
import { type ClaimType, type ForeignRowType, TOOLS, type ToolType } from "./tools.js";

/** Another tool's history, as found in the database. */
export type OtherHistoryType = {
  tool: ToolType | undefined;
  /** For messages: `dbmate's table schema_migrations`. */
  title: string;
  claims: ClaimType[];
  /** Why its rows could not be understood, if so. It then has no claims, and anything may have run. */
  problem?: string;
};

const OPTIONAL_COLUMNS = ["id", "name"];

async function readRows(sql: SQL, reference: string, columns: string[]): Promise<ForeignRowType[]> {
  const textType = dialectOf(sql) === "mysql" ? "char" : "text";
  const list = columns.map((column) => `cast(${column} as ${textType})`).join(", ");
  const rows = await sql.unsafe<(string | null)[][]>(`select ${list} from ${reference}`).values();
  return Array.from(rows, (row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
}

async function readTable(
  { sql, tools, history }: ContextType,
  table: string,
  candidates: ToolType[],
  migrations: MigrationType[],
): Promise<OtherHistoryType | undefined> {
  const { reference, columns } = await tools.findTable(table);
  if (columns.length === 0 || reference === history.reference) return undefined;
  const tool = candidates.find((candidate) => candidate.columns.every((column) => columns.includes(column)));
  if (!tool) {
    const rows = await firstColumn(sql.unsafe(`select 1 from ${reference} limit 1`));
    const problem = "has columns that no known tool's has";
    return rows.length === 0 ? undefined : { tool, title: `the table ${table}`, claims: [], problem };
  }
  const wanted = columns.filter((column) => [...tool.columns, ...OPTIONAL_COLUMNS].includes(column));
  const claims = tool.read(await readRows(sql, reference, wanted), migrations);
  return { tool, title: `${tool.name}'s table ${table}`, claims };
}

/** It only reads. Not inside a transaction, which a table that it may not read would abort. */
export async function findOtherHistories(context: ContextType): Promise<OtherHistoryType[]> {
  const migrations = context.entries.flatMap(({ migration }) => migration ?? []);
  const possible = TOOLS.filter(({ schema }) => !schema || dialectOf(context.sql) === "postgres");
  const byTable = Map.groupBy(possible, ({ schema, table }) => (schema ? `${schema}.${table}` : table));
  const histories: OtherHistoryType[] = [];
  for (const [table, candidates] of byTable) {
    try {
      const found = await readTable(context, table, candidates, migrations);
      if (found) histories.push(found);
    } catch (error) {
      if (isDatabaseUnavailable(error)) throw error;
      const problem = `cannot be read (${describeError(error).replace(/\.$/, "")})`;
      histories.push({ tool: undefined, title: `the table ${table}`, claims: [], problem });
    }
  }
  return histories;
}
