/**
 * A column whose type is unknown. Each comparison has two parts: a plain one, which an index can serve and the
 * planner can estimate, and an exact one, which tests the type as well and is hidden from the planner.
 */
import { isBit } from "../../../conditions/values.js";
import { allOf, anyOf, bind, type ExpressionType, expression, type TestType } from "../../expression.js";
import { ColumnCell, type ICell, type NumberType, type SignType, writeComparison } from "../dialect.js";
import { narrowByBounds, writeDayBeyond, writeMoment } from "../time.js";
import {
  compareCodePoints,
  compareLiterals,
  compareNumbers,
  fitsInteger,
  hasType,
  hideFromPlanner,
  isBigintText,
  isStorable,
  readTime,
  typedNull,
  uuidPattern,
  writeArrayLiteral,
} from "./forms.js";

const numberTypes = "'{int2,int4,int8,float4,float8,numeric,bool}'";
const dateTypes = "'{date,timestamp,timestamptz}'";
const notGivenAsText = "'{int2,int4,float4,float8,bool,date,timestamp,timestamptz,bytea}'";
// By name, since a database may not have citext.
const textTypeNames = "'text', 'character varying', 'character', 'name', 'citext'";

/**
 * Reads `text`, which may be NULL, as the type of `sample`, once for the whole query. A parameter would be read
 * before any test of the type could stop it, and "42" for a uuid would fail the query. Only a record's field
 * converts to a type that is not named, and the first half of the union tells the parser which type that is.
 */
function convert(sample: ExpressionType, text: ExpressionType): ExpressionType {
  return expression`(select (bannock_record).f1 from (select row(${sample}) as bannock_record where false
    union all select jsonb_populate_record(row(${sample}), jsonb_build_object('f1', ${text}))) as bannock_converted)`;
}

/** Equality with ids, which may be stored as text, as an enum, or as one of `typeNames`. */
function equalsId(column: ExpressionType, ids: string[], typeNames: string): TestType {
  const sample = typedNull(column);
  const list = expression`${bind(writeArrayLiteral(ids))}::text[]`;
  const readable = expression`case when pg_typeof(${sample})::text in (${textTypeNames}, ${typeNames}) then ${list}
    else array(select bannock_label::text from pg_enum as bannock_enum(bannock_id, bannock_type, bannock_order, bannock_label)
      where bannock_type = pg_typeof(${sample}) and bannock_label = any (${list})) end`;
  if (ids.length === 1) return expression`${column} = ${convert(sample, expression`(${readable})[1]`)}`;
  return expression`${column} = any (coalesce(${convert(expression`array[${sample}]`, readable)}))`;
}

function nameFittingTypes(id: number): string {
  if (fitsInteger(id, 16)) return "'smallint', 'integer', 'bigint', 'numeric', 'double precision'";
  if (fitsInteger(id, 32)) return "'integer', 'bigint', 'numeric', 'double precision'";
  return fitsInteger(id, 64) ? "'bigint', 'numeric', 'double precision'" : "'numeric', 'double precision'";
}

/** Whether no number, boolean, date or NULL prints as this. */
function isWord(value: string): boolean {
  return /^(?!(t|f|nan|infinity)$)[a-z]/i.test(value);
}

/** A cast to text strips the padding of a char(n), and adds a mask to an IP address. */
function changesInCast(value: string): boolean {
  return value.endsWith(" ") || /^[0-9a-f]*[.:][0-9a-f.:]*$/.test(value);
}

export class UntypedCell extends ColumnCell implements ICell {
  rejectNull(): TestType {
    return true;
  }

  override isNotNull(): TestType {
    const { column } = this;
    // In an array or JSON that was not declared, `can` would see a null.
    const holdsNull = expression`(select pg_typeof(${typedNull(column)})::text ~ '^json|]$')
      and jsonb_path_exists(to_jsonb(${column}), ${bind("$ ? (@ == null)")}::jsonpath)`;
    return allOf([super.isNotNull(), hideFromPlanner(expression`not (${holdsNull})`)]);
  }

