export { columnsOf } from "./columns-of.js";
export type { ColumnType, RelationType } from "./layout.js";
export { type ToSqlOptionsType, toSql } from "./to-sql.js";
