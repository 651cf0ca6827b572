import type { DialectType } from "@bannock/database";
import { mistake } from "../exception.js";
import { bearsOn } from "../fields.js";
import type { KindType } from "../resources.js";
import { describeRule, isConditional, type RuleType } from "../rule.js";
import type { IPermission } from "../types.js";
import { writeCondition } from "./condition.js";
import { mysql } from "./dialects/mysql.js";
import { postgres } from "./dialects/postgres/index.js";
import { sqlite } from "./dialects/sqlite.js";
import { allOf, anyOf, type ExpressionType, expression, type TestType, written } from "./expression.js";
import { noteFiltered } from "./filtered.js";
import type { ColumnType, LayoutType, RelationType } from "./layout.js";
import { Refusal } from "./refusal.js";

const dialects = { sqlite, postgres, mysql };

export type FilterOptionsType<Key extends string = string> = {
  /** Where condition keys are stored, best from `columnsOf`. A key with no entry is its own column name. */
  columns?: { [Name in Key]?: ColumnType };
  /** The keys that hold rows of other tables. */
  relations?: { [Name in Key]?: RelationType };
  /** A table or alias to put before each column that names none. */
  table?: string;
  /** Selects the rows on which this field is allowed, as `can(action, row, field)` would. */
  field?: Key;
};

/** The rows that meet an allow, or that escape a deny. */
function writeRule(layout: LayoutType, rule: RuleType): TestType {
  try {
    return writeCondition(layout, rule.conditions, !rule.inverted);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw mistake(
      "E_PERMISSION_SQL",
      `${describeRule(rule)} cannot become SQL for ${layout.dialect.name}: ${error.message}`,
    );
  }
}

/** `rules` are strongest first. */
function writeRules(layout: LayoutType, rules: RuleType[]): TestType {
  // Nothing below the strongest unconditional rule can decide.
  const last = rules.find((rule) => !isConditional(rule));
  // A run of allows, or of denies, is joined at once, as databases limit how deep brackets nest.
  let run: TestType[] = [last !== undefined && !last.inverted];
  for (let at = (last ? rules.indexOf(last) : rules.length) - 1; at >= 0; at--) {
    const rule = rules[at] as RuleType;
    run.push(writeRule(layout, rule));
    const next = rules[at - 1];
    if (!next || !next.inverted !== !rule.inverted) run = [(rule.inverted ? allOf : anyOf)(run)];
  }
  return run[0] as TestType;
}

/** The bracketed condition that `toSql` and each `accessible` hand to their own template tag. */
export function writeFilter(
  permission: IPermission,
  action: string,
  type: KindType<string>,
  dialect: DialectType,
  { columns = {}, relations, table, field }: FilterOptionsType,
): ExpressionType {
  if (columns instanceof Promise) {
    throw mistake("E_PERMISSION_SQL", "columns is a promise. Await columnsOf once, at start-up");
  }
  const layout = { dialect: dialects[dialect], columns, relations, table, depth: 0 };
  const rules = permission.rulesFor(action, type).filter((rule) => bearsOn(rule, field));
  const filter = writeRules(layout, rules);
  noteFiltered(permission, action, type);
  return expression`(${written(filter)})`;
}
