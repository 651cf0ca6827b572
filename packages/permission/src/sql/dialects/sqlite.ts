import { isNumberKind, unknownStorage } from "../column-types.js";
import { allOf, bind, type ExpressionType, expression, type TestType, written } from "../expression.js";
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
import { compareByBounds, narrowByBounds, writeDayBeyond } from "./time.js";

/** Milliseconds since 1970, or NULL. */
function readTime(text: ExpressionType): ExpressionType {
  // SQLite rounds a longer fraction to milliseconds, where a Date cuts it off.
  const cut = expression`case when substr(${text}, 20, 5) glob '.[0-9][0-9][0-9][0-9]'
    then substr(${text}, 1, 23) || ltrim(substr(${text}, 24), '0123456789') else ${text} end`;
  // The test keeps out what else SQLite reads as a time, such as 'now', numbers and 30 February.
  return expression`(case when date(substr(${text}, 1, 10)) = substr(${text}, 1, 10)
    then round(unixepoch(${cut}, 'subsec') * 1000) end)`;
}

/** A column may hold any type, whatever it was declared as. So a declared type only saves tests of equality. */
class SqliteCell extends ColumnCell implements ICell {
  rejectNull(): TestType {
    return !this.nullable || this.storage.kind === undefined || this.isNotNull();
  }

  isDate(): boolean {
    return this.storage.kind === "epoch_seconds" || this.storage.kind === "epoch_milliseconds";
  }

  compareText(sign: SignType, values: string[]): TestType {
    const { column, storage } = this;
    const operands = values.map(bind);
    // This one has the column's own collation, as its index does.
    const own = writeComparison(column, sign, operands);
    const isText = expression`typeof(${column}) = 'text'`;
    if (storage.kind === "text" && storage.exact) return sign === "in" ? own : allOf([own, isText]);
    // Without the plus, a column of numeric affinity would turn the operand '5' into a number.
    const bytes = expression`+${column} collate binary`;
    if (sign === "in" && operands.length === 1) {
      return allOf([own, expression`${bytes} is ${operands[0] as ExpressionType}`]);
    }
    return allOf([sign !== "in" || own, writeComparison(bytes, sign, operands), isText]);
  }

  compareNumber(sign: SignType, values: NumberType[]): TestType {
    if (this.isDate()) return false;
    const comparison = writeComparison(this.column, sign, values.map(bindNumber));
    if (sign === "in" && isNumberKind(this.storage.kind)) return comparison;
    return allOf([comparison, this.#isNumber()]);
  }

  compareTime(sign: SignType, times: number[]): TestType {
    const { column } = this;
    if (this.isDate()) {
      const unit = this.storage.kind === "epoch_seconds" ? 1000 : 1;
      const bound = (side: string, time: number): TestType =>
        expression`${column} ${side} ${bind(time / unit)}`;
      return allOf([compareByBounds(sign, times, bound), this.#isNumber()]);
    }
    const narrowed = narrowByBounds(sign, times, (side, time) => {
      const day = writeDayBeyond(side, time);
      return day === undefined || expression`${column} ${side} ${bind(day)}`;
    });
    return allOf([
      narrowed,
      expression`coalesce(${writeComparison(readTime(column), sign, times.map(bind))}, 0)`,
    ]);
  }

  #isNumber(): TestType {
    // Every number sorts before all text, and this is cheaper than `typeof`.
    return expression`(+${this.column} collate binary < '') is 1`;
  }
}

class ItemCell extends SqliteCell {
  override isNull(): TestType {
    return "bannock_item.type = 'null'";
  }

  override isNotNull(): TestType {
    return "bannock_item.type not in ('null', 'array')";
  }
}

const item = new ItemCell("bannock_item.atom", unknownStorage);

function readJson(column: ExpressionType, path: string[]): JsonPlaceType {
  const value = expression`(${column} -> ${bind(writeJsonPath(path))})`;
  const type = expression`coalesce(json_type(${value}), 'missing')`;
  const list = expression`case when ${type} = 'array' then ${value} else '[' || coalesce(${value}, 'null') || ']' end`;
  return {
    type,
    length: expression`json_array_length(${value})`,
    // The subquery keeps a column named `value` or `path` from meaning json_each's own.
    items: expression`(select ${list} as list) as bannock_list, json_each(bannock_list.list) as bannock_item`,
    item,
  };
}

export const sqlite: IDialect = {
  name: "sqlite",
  // Backticks, because SQLite reads an unknown "name" as text instead of failing.
  quote: "`",
  cell: (column, storage) => new SqliteCell(column, storage),
  testJson(column, _, write): TestType {
    const test = written(write((path) => readJson(column, path)));
    // The flags accept JSON text and SQLite's binary JSON.
    return expression`(case when json_valid(${column}, 9) = 0 then 0 else ${test} end)`;
  },
};
