import { dialectOf } from "@bannock/database";
import type { SQL } from "bun";
import { fail } from "../exception.js";
import { bearsOn } from "../fields.js";
import type { ActionType, FieldType, KindType, ResourcesType } from "../resources.js";
import { describeRule, isConditional, type RuleType } from "../rule.js";
import type { IPermission } from "../types.js";
import type { ColumnType } from "./columns.js";
import { conditionWriter } from "./condition.js";
import { mysql } from "./dialects/mysql.js";
import { postgres } from "./dialects/postgres.js";
import { sqlite } from "./dialects/sqlite.js";
import { allOf, anyOf, type TestType, toFragment } from "./expression.js";

import { noteFiltered } from "./filtered.js";

const dialects = { sqlite, postgres, mysql };

export type ToSqlOptionsType<Key extends string = string> = {
  /** Any `Bun.SQL` or transaction. */
  sql: SQL;
  /** Where condition keys are stored. A key with no entry is its own column name. */
  columns?: { [Name in Key]?: ColumnType };
  /** A table or alias to put before each column that names none. */
  table?: string;
  /** Selects the rows on which this field is allowed, as `can(action, row, field)` would. */
  field?: Key;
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
  if (typeof options?.sql !== "function") fail("SQL", "toSql needs { sql }: a Bun.SQL or a transaction");
  const { sql, columns = {}, table, field } = options;
  const dialect = dialectOf(sql);
  const layout = { dialect: dialects[dialect], columns, table };
  const passes = (rule: RuleType): TestType =>
    conditionWriter(layout, (cause) =>
      fail("SQL", `${describeRule(rule)} cannot become SQL for ${dialect}: ${cause}`),
    )(rule.conditions, !rule.inverted);

  const rules = permission.rulesFor(action, type).filter((rule) => bearsOn(rule, field));
  // Nothing below the strongest unconditional rule can decide.
  const last = rules.find((rule) => !isConditional(rule));
  const weakestFirst = rules.slice(0, last && rules.indexOf(last)).reverse();
  let filter: TestType = !!last && !last.inverted;
  // A run of allows, or of denies, is joined at once, as databases limit how deep brackets nest.
  let run: TestType[] = [];
  for (const [at, rule] of weakestFirst.entries()) {
    run.push(passes(rule));
    const next = weakestFirst[at + 1];
    if (next && !next.inverted === !rule.inverted) continue;
    filter = (rule.inverted ? allOf : anyOf)([filter, ...run]);
    run = [];
  }
  noteFiltered(permission, action, type);
  return toFragment(sql, filter);
}