  isDate(): TestType {
    return hideFromPlanner(hasType(this.column, dateTypes));
  }

  compareText(sign: SignType, values: string[]): TestType {
    const { column } = this;
    // Only text can equal a word, so the usual rule is spared the tests of each row's type.
    const equalsWord = sign === "in" && values.every(isWord);
    const exact = allOf([
      equalsWord || expression`${column} is not null and not ${hasType(column, notGivenAsText)}`,
      this.#refuseUndeclared(),
      // `concat` gives the text that the driver gets: bigint, uuid, enums and padded char(n) too.
      compareCodePoints(expression`concat(${column})`, sign, values),
    ]);
    return allOf([sign !== "in" || this.#equalsText(values), hideFromPlanner(exact)]);
  }

  compareNumber(sign: SignType, values: NumberType[]): TestType {
    const { column } = this;
    const isThere = expression`${column} is not null`;
    // PostgreSQL accepts this only for a column of numbers.
    if (!values.every(isBit)) return allOf([compareNumbers(column, sign, values), hideFromPlanner(isThere)]);
    // With no type, '1' and '0' fit a boolean column and a numeric one alike, and text too.
    const bits = values.map((value) => (Number(value) === 1 ? "'1'" : "'0'"));
    return allOf([
      writeComparison(column, sign, bits),
      hideFromPlanner(allOf([isThere, hasType(column, numberTypes)])),
    ]);
  }

  equalsNumericId(ids: number[]): TestType {
    const { column } = this;
    // An id must not be read as a type that it does not fit.
    const groups = [...Map.groupBy(ids, nameFittingTypes)];
    const narrowed = anyOf(
      groups.map(([typeNames, group]) => equalsId(column, group.map(String), typeNames)),
    );
    const isListed = compareCodePoints(expression`concat(${column})`, "in", ids.map(String));
    return allOf([narrowed, hideFromPlanner(allOf([hasType(column, numberTypes), isListed]))]);
  }

  compareTime(sign: SignType, times: number[]): TestType {
    const { column } = this;
    const text = expression`(to_jsonb(${column}) #>> '{}')`;
    const ofDate = expression`extract(epoch from case when ${hasType(column, "'{timestamptz}'")}
      then ${text}::timestamptz else ${text}::timestamp at time zone 'UTC' end)`;
    const time = expression`(case when ${hasType(column, dateTypes)} and ${text} !~ 'infinity'
      then floor(1000 * ${ofDate}) else ${readTime(text)} end)`;
    return allOf([
      narrowByBounds(sign, times, (side, bound) => this.#boundTime(side, bound)),
      hideFromPlanner(allOf([this.#refuseUndeclared(), compareNumbers(time, sign, times)])),
    ]);
  }

  #boundTime(side: "<" | ">=", time: number): TestType {
    const day = writeDayBeyond(side, time);
    if (day === undefined) return true;
    const sample = typedNull(this.column);
    const text = expression`case when ${hasType(this.column, "'{timestamp,timestamptz}'")} then ${bind(writeMoment(time))}::text
      when pg_typeof(${sample})::text in (${textTypeNames}, 'date') then ${bind(day)}::text end`;
    return expression`${this.column} ${side} ${convert(sample, text)}`;
  }

  #equalsText(values: string[]): TestType {
    const { column } = this;
    if (values.every((value) => uuidPattern.test(value))) return equalsId(column, values, "'uuid'");
    if (values.every(isBigintText)) return equalsId(column, values, "'bigint', 'numeric'");
    if (values.some(changesInCast)) return true;
    return compareLiterals(expression`${column}::text`, "in", values.filter(isStorable), "text");
  }

  /**
   * Never evaluated: it makes an array or JSON that was not declared an error, instead of a row that never matches.
   * An untyped '' is read as JSON beside a jsonb, and json has no equality.
   */
  #refuseUndeclared(): TestType {
    const { column } = this;
    return expression`(true or ${column} || ''::text = ''::text or ${column} || '' is null or ${column} = ${column})`;
  }
}
