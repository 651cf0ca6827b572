import type { IPermission, ResourcesType } from "@bannock/permission";
import type { ActionType, FieldType } from "@bannock/permission/internal";
import type { ColumnType, RelationType } from "@bannock/permission/sql";
import { type FilterOptionsType, type KindType, render, writeFilter } from "@bannock/permission/sql/internal";
import type { SQL, Table } from "drizzle-orm";
import { drizzle } from "./peer.js";
import { readTable } from "./read-table.js";

type TableOptionsType<Key extends string> = {
  /** Entries beside the table's own, such as `{ tags: { json: true } }` for JSON in a text column. */
  columns?: { [Name in Key]?: ColumnType };
  /** The keys that hold rows of other tables. */
  relations?: { [Name in Key]?: ITableRelation };
};

interface ITableRelation extends TableOptionsType<string> {
  table: Table;
  /** Each key of this record, with the key of the other table that equals it. */
  on: Record<string, string>;
  /** True when the record has a list of them, and not one row or null. */
  many?: boolean;
}

export type AccessibleOptionsType<Key extends string = string> = TableOptionsType<Key> & {
  /** Selects the rows on which this field is allowed, as `can(action, row, field)` would. */
  field?: Key;
};

function describe(table: Table, options: TableOptionsType<string>): FilterOptionsType {
  const { columns } = readTable(table);
  const relations: Record<string, RelationType> = {};
  for (const [key, relation] of Object.entries(options.relations ?? {})) {
    if (!relation) continue;
    const { table: other, on, many } = relation;
    relations[key] = { ...describe(other, relation), table: drizzle.getTableName(other), on, many };
  }
  return { columns: options.columns ? { ...columns, ...options.columns } : columns, relations };
}

/**
 * A condition for `where` that selects exactly the rows for which `can` is true. The keys of the rules are those
 * of the table.
 *
 * @example
 * await db.select().from(articles).where(accessible(permission, "read", "Article", articles));
 */
export function accessible<Resources extends ResourcesType, const Kind extends KindType<Resources>>(
  permission: IPermission<Resources>,
  action: NoInfer<ActionType<Resources, Kind>>,
  subject: Kind,
  table: Table,
  options?: AccessibleOptionsType<NoInfer<FieldType<Resources, Kind>>>,
): SQL;
export function accessible(
  permission: IPermission,
  action: string,
  subject: KindType<string>,
  table: Table,
  options: AccessibleOptionsType = {},
): SQL {
  const layout = { ...describe(table, options), field: options.field };
  return render(drizzle.sql, writeFilter(permission, action, subject, readTable(table).dialect, layout));
}
