import { isoDate } from "../../conditions/values.js";
import { bind, type ExpressionType, expression, join } from "../expression.js";
import { type CellType, type IDialect, type JsonPlaceType, jsonPathOf } from "./dialect.js";

function textOf(value: ExpressionType): ExpressionType {
  return expression`convert(${value} using utf8mb4)`;
}

/** Collations ignore case, accents or trailing spaces. Bytes do not. */
function bytesOf(value: ExpressionType): ExpressionType {
  return expression`cast(${textOf(value)} as binary)`;
}

function textOperand(value: string): ExpressionType {
  return bytesOf(bind(value));
}

function timeOf(value: ExpressionType): ExpressionType {
  const text = textOf(value);
  const local = expression`replace(regexp_substr(${text}, '^.{10}(.[0-9:]+([.][0-9]{1,3})?)?'), 'T', ' ')`;
  const offset = expression`case when ${text} regexp '[+-][0-9]{2}:[0-9]{2}$'
    then time_to_sec(replace(right(${text}, 6), '+', '')) else 0 end`;
  return expression`(case when ${text} regexp '${[isoDate.source]}'
    then timestampdiff(microsecond, '1970-01-01', cast(${local} as datetime(3))) div 1000 - 1000 * ${offset} end)`;
}

function cell(column: ExpressionType): CellType {
  const isNotNull = expression`${column} is not null`;
  // MySQL would find 'abc' equal to 0. Only text has a character set, and only numbers print as numbers.
  const isText = expression`charset(${column}) <> 'binary'`;
  const prints = (pattern: string): ExpressionType =>
    expression`(${isNotNull} and not ${isText} and ${textOf(column)} regexp '${[pattern]}')`;
  // MariaDB stores JSON as text, which the driver parses. Only `json_array` tells them apart: it quotes real text.
  const isJson = expression`(collation(${column}) = 'utf8mb4_bin'
    and char_length(json_array(${column})) < char_length(${column}) + 4)`;
  return {
    isNull: expression`${column} is null`,
    isNotNull,
    text: {
      // The driver gives a bigint beyond 32 bits as text, and a time of day too.
      fits: expression`(${isNotNull} and not ${isJson} and (${isText} or ${prints("^-?([0-9]{10,}$|[0-9]+:)")}))`,
      value: bytesOf(column),
      operand: textOperand,
      // Other characters may not exist in the column's character set, which would be an error.
      narrow: (values) =>
        values.some((value) => /[^ -~]/.test(value)) ||
        expression`${column} in (${join(values.map(bind), ", ")})`,
    },
    number: {
      // A bit(1) prints as a byte, which `hex` shows as one digit.
      fits: expression`(${prints("^-?[0-9.]+(e[+-]?[0-9]+)?$")} or (${isNotNull} and hex(${column}) in ('0', '1')))`,
      value: column,
      operand: bind,
    },
    time: timeOf(column),
    isDate: prints("^[0-9]{4}-"),
  };
}

const itemType = ["lower(json_type(bannock_item.bannock_value))"];
const itemText = ["json_unquote(bannock_item.bannock_value)"];

const item: CellType = {
  isNull: expression`coalesce(${itemType}, 'null') = 'null'`,
  isNotNull: expression`coalesce(${itemType}, 'null') not in ('null', 'array')`,
  text: {
    fits: expression`coalesce(${itemType}, '') = 'string'`,
    value: bytesOf(itemText),
    operand: textOperand,
  },
  number: {
    fits: expression`coalesce(${itemType}, '') in ('integer', 'unsigned integer', 'double', 'decimal', 'boolean')`,
    value: expression`(case ${itemText} when 'true' then 1 when 'false' then 0 else ${itemText} + 0 end)`,
    operand: bind,
  },
  time: timeOf(itemText),
  isDate: false,
};

function json(column: ExpressionType, path: string[]): JsonPlaceType {
  const value = expression`json_extract(${column}, ${bind(jsonPathOf(path))})`;
  return {
    // MariaDB gives NULL for broken JSON, which must not pass for a missing key.
    type: expression`(case when json_valid(${column}) = 0 then 'broken'
      else coalesce(lower(json_type(${value})), 'missing') end)`,
    length: expression`json_length(${value})`,
    items: expression`json_table(json_merge_preserve('[]', coalesce(${value}, 'null')), '$[*]'
      columns (bannock_value json path '$')) as bannock_item`,
    item,
  };
}

export const mysql: IDialect = { quote: "`", cell, json };
