import { isoDate } from "../../conditions/values.js";
import { bind, type ExpressionType, expression, join } from "../expression.js";
import type { CellType, IDialect, JsonPlaceType } from "./dialect.js";

const numberTypes = ["'int2', 'int4', 'float4', 'float8', 'bool'"];
const dateTypes = ["'date', 'timestamp', 'timestamptz'"];
const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const integer = /^(0|-?[1-9][0-9]{0,17})$/;

/** The `coalesce` turns a domain into its base type. */
function hasType(column: ExpressionType, names: ExpressionType): ExpressionType {
  return expression`pg_typeof(coalesce(${column}, null)) = any (array[${names}]::regtype[])`;
}

function timeOf(text: ExpressionType): ExpressionType {
  // As a `timestamp`, text with no zone counts as UTC whatever the session's zone is.
  return expression`(case when ${text} ~ '${[isoDate.source]}' then floor(1000 * case
    when ${text} ~ ':[0-9.]+(Z|[+-][0-9:]+)$' then extract(epoch from ${text}::timestamptz)
    else extract(epoch from ${text}::timestamp) end) end)`;
}

function textOperand(value: string): ExpressionType {
  return expression`${bind(value)}::text`;
}

/** An untyped '1' fits a boolean column and a numeric one alike. */
function numberOperand(value: number | bigint): ExpressionType {
  return Number(value) === 0 || Number(value) === 1 ? [`'${Number(value)}'`] : bind(value);
}

function narrow(column: ExpressionType, values: string[]): ExpressionType | true {
  // Untyped, these fit a uuid or bigint column as well as a text one.
  if (values.every((value) => uuid.test(value)) || values.every((value) => integer.test(value))) {
    return expression`${column} in (${join(values.map(bind), ", ")})`;
  }
  // The cast would strip the padding of a char(n).
  if (values.some((value) => value.endsWith(" "))) return true;
  return expression`${column}::text in (${join(values.map(textOperand), ", ")})`;
}

function cell(column: ExpressionType): CellType {
  const isNotNull = expression`${column} is not null`;
  const otherTypes = expression`${numberTypes}, ${dateTypes}, 'bytea'`;
  // Never evaluated: it makes an array or JSON that was not declared an error, instead of a row that never matches.
  // An untyped '' is read as JSON beside a jsonb, and json has no equality.
  const refuseUndeclared = expression`(true or ${column} || ''::text = ''::text or ${column} || '' is null or ${column} = ${column})`;
  return {
    isNull: expression`${column} is null`,
    isNotNull,
    text: {
      fits: expression`(${isNotNull} and not ${hasType(column, otherTypes)} and ${refuseUndeclared})`,
      // `concat` gives the text that the driver gets: bigint, uuid, enums and padded char(n) too.
      value: expression`concat(${column}) collate "C"`,
      operand: textOperand,
      narrow: (values) => narrow(column, values),
    },
    number: {
      fits: expression`(${isNotNull} and ${hasType(column, expression`${numberTypes}, 'int8', 'numeric'`)})`,
      value: column,
      operand: numberOperand,
    },
    time: timeOf(expression`(to_jsonb(${column}) #>> '{}')`),
    isDate: hasType(column, dateTypes),
  };
}

const itemType = ["jsonb_typeof(bannock_item.bannock_value)"];
const itemText = ["(bannock_item.bannock_value #>> '{}')"];

const item: CellType = {
  isNull: expression`${itemType} = 'null'`,
  isNotNull: expression`${itemType} not in ('null', 'array')`,
  text: {
    fits: expression`${itemType} = 'string'`,
    value: expression`${itemText} collate "C"`,
    operand: textOperand,
  },
  number: {
    fits: expression`${itemType} in ('number', 'boolean')`,
    value: expression`(case ${itemType} when 'number' then ${itemText}::numeric
      when 'boolean' then (${itemText} = 'true')::int end)`,
    operand: numberOperand,
  },
  time: timeOf(itemText),
  isDate: false,
};

function json(column: ExpressionType, path: string[]): JsonPlaceType {
  const root = expression`(case when ${hasType(column, ["'text', 'varchar'"])}
    then ${column}::text::jsonb else to_jsonb(${column}) end)`;
  const value = expression`(${join([root, ...path.map(textOperand)], " -> ")})`;
  const type = expression`coalesce(jsonb_typeof(${value}), 'missing')`;
  return {
    type,
    length: expression`(case when ${type} = 'array' then jsonb_array_length(${value}) end)`,
    items: expression`jsonb_array_elements(case when ${type} = 'array' then ${value}
      else jsonb_build_array(${value}) end) as bannock_item(bannock_value)`,
    item,
  };
}

export const postgres: IDialect = { quote: '"', cell, json };
