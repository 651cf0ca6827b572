import type { ScalarType } from "../../conditions/values.js";
import type { StorageType } from "../column-types.js";
import { bind, type ExpressionType, expression, join, type TestType } from "../expression.js";

type OrderType = "<" | "<=" | ">" | ">=";

/** The first two take a list of operands, and an order takes one. */
export type SignType = "in" | "not in" | OrderType;

export type NumberType = number | bigint;

/** "Is one of `operands`", or an order against the only one. */
export type ComparisonType = { operator: "in" | OrderType; operands: (ScalarType | null)[] };

/**
 * One stored value: a column, or an item of a list. A comparison is true when the value is of that type and
 * the comparison holds. It is false for a value of another type, and false or NULL for a NULL.
 */
export interface ICell {
  /** False when the value cannot be NULL. */
  readonly nullable: boolean;
  isNull(): TestType;
  isNotNull(): TestType;
  /** Joined to a comparison, it turns the answer NULL into false. */
  rejectNull(): TestType;
  /** Whether a row has the value as a `Date`. */
  isDate(): TestType;
  /** By code point, with case and trailing spaces. */
  compareText(sign: SignType, operands: string[]): TestType;
  /** Booleans too, as 1 and 0. */
  compareNumber(sign: SignType, operands: NumberType[]): TestType;
  /** For a cell whose `compareNumber` fails the query when the column holds no numbers. */
  equalsNumericId?(ids: number[]): TestType;
  /** A date or ISO text, with milliseconds since 1970. */
  compareTime(sign: SignType, operands: number[]): TestType;
}

/** A place in a JSON value. */
export type JsonPlaceType = {
  /** `'object'`, `'array'`, `'null'`, `'missing'`, or another word for a scalar. */
  type: ExpressionType;
  /** Of an array. */
  length: ExpressionType;
  /** A `from` list with a row for each item of an array, or one row for anything else. */
  items: ExpressionType;
  item: ICell;
};

export type JsonReaderType = (path: string[]) => JsonPlaceType;

/**
 * What can be asked about one key of a record. Each answer is true where the test gives `expected`, and is never
 * NULL. Where `can` would throw, it is false for both: such a row neither meets an allow nor escapes a deny.
 */
export interface IStoredValue {
  compare(comparison: ComparisonType, expected: boolean): TestType;
  exists?(expected: boolean): TestType;
  /** Only lists have it. */
  hasSize?(size: number, expected: boolean): TestType;
}

export interface IDialect {
  name: string;
  quote: '"' | "`";
  cell(column: ExpressionType, storage: StorageType): ICell;
  /** The test that `write` gives for the column's JSON, and false where that JSON is broken. */
  testJson(column: ExpressionType, storage: StorageType, write: (read: JsonReaderType) => TestType): TestType;
  /** A form of `general` that an index can serve, for the types that have one. */
  improve?(general: IStoredValue, column: ExpressionType, storage: StorageType, path: string[]): IStoredValue;
}

/** A cell that SQL's own NULL tests fit. */
export abstract class ColumnCell {
  readonly nullable: boolean;

  constructor(
    protected readonly column: ExpressionType,
    protected readonly storage: StorageType,
  ) {
    this.nullable = storage.nullable;
  }

  isNull(): TestType {
    return expression`${this.column} is null`;
  }

  isNotNull(): TestType {
    return expression`${this.column} is not null`;
  }
}

export function writeComparison(
  value: ExpressionType,
  sign: SignType,
  operands: ExpressionType[],
): ExpressionType {
  if (operands.length > 1) return expression`${value} ${sign} (${join(operands, ", ")})`;
  const operand = operands[0] as ExpressionType;
  if (sign === "in") return expression`${value} = ${operand}`;
  if (sign === "not in") return expression`${value} <> ${operand}`;
  return expression`${value} ${sign} ${operand}`;
}

/** The drivers take no integer beyond 64 bits. */
export function bindNumber(value: NumberType): ExpressionType {
  const isTooLong = typeof value === "bigint" && BigInt.asIntN(64, value) !== value;
  return bind(isTooLong ? Number(value) : value);
}

export function writeJsonPath(path: string[]): string {
  return `$${path.map((key) => `.${JSON.stringify(key)}`).join("")}`;
}
