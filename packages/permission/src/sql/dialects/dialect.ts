import type { ExpressionType } from "../expression.js";

/** A stored value seen as one type. */
export type ViewType<Operand> = {
  /** True when the value has this type; never NULL. */
  fits: ExpressionType;
  value: ExpressionType;
  operand(value: Operand): ExpressionType;
  /** A looser form of "is one of these", there only so that an index can be used. */
  narrow?(values: Operand[]): ExpressionType | true;
};

/** A column, or one item of a JSON value. Its type is unknown until the query runs. */
export type CellType = {
  isNull: ExpressionType;
  isNotNull: ExpressionType;
  /** Compared by code point, with case and trailing spaces. */
  text: ViewType<string>;
  /** Booleans too, as 1 and 0. */
  number: ViewType<number | bigint>;
  /** Milliseconds since 1970 of a date or of ISO text, else NULL. */
  time: ExpressionType;
  /** Whether the driver gives the value as a `Date`. */
  isDate: ExpressionType | false;
};

/** A place in a JSON column. */
export type JsonPlaceType = {
  /** `'object'`, `'array'`, `'null'`, `'missing'`, or another word for a scalar. */
  type: ExpressionType;
  /** Of an array. */
  length: ExpressionType;
  /** A `from` list with a row for each item of an array, or one row for anything else. */
  items: ExpressionType;
  item: CellType;
};

export interface IDialect {
  quote: string;
  cell(column: ExpressionType): CellType;
  json(column: ExpressionType, path: string[]): JsonPlaceType;
}

export function jsonPathOf(path: string[]): string {
  return `$${path.map((key) => `."${key}"`).join("")}`;
}
