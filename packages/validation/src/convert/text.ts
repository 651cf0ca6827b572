import { isDeeperThan } from "@bannock/common/json-depth";
import { leavesOf, type ShapeOf, type ShapeType } from "../shape.js";
import {
  type Conversion,
  type ConverterType,
  isRefusal,
  NOT_JSON,
  REPEATED,
  TOO_DEEP,
  unchanged,
} from "./conversion.js";
import { readBigint, readDate, readNumber, spellingsOf } from "./scalars.js";
import { arrayConverter } from "./structures.js";
import { firstAccepted } from "./unions.js";
import { jsonConverterOf } from "./values.js";

export function readJson(text: string, maxDepth: number, conversion: Conversion): unknown {
  if (isDeeperThan(text, maxDepth)) return conversion.refuse(TOO_DEEP);
  try {
    return JSON.parse(text);
  } catch {
    return conversion.refuse(NOT_JSON);
  }
}

export function isList(leaf: ShapeType): leaf is ShapeOf<"array"> & { rest: ShapeType } {
  return leaf.kind === "array" && leaf.rest !== undefined && leaf.prefix.length + leaf.postfix.length === 0;
}

export function isStructure({ kind }: ShapeType): boolean {
  return kind === "object" || kind === "array" || kind === "opaque";
}

/** Refuses a repeated key, and leaves a file as it is. */
function single(read: (text: string, conversion: Conversion) => unknown): ConverterType {
  return (value, conversion) => {
    if (typeof value === "string") return read(value, conversion);
    return Array.isArray(value) ? conversion.refuse(REPEATED) : value;
  };
}

function jsonText(shape: ShapeType, maxDepth: number): ConverterType {
  const convert = jsonConverterOf(shape);
  const convertText = single((text, conversion) => {
    const value = readJson(text, maxDepth, conversion);
    // JSON text stands only for a structure: `"a"` in quotes is not another way to write a string.
    if (typeof value === "object" && value !== null) return convert(value, conversion);
    return isRefusal(value) ? value : text;
  });
  // Left as it is, a file would pass for an object whose keys are all absent.
  return (value, conversion) => (value instanceof Blob ? convert : convertText)(value, conversion);
}

function arrayText(leaf: ShapeOf<"array">, maxDepth: number): ConverterType {
  const convertItems = arrayConverter(leaf, (item) => textConverterOf(item, maxDepth, true));
  const convertWhole = jsonText(leaf, maxDepth);
  const items = isList(leaf) ? leavesOf(leaf.rest) : undefined;
  const takesJson = !items || (items.some(isStructure) && !items.some(({ kind }) => kind === "string"));
  return (value, conversion) => {
    if (Array.isArray(value)) return convertItems(value, conversion);
    const isWhole = takesJson && typeof value === "string" && value.trimStart().startsWith("[");
    return isWhole ? convertWhole(value, conversion) : convertItems([value], conversion);
  };
}

function leafConverter(leaf: ShapeType, maxDepth: number): ConverterType {
  switch (leaf.kind) {
    case "any":
      return unchanged;
    case "number":
      return single((text, conversion) => readNumber(text, leaf.integer, conversion));
    case "bigint":
      return single(readBigint);
    case "date":
      return single(readDate);
    case "literal": {
      const spellings = spellingsOf(leaf.values);
      return single((text) => (spellings.has(text) ? spellings.get(text) : text));
    }
    case "array":
      return arrayText(leaf, maxDepth);
    default:
      return single(unchanged);
  }
}

/** Converts what one key holds (a text, a file, or a list of them) by what `shape` asks for. */
export function textConverterOf(shape: ShapeType, maxDepth: number, isItem = false): ConverterType {
  const leaves = leavesOf(shape);
  // A key repeats at one level only, so a list within a list is JSON.
  const inJson = leaves.filter((leaf) => isStructure(leaf) && (isItem || leaf.kind !== "array"));
  const branches = leaves
    .filter((leaf) => !inJson.includes(leaf))
    .map((leaf) => ({ leaf, convert: leafConverter(leaf, maxDepth) }));
  if (inJson.length > 0) {
    const structures: ShapeType = { kind: "union", branches: inJson };
    const accepts = (value: unknown): boolean => inJson.some((leaf) => leaf.accepts?.(value) ?? true);
    branches.push({ leaf: { kind: "opaque", accepts }, convert: jsonText(structures, maxDepth) });
  }
  const [only, ...others] = branches;
  return only && others.length === 0 ? only.convert : firstAccepted(branches);
}
