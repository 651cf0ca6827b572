import { type ScalarType, timeOf } from "../conditions/values.js";
import type { CellType, ViewType } from "./dialects/dialect.js";
import { allOf, anyOf, bind, expression, join, type TestType } from "./expression.js";

const opposites = { in: "not in", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;

/** "Is one of `operands`", or an order against the only one. */
export type ComparisonType = { operator: keyof typeof opposites; operands: (ScalarType | null)[] };

function kindOf(operand: ScalarType): string {
  if (operand instanceof Date) return "date";
  if (typeof operand === "string") return Number.isNaN(timeOf(operand)) ? "text" : "iso";
  return typeof operand === "boolean" ? "boolean" : "number";
}

/**
 * True where the comparison gives `expected`. Where the types clash, `can` throws, and this is false for both
 * answers: such a row neither meets an allow nor escapes a deny.
 */
export function compareCell(
  cell: CellType,
  { operator, operands }: ComparisonType,
  expected: boolean,
): TestType {
  const through = <Operand>(view: ViewType<Operand>, values: Operand[]): TestType => {
    const right = join(values.map(view.operand), ", ");
    const narrowed = expected && operator === "in" ? (view.narrow?.(values) ?? true) : true;
    const sign = [expected ? operator : opposites[operator]];
    return allOf([view.fits, narrowed, expression`${view.value} ${sign} (${right})`]);
  };
  const asTime: ViewType<number> = {
    fits: expression`${cell.time} is not null`,
    value: cell.time,
    operand: bind,
  };
  const testOf = ([kind, values]: [string, ScalarType[]]): TestType => {
    if (kind === "number") return through(cell.number, values as number[]);
    if (kind === "boolean") {
      const bits = join([0, 1].map(cell.number.operand), ", ");
      return allOf([through(cell.number, values.map(Number)), expression`${cell.number.value} in (${bits})`]);
    }
    if (kind === "text") return through(cell.text, values as string[]);
    const byTime = through(asTime, values.map(timeOf));
    // ISO text is a moment against a date column, and plain text against a text one.
    return kind === "date"
      ? byTime
      : anyOf([through(cell.text, values as string[]), allOf([cell.isDate, byTime])]);
  };
  const values = operands.filter((operand) => operand !== null);
  const tests = [...Map.groupBy(values, kindOf)].map(testOf);
  const takesNull = operator === "in" && values.length < operands.length;
  if (expected) return anyOf([takesNull && cell.isNull, ...tests]);
  return takesNull ? allOf([cell.isNotNull, ...tests]) : anyOf([cell.isNull, allOf(tests)]);
}
