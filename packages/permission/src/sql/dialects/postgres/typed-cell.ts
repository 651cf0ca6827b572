import { isBit, type ScalarType } from "../../../conditions/values.js";
import { isDateKind, isNumberKind, type StorageType } from "../../column-types.js";
import { allOf, anyOf, bind, expression, negate, type TestType } from "../../expression.js";
import { ColumnCell, type ICell, type NumberType, type SignType } from "../dialect.js";
import { compareByBounds, writeMoment } from "../time.js";
import {
  compareAsMoment,
  compareCodePoints,
  compareLiterals,
  compareNumbers,
  fitsInteger,
  hideFromPlanner,
  isBigintText,
  isStorable,
  typedNull,
  uuidPattern,
  writeArrayLiteral,
} from "./forms.js";

const integerBits: Record<string, number | undefined> = { smallint: 16, integer: 32, bigint: 64 };

/** The driver gives these as text, so a rule may compare them with text. */
function arrivesAsText({ kind }: StorageType): boolean {
  return (
    kind === "bigint" || kind === "numeric" || !(isNumberKind(kind) || isDateKind(kind) || kind === "boolean")
  );
}

/** Whether a value of the type can print as this text, which PostgreSQL then reads without an error. */
function canPrint({ kind, labels }: StorageType, text: string): boolean {
  if (kind === "uuid") return uuidPattern.test(text);
  if (kind === "bigint") return isBigintText(text);
  if (kind === "numeric") return /^(-?[0-9]{1,1000}(\.[0-9]{1,1000})?|NaN|-?Infinity)$/.test(text);
  if (kind === "enum") return labels?.includes(text) ?? false;
  return isStorable(text);
}

/** Whether the type's own `=` tells apart all values that print differently. */
function equalsAsPrinted({ kind, exact }: StorageType): boolean {
  return kind === "text" ? exact === true : kind === "uuid" || kind === "enum" || kind === "bigint";
}

/** An enum may have gained the label since its type was read, so a deny of it must not be dropped. */
function lacksLabel(storage: StorageType, texts: string[]): boolean {
  return storage.kind === "enum" && !texts.every((text) => canPrint(storage, text));
}

/**
 * The operands that a value of this type can equal, as literals, and whether its own `=` is the whole answer.
 * Nothing when that `=` cannot help.
 */
export function writeLiterals(
  storage: StorageType,
  operands: (ScalarType | null)[],
): { literals: string[]; isExact: boolean } | undefined {
  if (operands.every((operand) => typeof operand === "string")) {
    if (!arrivesAsText(storage) || lacksLabel(storage, operands)) return undefined;
    return {
      literals: operands.filter((text) => canPrint(storage, text)),
      isExact: equalsAsPrinted(storage),
    };
  }
  if (!operands.every((operand) => typeof operand === "number" || typeof operand === "bigint")) {
    return undefined;
  }
  const { kind = "" } = storage;
  if (kind === "numeric" || kind === "double") return { literals: operands.map(String), isExact: true };
  const bits = integerBits[kind];
  // A number beyond 2^53 may fit a bigint, and prints with other digits.
  if (!bits || operands.some((value) => typeof value === "number" && Math.abs(value) >= 2 ** 53)) {
    return undefined;
  }
  return { literals: operands.filter((value) => fitsInteger(value, bits)).map(String), isExact: true };
}

function holds(value: number, sign: SignType, operands: number[]): boolean {
  const [operand = 0] = operands;
  const isListed = operands.includes(value);
  const answers = {
    in: isListed,
    "not in": !isListed,
    "<": value < operand,
    "<=": value <= operand,
    ">": value > operand,
    ">=": value >= operand,
  };
  return answers[sign];
}

/** A column of a known type, compared as one would by hand. */
export class TypedCell extends ColumnCell implements ICell {
  rejectNull(): TestType {
    // In plain sight, the planner would count the NULLs out twice.
    return !this.nullable || hideFromPlanner(this.isNotNull());
  }

  isDate(): boolean {
    return isDateKind(this.storage.kind);
  }

  compareText(sign: SignType, values: string[]): TestType {
    const { column, storage } = this;
    if (!arrivesAsText(storage)) return false;
    if (sign !== "in" && sign !== "not in") {
      const sortsAsText = storage.kind === "uuid" && canPrint(storage, values[0] as string);
      return sortsAsText ? compareLiterals(column, sign, values) : this.#comparePrinted(sign, values);
    }
    const written = writeLiterals(storage, values);
    if (!written) return this.#compareLabels(sign, values);
    if (written.isExact) return compareLiterals(column, sign, written.literals);
    const exact = this.#comparePrinted(sign, values);
    if (sign === "not in") return exact;
    return allOf([compareLiterals(column, sign, written.literals), hideFromPlanner(exact)]);
  }

  compareNumber(sign: SignType, values: NumberType[]): TestType {
    const { column, storage } = this;
    if (storage.kind === "boolean") return this.#compareBoolean(sign, values.map(Number));
    if (!isNumberKind(storage.kind)) return false;
    const written = sign === "in" || sign === "not in" ? writeLiterals(storage, values) : undefined;
    return written ? compareLiterals(column, sign, written.literals) : compareNumbers(column, sign, values);
  }

  compareTime(sign: SignType, times: number[]): TestType {
    const { column, storage } = this;
    if (!this.isDate()) {
      return arrivesAsText(storage) && compareAsMoment(expression`${column}::text`, sign, times);
    }
    // As a `timestamp`, the operand loses its Z and so counts as UTC, whatever the session's zone is.
    const type = storage.kind === "timestamptz" ? "timestamptz" : "timestamp";
    const comparison = compareByBounds(sign, times, (side, time) =>
      compareLiterals(column, side, [writeMoment(time) ?? (time < 0 ? "-infinity" : "infinity")], type),
    );
    return allOf([comparison, hideFromPlanner(expression`isfinite(${column})`)]);
  }

  #comparePrinted(sign: SignType, values: string[]): TestType {
    const { column } = this;
    // A cast would strip the padding of a char(n).
    const text = this.storage.kind === "char" ? expression`concat(${column})` : expression`${column}::text`;
    return compareCodePoints(text, sign, values);
  }

  /** For labels that the enum is not known to have: the database says which it has. */
  #compareLabels(sign: "in" | "not in", values: string[]): TestType {
    if (sign === "not in") return hideFromPlanner(this.#comparePrinted(sign, values));
    const { column } = this;
    const wanted = bind(writeArrayLiteral(values.filter(isStorable)));
    return expression`${column} = any (array(select bannock_label
      from unnest(enum_range(${typedNull(column)})) as bannock_label where bannock_label::text = any (${wanted}::text[])))`;
  }

  #compareBoolean(sign: SignType, values: number[]): TestType {
    // `can` compares a boolean with 1 and 0 alone.
    if (sign !== "in" && !values.every(isBit)) return false;
    return anyOf([holds(1, sign, values) && this.column, holds(0, sign, values) && negate(this.column)]);
  }
}
