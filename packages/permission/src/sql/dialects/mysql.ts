import { isDateKind, isNumberKind } from "../column-types.js";
import { allOf, anyOf, bind, type ExpressionType, expression, type TestType } from "../expression.js";
import {
  bindNumber,
  ColumnCell,
  type ICell,
  type IDialect,
  type JsonPlaceType,
  type NumberType,
  type SignType,
  writeComparison,
  writeJsonPath,
} from "./dialect.js";
import { compareByBounds, momentPattern, writeMoment } from "./time.js";

function toText(value: ExpressionType): ExpressionType {
  return expression`convert(${value} using utf8mb4)`;
}

/** Collations ignore case, accents or trailing spaces. Bytes do not. */
function toBytes(value: ExpressionType): ExpressionType {
  return expression`cast(${toText(value)} as binary)`;
}

function compareBytes(value: ExpressionType, sign: SignType, operands: string[]): TestType {
  return writeComparison(toBytes(value), sign, operands.map(bind).map(toBytes));
}

function compareAsMoment(value: ExpressionType, sign: SignType, times: number[]): TestType {
  const text = toText(value);
  const local = expression`replace(regexp_substr(${text}, '^.{10}(.[0-9:]+([.][0-9]{1,3}){0,1}){0,1}'), 'T', ' ')`;
  const offset = expression`case when ${text} regexp '[+-][0-9]{2}:[0-9]{2}$'
    then time_to_sec(replace(right(${text}, 6), '+', '')) else 0 end`;
  const time = expression`(case when ${text} regexp ${momentPattern}
    then timestampdiff(microsecond, '1970-01-01', cast(${local} as datetime(3))) div 1000 - 1000 * ${offset} end)`;
  return expression`coalesce(${writeComparison(time, sign, times.map(bind))}, 0)`;
}

/** A column of unknown type. MySQL would find 'abc' equal to 0, so each row's type is tested. */
class UntypedCell extends ColumnCell implements ICell {
  rejectNull(): TestType {
    return true;
  }

  isDate(): TestType {
    return this.#prints("'^[0-9]{4}-'");
  }

  compareText(sign: SignType, values: string[]): TestType {
    return allOf([this.isText(), this.#narrow(sign, values), compareBytes(this.column, sign, values)]);
  }

  compareNumber(sign: SignType, values: NumberType[]): TestType {
    return allOf([this.isNumber(), writeComparison(this.column, sign, values.map(bindNumber))]);
  }

  compareTime(sign: SignType, times: number[]): TestType {
    return compareAsMoment(this.column, sign, times);
  }

  protected isText(): TestType {
    const { column } = this;
    // MariaDB stores JSON as text, which the driver parses. Only `json_array` tells them apart: it quotes real text.
    const isJson = expression`(collation(${column}) = 'utf8mb4_bin'
      and char_length(json_array(${column})) < char_length(${column}) + 4)`;
    // The driver gives a bigint beyond 32 bits as text, and a time of day too.
    const arrivesAsText = this.#prints("'^-{0,1}([0-9]{10,}$|[0-9]+:)'");
    const hasCharset = expression`charset(${column}) <> 'binary'`;
    return allOf([this.isNotNull(), expression`not ${isJson}`, anyOf([hasCharset, arrivesAsText])]);
  }

  protected isNumber(): TestType {
    // A bit(1) prints as a byte, which `hex` shows as one digit.
    const isBit = allOf([this.isNotNull(), expression`hex(${this.column}) in ('0', '1')`]);
    return anyOf([this.#prints("'^-{0,1}[0-9.]+(e[+-]{0,1}[0-9]+){0,1}$'"), isBit]);
  }

  /** The column's own comparison, which an index can serve. */
  #narrow(sign: SignType, values: string[]): TestType {
    if (sign !== "in") return true;
    // A character that the column's character set lacks would be an error.
    const mayFail = this.storage.charset !== "utf8mb4" && values.some((value) => /[^ -~]/.test(value));
    return mayFail || writeComparison(this.column, sign, values.map(bind));
  }

  /** Whether the value is no text, and prints like this. */
  #prints(pattern: string): TestType {
    const { column } = this;
    return expression`(${column} is not null and charset(${column}) = 'binary' and ${toText(column)} regexp ${pattern})`;
  }
}

class TypedCell extends UntypedCell {
  override rejectNull(): TestType {
    return !this.nullable || this.isNotNull();
  }

  override isDate(): boolean {
    return isDateKind(this.storage.kind);
  }

  override compareTime(sign: SignType, times: number[]): TestType {
    if (!this.isDate()) return super.compareTime(sign, times);
    const comparison = compareByBounds(sign, times, (side, time) => {
      const moment = writeMoment(time);
      if (moment === undefined) return (side === "<") === time > 0;
      return expression`${this.column} ${side} ${bind(moment.slice(0, -1).replace("T", " "))}`;
    });
    // The zero date is no moment.
    return allOf([comparison, expression`dayofmonth(${this.column}) > 0`]);
  }

  protected override isText(): TestType {
    if (this.storage.kind === "bigint") return super.isText();
    return !this.isDate() && !this.isNumber();
  }

  protected override isNumber(): boolean {
    return isNumberKind(this.storage.kind) || this.storage.kind === "boolean";
  }
}

const itemType = "coalesce(lower(json_type(bannock_item.bannock_value)), 'null')";
const itemText = "json_unquote(bannock_item.bannock_value)";
const itemNumber = `(case ${itemText} when 'true' then 1 when 'false' then 0 else ${itemText} + 0 end)`;

const item: ICell = {
  nullable: true,
  isNull: () => expression`${itemType} = 'null'`,
  isNotNull: () => expression`${itemType} not in ('null', 'array')`,
  rejectNull: () => true,
  isDate: () => false,
  compareText: (sign, values) =>
    allOf([expression`${itemType} = 'string'`, compareBytes(itemText, sign, values)]),
  compareNumber: (sign, values) =>
    allOf([
      expression`${itemType} in ('integer', 'unsigned integer', 'double', 'decimal', 'boolean')`,
      writeComparison(itemNumber, sign, values.map(bindNumber)),
    ]),
  compareTime: (sign, times) => compareAsMoment(itemText, sign, times),
};

function readJson(column: ExpressionType, path: string[]): JsonPlaceType {
  const value = expression`json_extract(${column}, ${bind(writeJsonPath(path))})`;
  return {
    type: expression`coalesce(lower(json_type(${value})), 'missing')`,
    length: expression`json_length(${value})`,
    items: expression`json_table(json_merge_preserve('[]', coalesce(${value}, 'null')), '$[*]'
      columns (bannock_value json path '$')) as bannock_item`,
    item,
  };
}

export const mysql: IDialect = {
  name: "mysql",
  quote: "`",
  cell: (column, storage) => new (storage.kind ? TypedCell : UntypedCell)(column, storage),
  // MariaDB gives NULL for broken JSON, which must not pass for a missing key.
  testJson: (column, _, write) =>
    allOf([expression`coalesce(json_valid(${column}), 1) = 1`, write((path) => readJson(column, path))]),
};
