import { bind, type ExpressionType, expression, join } from "../expression.js";
import { type CellType, type IDialect, type JsonPlaceType, jsonPathOf } from "./dialect.js";

function timeOf(text: ExpressionType): ExpressionType {
  // SQLite rounds a longer fraction to milliseconds, where a Date cuts it off.
  const cut = expression`case when substr(${text}, 20, 5) glob '.[0-9][0-9][0-9][0-9]'
    then substr(${text}, 1, 23) || ltrim(substr(${text}, 24), '0123456789') else ${text} end`;
  // The pattern keeps out what else SQLite reads as a time, such as 'now' and numbers.
  return expression`(case when ${text} glob '[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]*'
    then round(unixepoch(${cut}, 'subsec') * 1000) end)`;
}

function cell(column: ExpressionType): CellType {
  return {
    isNull: expression`${column} is null`,
    isNotNull: expression`${column} is not null`,
    text: {
      fits: expression`typeof(${column}) = 'text'`,
      // Without the cast, a column of numeric affinity would turn the operand '5' into a number.
      value: expression`cast(${column} as text) collate binary`,
      operand: bind,
      narrow: (values) => expression`${column} in (${join(values.map(bind), ", ")})`,
    },
    number: { fits: expression`typeof(${column}) in ('integer', 'real')`, value: column, operand: bind },
    time: timeOf(column),
    isDate: false,
  };
}

function json(column: ExpressionType, path: string[]): JsonPlaceType {
  const value = expression`(${column} -> ${bind(jsonPathOf(path))})`;
  const type = expression`coalesce(json_type(${value}), 'missing')`;
  const list = expression`case when ${type} = 'array' then ${value} else '[' || coalesce(${value}, 'null') || ']' end`;
  return {
    type,
    length: expression`json_array_length(${value})`,
    // The subquery keeps a column named `value` or `path` from meaning json_each's own.
    items: expression`(select ${list} as list) as bannock_list, json_each(bannock_list.list) as bannock_item`,
    item: {
      ...cell(["bannock_item.atom"]),
      isNull: ["bannock_item.type = 'null'"],
      isNotNull: ["bannock_item.type not in ('null', 'array')"],
    },
  };
}

// Backticks, because SQLite reads an unknown "name" as text instead of failing.
export const sqlite: IDialect = { quote: "`", cell, json };
