/** JSON and arrays, read item by item. It fits every column and comparison, and no index can serve it. */
import type { StorageType } from "../../column-types.js";
import {
  allOf,
  bind,
  type ExpressionType,
  expression,
  join,
  type TestType,
  written,
} from "../../expression.js";
import type { ICell, JsonPlaceType, JsonReaderType } from "../dialect.js";
import { compareAsMoment, compareCodePoints, compareNumbers, hasType, hideFromPlanner } from "./forms.js";

const space = String.raw`[ \t\n\r]*`;
// Without \u0000 and half a surrogate pair, which jsonb refuses.
const unicodeEscape = String.raw`u(?!0000|[dD][89a-fA-F])[0-9a-fA-F]{4}|u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}`;
const stringPattern = String.raw`"(?:[^"\\\x01-\x1f]|\\(?:["\\/bfnrt]|${unicodeEscape}))*"`;
const scalarPattern = String.raw`-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?|true|false|null`;
const value = String.raw`${space}[0\x01]${space}`;
const member = String.raw`${space}\x01${space}:${value}`;
const flatPattern = String.raw`\[(?:${value}(?:,${value})*|${space})\]|\{(?:${member}(?:,${member})*|${space})\}`;

/**
 * Whether text can be cast to jsonb, which PostgreSQL cannot say before version 16. Each string becomes the
 * character 1, each other scalar a 0, and then each innermost array or object a 0, until one value is left.
 */
function isJson(text: ExpressionType): ExpressionType {
  const noStrings = expression`regexp_replace(replace(${text} collate "C", chr(1), chr(2)), ${bind(stringPattern)}::text, chr(1), 'g')`;
  return expression`exists (with recursive bannock_steps (bannock_rest) as (
    select regexp_replace(${noStrings}, ${bind(scalarPattern)}::text, '0', 'g')
    union select regexp_replace(bannock_rest, ${bind(flatPattern)}::text, '0', 'g') from bannock_steps
  ) select from bannock_steps where bannock_rest ~ ${bind(`^${value}$`)}::text)`;
}

/** A JSON string that holds the text of a list or an object. A deny would miss what is in it, so it counts as broken. */
export function looksEncoded(json: ExpressionType): ExpressionType {
  return expression`(case when jsonb_typeof(${json}) = 'string' then left(${json} #>> '{}', 1) in ('[', '{') else false end)`;
}

function decodeAgain(json: ExpressionType): ExpressionType {
  const inner = expression`(${json} #>> '{}')`;
  return expression`case when jsonb_typeof(${json}) <> 'string' then ${json}
    when ${isJson(inner)} then ${inner}::jsonb when not ${looksEncoded(json)} then ${json} end`;
}

/** The column as jsonb, and NULL where it is broken. */
function readRoot(column: ExpressionType, { kind, isArray }: StorageType): ExpressionType {
  if (kind === "jsonb" || isArray) return expression`coalesce(to_jsonb(${column}), 'null')`;
  const text = expression`${column}::text`;
  const isSureJson = expression`${hasType(column, "'{json}'")} and strpos(${text} collate "C", chr(92) || 'u') = 0`;
  return expression`case when ${column} is null then 'null'
    when not ${hasType(column, "'{text,varchar,json}'")} or ${isSureJson} then to_jsonb(${column})
    when ${isJson(text)} then ${text}::jsonb end`;
}

const root = "bannock_json.bannock_root";
const itemType = "jsonb_typeof(bannock_item.bannock_value)";
const itemText = "(bannock_item.bannock_value #>> '{}')";
const itemNumber = `(case ${itemType} when 'number' then ${itemText}::numeric when 'boolean' then (${itemText} = 'true')::int end)`;
// JSON loses what the driver makes of an array's items: dates of these, and text of those.
const holdsDates = "bannock_json.bannock_type = any ('{date[],timestamp[],timestamptz[]}'::regtype[])";
const holdsLongNumbers = "bannock_json.bannock_type = any ('{int8[],numeric[]}'::regtype[])";
const isText = `(${itemType} = 'string' and not ${holdsDates} or ${itemType} = 'number' and ${holdsLongNumbers})`;

const item: ICell = {
  nullable: true,
  isNull: () => expression`${itemType} = 'null'`,
  isNotNull: () => expression`${itemType} not in ('null', 'array')`,
  rejectNull: () => true,
  isDate: () => holdsDates,
  compareText: (sign, values) => allOf([isText, compareCodePoints(itemText, sign, values)]),
  compareNumber: (sign, values) => hideFromPlanner(compareNumbers(itemNumber, sign, values)),
  compareTime: (sign, times) => compareAsMoment(itemText, sign, times),
};

function readPlace(path: string[]): JsonPlaceType {
  const found = expression`(${join([root, ...path.map((key) => expression`${bind(key)}::text`)], " -> ")})`;
  const type = expression`coalesce(jsonb_typeof(${found}), 'missing')`;
  // An array has at most six dimensions.
  const flat = expression`jsonb_path_query_array(coalesce(${found}, 'null'), 'lax $[*][*][*][*][*][*]')`;
  return {
    type,
    length: expression`(case when ${type} = 'array' then jsonb_array_length(${found}) end)`,
    items: expression`jsonb_array_elements(${flat}) as bannock_item(bannock_value)`,
    item,
  };
}

export function testJson(
  column: ExpressionType,
  storage: StorageType,
  write: (read: JsonReaderType) => TestType,
): TestType {
  // `offset 0` has the column read once for each row.
  const select = (json: ExpressionType, from: ExpressionType): ExpressionType =>
    expression`(select ${json} as bannock_root, pg_typeof(coalesce(${column}, null)) as bannock_type ${from} offset 0) as bannock_json`;
  const stored = select(readRoot(column, storage), "");
  const source = storage.encodedTwice ? select(decodeAgain(root), expression`from ${stored}`) : stored;
  const test = allOf([
    expression`${root} is not null`,
    storage.encodedTwice || expression`not ${looksEncoded(root)}`,
    write(readPlace),
  ]);
  return hideFromPlanner(expression`(select ${written(test)} from ${source})`);
}
