import type { StorageType } from "./column-types.js";
import { compareCell } from "./comparison.js";
import type { ComparisonType, ICell, IDialect, IStoredValue, JsonPlaceType } from "./dialects/dialect.js";
import { allOf, anyOf, bind, type ExpressionType, expression, type TestType, written } from "./expression.js";

/** A column that a join brings in. It is NULL both for a null and for no joined row, so it has no `exists`. */
export class JoinedValue implements IStoredValue {
  constructor(protected readonly cell: ICell) {}

  compare(comparison: ComparisonType, expected: boolean): TestType {
    return compareCell(this.cell, comparison, expected);
  }
}

export class ColumnValue extends JoinedValue {
  /** A row has all its columns, NULL or not. Naming the column makes one that is absent an error. */
  exists(expected: boolean): TestType {
    const isNull = written(this.cell.isNull());
    return (expected ? anyOf : allOf)([isNull, expression`not (${isNull})`]);
  }
}

/** A JSON column or a PostgreSQL array, or what `path` leads to inside it. */
export function readJsonValue(
  dialect: IDialect,
  column: ExpressionType,
  storage: StorageType,
  path: string[],
): IStoredValue {
  const testPlace = (write: (place: JsonPlaceType) => TestType): TestType =>
    dialect.testJson(column, storage, (read) => {
      const steps = path.map(
        (_, at) => expression`${read(path.slice(0, at)).type} in ('object', 'null', 'missing')`,
      );
      return allOf([...steps, write(read(path))]);
    });
  const general: IStoredValue = {
    compare: (comparison, expected) =>
      testPlace(({ items, item }) => {
        const test = written(compareCell(item, comparison, expected));
        // Counted, because MariaDB rewrites `exists` into a join that loses json_table's link to the outer row.
        return expected
          ? expression`(select count(*) from ${items} where ${test}) > 0`
          : expression`(select count(*) from ${items} where not (${test})) = 0`;
      }),
    exists: (expected) =>
      testPlace(({ type }) =>
        path.length > 0 ? expression`${type} ${expected ? "<>" : "="} 'missing'` : expected,
      ),
    hasSize: (size, expected) =>
      testPlace(({ type, length }) =>
        anyOf([
          !expected && expression`${type} in ('null', 'missing')`,
          expression`(${type} = 'array' and ${length} ${expected ? "=" : "<>"} ${bind(size)})`,
        ]),
      ),
  };
  return dialect.improve?.(general, column, storage, path) ?? general;
}
