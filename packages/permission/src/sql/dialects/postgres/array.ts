import type { StorageType } from "../../column-types.js";
import { compareCell } from "../../comparison.js";
import {
  allOf,
  anyOf,
  bind,
  type ExpressionType,
  expression,
  negate,
  type TestType,
  written,
} from "../../expression.js";
import type { ComparisonType, IStoredValue } from "../dialect.js";
import { hideFromPlanner, writeArrayLiteral } from "./forms.js";
import { TypedCell, writeLiterals } from "./typed-cell.js";

/** An array of a known type. Equality is `&&`, which a GIN index serves. */
export function improveArray(
  general: IStoredValue,
  column: ExpressionType,
  storage: StorageType,
): IStoredValue {
  const isNull = expression`${column} is null`;

  const compareItems = (comparison: ComparisonType, expected: boolean): TestType => {
    const item = new TypedCell("bannock_item.bannock_value", { ...storage, nullable: true });
    const test = compareCell(item, comparison, expected);
    const decides = written(expected ? test : negate(test));
    // A NULL column compares as one null item does.
    const found = expression`exists (select from unnest(coalesce(${column}, '{null}')) as bannock_item(bannock_value) where ${decides})`;
    return hideFromPlanner(expected ? found : negate(found));
  };

  const compare = (comparison: ComparisonType, expected: boolean): TestType => {
    const wanted = comparison.operator === "in" ? writeLiterals(storage, comparison.operands) : undefined;
    if (!wanted) return compareItems(comparison, expected);
    const overlaps =
      wanted.literals.length > 0 && expression`${column} && ${bind(writeArrayLiteral(wanted.literals))}`;
    if (!wanted.isExact) return allOf([!expected || overlaps, compareItems(comparison, expected)]);
    if (!expected) return anyOf([storage.nullable && isNull, negate(overlaps)]);
    return allOf([overlaps, !storage.nullable || hideFromPlanner(negate(isNull))]);
  };

  return { ...general, compare };
}
