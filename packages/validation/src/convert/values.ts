import { leavesOf, type ShapeType } from "../shape.js";
import { type ConverterType, TOO_DEEP, unchanged } from "./conversion.js";
import { readBigint, readDate, safeInteger } from "./scalars.js";
import { arrayConverter, objectConverter } from "./structures.js";
import { firstAccepted, structureUnion } from "./unions.js";

const MAX_RECURSIONS = 256;

/** A subclass, or a `toJSON` set on the date, could write anything. */
const plainDate: ConverterType = (value) =>
  value instanceof Date &&
  (value.constructor !== Date || Object.hasOwn(value, "toJSON") || Object.hasOwn(value, "toISOString"))
    ? new Date(value.getTime())
    : value;

function recursiveConverter(compile: () => ConverterType): ConverterType {
  let convert: ConverterType | undefined;
  return (value, conversion) => {
    if (value === undefined) return value;
    if (conversion.recursions >= MAX_RECURSIONS) {
      // The count never comes down again, so a cycle is not walked once for each path through it.
      conversion.recursions = Number.POSITIVE_INFINITY;
      return conversion.refuse(TOO_DEEP);
    }
    convert ??= compile();
    conversion.recursions++;
    const converted = convert(value, conversion);
    conversion.recursions--;
    return converted;
  };
}

function isRecursive(shape: ShapeType): boolean {
  return shape.kind === "lazy" || (shape.kind === "union" && shape.branches.some(isRecursive));
}

function converterCompiler(
  scalars: Record<"date" | "bigint", ConverterType>,
): (shape: ShapeType) => ConverterType {
  const converters = new WeakMap<ShapeType, ConverterType>();

  function leafConverter(leaf: ShapeType): ConverterType {
    if (leaf.kind === "object") return objectConverter(leaf, converterOf);
    if (leaf.kind === "array") return arrayConverter(leaf, converterOf);
    if (leaf.kind === "date" || leaf.kind === "bigint") return scalars[leaf.kind];
    return leaf.kind === "number" && leaf.integer ? safeInteger : unchanged;
  }

  function unionConverter(shape: ShapeType): ConverterType {
    const branches = leavesOf(shape).map((leaf) => ({ leaf, convert: converterOf(leaf) }));
    const [only, ...others] = branches.filter(({ leaf }) => leaf.kind !== "literal");
    if (!only || branches.every(({ convert }) => convert === unchanged)) return unchanged;
    if (
      others.length === 0 &&
      !branches.some(({ leaf }) => leaf.kind === "literal" && typeof leaf.values[0] === "string")
    ) {
      return only.convert;
    }
    const convertScalar = firstAccepted(branches);
    const convertStructure = structureUnion(branches, false);
    return (value, conversion) =>
      (typeof value === "object" && value !== null ? convertStructure : convertScalar)(value, conversion);
  }

  function converterOf(shape: ShapeType): ConverterType {
    let converter = converters.get(shape);
    if (!converter) {
      if (isRecursive(shape)) converter = recursiveConverter(() => unionConverter(shape));
      else converter = shape.kind === "union" ? unionConverter(shape) : leafConverter(shape);
      converters.set(shape, converter);
    }
    return converter;
  }

  return converterOf;
}

/** For parsed JSON: strips it, and reads dates and bigints from their text. */
export const jsonConverterOf = converterCompiler({ date: readDate, bigint: readBigint });

/** For the app's own data: strips it into plain objects and arrays. */
export const dataConverterOf = converterCompiler({ date: plainDate, bigint: unchanged });
