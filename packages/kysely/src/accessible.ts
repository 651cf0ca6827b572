import { dialectOf } from "@bannock/database";
import { type IPermission, PermissionException, type ResourcesType } from "@bannock/permission";
import type { ActionType, FieldType } from "@bannock/permission/internal";
import type { ToSqlOptionsType } from "@bannock/permission/sql";
import { type KindType, render, writeFilter } from "@bannock/permission/sql/internal";
import type { RawBuilder, SqlBool } from "kysely";
import { kysely } from "./peer.js";

/**
 * A condition for `where` that selects exactly the rows for which `can` is true. It takes the options of `toSql`.
 *
 * @example
 * const readable = accessible(permission, "read", "Article", { sql, columns });
 * await db.selectFrom("articles").selectAll().where(readable).execute();
 */
export function accessible<Resources extends ResourcesType, const Kind extends KindType<Resources>>(
  permission: IPermission<Resources>,
  action: NoInfer<ActionType<Resources, Kind>>,
  subject: Kind,
  options: ToSqlOptionsType<NoInfer<FieldType<Resources, Kind>>>,
): RawBuilder<SqlBool>;
export function accessible(
  permission: IPermission,
  action: string,
  subject: KindType<string>,
  options: ToSqlOptionsType,
): RawBuilder<SqlBool> {
  if (typeof options?.sql !== "function" || !options.sql.options) {
    throw new PermissionException("accessible needs { sql }: the connection that createKysely was given", {
      code: "E_PERMISSION_SQL",
    });
  }
  return render(
    kysely.sql<SqlBool>,
    writeFilter(permission, action, subject, dialectOf(options.sql), options),
  );
}
