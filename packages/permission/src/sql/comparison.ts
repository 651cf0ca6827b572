import { IdList, type ScalarType, timeOf } from "../conditions/values.js";
import type { ComparisonType, ICell, NumberType, SignType } from "./dialects/dialect.js";
import { allOf, anyOf, negate, type TestType } from "./expression.js";

const opposites = { in: "not in", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;

type OperandKindType = "text" | "iso" | "date" | "boolean" | "number";

function classify(operand: ScalarType): OperandKindType {
  if (typeof operand === "string") return Number.isNaN(timeOf(operand)) ? "text" : "iso";
  if (typeof operand === "boolean") return "boolean";
  return operand instanceof Date ? "date" : "number";
}

function compareWithKind(cell: ICell, sign: SignType, kind: OperandKindType, values: ScalarType[]): TestType {
  switch (kind) {
    case "number":
      return cell.compareNumber(sign, values as NumberType[]);
    case "text":
      return cell.compareText(sign, values as string[]);
    case "date":
      return cell.compareTime(sign, values.map(timeOf));
    case "boolean":
      return allOf([
        cell.compareNumber(sign, values.map(Number)),
        sign === "in" || cell.compareNumber("in", [0, 1]),
      ]);
    case "iso":
      // ISO text is a moment against a date column, and plain text against a text one.
      return anyOf([
        cell.compareText(sign, values as string[]),
        allOf([cell.isDate(), cell.compareTime(sign, values.map(timeOf))]),
      ]);
  }
}

/** Null operands are left to the caller. */
function compareWithValues(
  cell: ICell,
  sign: SignType,
  operands: ComparisonType["operands"],
  expected: boolean,
): TestType {
  const first = operands[0];
  if (operands.length === 1 && first != null) return compareWithKind(cell, sign, classify(first), [first]);
  const groups = Map.groupBy(
    operands.filter((operand) => operand !== null),
    classify,
  );
  const tests = [...groups].map(([kind, group]) => compareWithKind(cell, sign, kind, group));
  return expected ? anyOf(tests) : allOf(tests);
}

function spellBothWays(id: string | number): (string | number)[] {
  const [text, number] = [String(id), Number(id)];
  return Number.isFinite(number) && String(number) === text ? [text, number] : [text];
}

/** Ids of both types may share the list. One of the wrong type is a clash only with the row that it spells. */
function compareWithIds(cell: ICell, ids: IdList, expected: boolean): TestType {
  const spellings = expected ? [...ids] : [...ids].flatMap(spellBothWays);
  const texts = spellings.filter((id) => typeof id === "string");
  const numbers = spellings.filter((id) => typeof id === "number");
  const isListed = anyOf([
    texts.length > 0 && cell.compareText("in", texts),
    numbers.length > 0 && (cell.equalsNumericId?.(numbers) ?? cell.compareNumber("in", numbers)),
  ]);
  const test = allOf([isListed, cell.rejectNull()]);
  return expected ? test : negate(test);
}

/** Whether a null, or a missing value, meets the comparison. */
export function takesNull({ operator, operands }: ComparisonType): boolean {
  return operator === "in" && operands.includes(null);
}

/** True where the comparison gives `expected`, and false for both answers where the types clash. Never NULL. */
export function compareCell(cell: ICell, comparison: ComparisonType, expected: boolean): TestType {
  const { operator, operands } = comparison;
  if (operands instanceof IdList) return compareWithIds(cell, operands, expected);
  const test = compareWithValues(cell, expected ? operator : opposites[operator], operands, expected);
  if (takesNull(comparison)) return expected ? anyOf([cell.isNull(), test]) : allOf([cell.isNotNull(), test]);
  return expected ? allOf([test, cell.rejectNull()]) : anyOf([cell.nullable && cell.isNull(), test]);
}
