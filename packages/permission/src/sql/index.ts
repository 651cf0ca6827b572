export type { ColumnType } from "./columns.js";
export { type ToSqlOptionsType, toSql } from "./to-sql.js";
