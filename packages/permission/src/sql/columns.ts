import { type ComparisonType, compareCell } from "./comparison.js";
import type { IDialect } from "./dialects/dialect.js";
import { allOf, anyOf, bind, type ExpressionType, expression, type TestType, written } from "./expression.js";

/** A column's name, which may have a table before it, or a column that holds JSON or a PostgreSQL array. */
export type ColumnType = string | { column?: string; json: boolean };

/** What can be asked about one key of a record. Each answer is true where the test gives `expected`. */
export interface IStoredValue {
  compare(comparison: ComparisonType, expected: boolean): TestType;
  exists?(expected: boolean): TestType;
  /** Only lists have it. */
  hasSize?(size: number, expected: boolean): TestType;
}

function plainValue(dialect: IDialect, column: ExpressionType, isNested: boolean): IStoredValue {
  const cell = dialect.cell(column);
  return {
    compare: (comparison, expected) => compareCell(cell, comparison, expected),
    // A row has all its columns, NULL or not. Naming the column makes one that is absent an error.
    // A joined column is NULL both for a null and for no joined row, so there it cannot be told.
    exists: isNested ? undefined : (expected) => (expected ? anyOf : allOf)([cell.isNull, cell.isNotNull]),
  };
}

function jsonValue(dialect: IDialect, column: ExpressionType, path: string[]): IStoredValue {
  const { type, length, items, item } = dialect.json(column, path);
  const isReachable = allOf([
    expression`${type} <> 'broken'`,
    ...path.map(
      (_, at) => expression`${dialect.json(column, path.slice(0, at)).type} in ('object', 'null', 'missing')`,
    ),
  ]);
  return {
    compare(comparison, expected): TestType {
      const test = written(compareCell(item, comparison, expected));
      // Counted, because MariaDB rewrites `exists` into a join that loses json_table's link to the outer row.
      const found = expected
        ? expression`(select count(*) from ${items} where ${test}) > 0`
        : expression`(select count(*) from ${items} where not (${test})) = 0`;
      return allOf([isReachable, found]);
    },
    exists: (expected) =>
      allOf([
        isReachable,
        path.length > 0 ? expression`${type} ${[expected ? "<>" : "="]} 'missing'` : expected,
      ]),
    hasSize: (size, expected) =>
      allOf([
        isReachable,
        anyOf([
          !expected && expression`${type} in ('null', 'missing')`,
          expression`(${type} = 'array' and ${length} ${[expected ? "=" : "<>"]} ${bind(size)})`,
        ]),
      ]),
  };
}

export type LayoutType = {
  dialect: IDialect;
  columns: Record<string, ColumnType | undefined>;
  table?: string;
};

/** Where a condition's key is stored, or a sentence on why that cannot be said. */
export function locate({ dialect, columns, table }: LayoutType, key: string): IStoredValue | string {
  const { quote } = dialect;
  const quoted = (name: string): ExpressionType => [
    (table && !name.includes(".") ? `${table}.${name}` : name)
      .split(".")
      .map((part) => quote + part.replaceAll(quote, quote + quote) + quote)
      .join("."),
  ];
  const segments = key.split(".");
  for (let length = segments.length; length > 0; length--) {
    const head = segments.slice(0, length).join(".");
    const path = segments.slice(length);
    const entry = Object.hasOwn(columns, head) ? columns[head] : undefined;
    if (entry === undefined) continue;
    const { column = head, json } = typeof entry === "string" ? { column: entry, json: false } : entry;
    if (!json && path.length === 0) return plainValue(dialect, quoted(column), length > 1);
    if (!json) break;
    if (path.some((part) => /^\d*$|["\\]/.test(part)))
      return `the JSON path "${key}" has an index or a quote`;
    return jsonValue(dialect, quoted(column), path);
  }
  if (segments.length === 1) return plainValue(dialect, quoted(key), false);
  return `the path "${key}" needs an entry in columns, or "${segments[0]}" declared there as { json: true }`;
}
