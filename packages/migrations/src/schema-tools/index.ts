import { dialectOf } from "@bannock/database";
import type { SQL } from "bun";
import { mysqlTools } from "./mysql.js";
import { postgresTools } from "./postgres.js";
import { sqliteTools } from "./sqlite.js";
import type { ISchemaTools } from "./types.js";

/** `sql` comes from `connect` or `managed`. */
export function schemaToolsFor(sql: SQL): ISchemaTools {
  return { sqlite: sqliteTools, postgres: postgresTools, mysql: mysqlTools }[dialectOf(sql)](sql);
}
