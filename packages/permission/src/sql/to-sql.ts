import { dialectOf } from "@bannock/database";
import type { SQL } from "bun";
import { mistake } from "../exception.js";
import type { ActionType, FieldType, KindType, ResourcesType } from "../resources.js";
import type { IPermission } from "../types.js";
import { type FilterOptionsType, writeFilter } from "./filter.js";
import { render } from "./render.js";

export type ToSqlOptionsType<Key extends string = string> = FilterOptionsType<Key> & {
  /** Any `Bun.SQL` or transaction. */
  sql: SQL;
};

/**
 * A bracketed, parameterised SQL condition that selects exactly the rows for which `can` is true.
 *
 * @example
 * const filter = toSql(permission, "read", "Article", { sql, columns: { authorId: "author_id" } });
 * await sql`select * from articles where ${filter}`;
 */
export function toSql<Resources extends ResourcesType, const Kind extends KindType<Resources>>(
  permission: IPermission<Resources>,
  action: NoInfer<ActionType<Resources, Kind>>,
  type: Kind,
  options: ToSqlOptionsType<NoInfer<FieldType<Resources, Kind>>>,
): SQL.Query<unknown>;
export function toSql(
  permission: IPermission,
  action: string,
  type: KindType<string>,
  options: ToSqlOptionsType,
): SQL.Query<unknown> {
  if (typeof options?.sql !== "function") {
    throw mistake("E_PERMISSION_SQL", "toSql needs { sql }: a Bun.SQL or a transaction");
  }
  const { sql } = options;
  return render<SQL.Query<unknown>>(sql, writeFilter(permission, action, type, dialectOf(sql), options));
}
