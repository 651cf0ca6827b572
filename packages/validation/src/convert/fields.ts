import { isRecord, leavesOf, type ShapeOf, type ShapeType } from "../shape.js";
import {
  foldBrackets,
  type GroupType,
  isGroup,
  isListLike,
  type KeyTestType,
  listItems,
  UNNAMED,
  ungroup,
} from "./brackets.js";
import { type Conversion, type ConverterType, isRefusal, NOT_AN_OBJECT, REPEATED } from "./conversion.js";
import { isEmptyFile, withFileTexts, withoutEmptyFiles } from "./files.js";
import { arrayConverter, objectConverter } from "./structures.js";
import { isList, readJson, textConverterOf } from "./text.js";
import { firstAccepted, structureUnion } from "./unions.js";
import { jsonConverterOf } from "./values.js";

/** The key whose JSON object holds the fields that plain text cannot carry, such as `null` and `[]`. */
const JSON_KEY = "$json";

/** A field from `$json`, which is not text and must not be read as text. */
class JsonField {
  constructor(readonly value: unknown) {}
}

function takesEmptyText(leaf: ShapeType): boolean {
  if (leaf.kind === "literal") return leaf.values.includes("");
  return leaf.kind === "string" || leaf.kind === "any";
}

/** Builds the converters of one schema's fields, and of the groups that bracket keys make within them. */
class FieldCompiler {
  readonly #maxDepth: number;
  readonly #groups = new Map<ShapeType, ConverterType>();

  constructor(maxDepth: number) {
    this.#maxDepth = maxDepth;
  }

  /** Undefined if the shape allows no object. */
  compileObject(shape: ShapeType): ConverterType | undefined {
    const branches = leavesOf(shape)
      .filter((leaf) => leaf.kind === "object")
      .map((leaf) => ({
        leaf,
        convert: objectConverter(leaf, (field, optional) => this.#compileField(field, optional)),
      }));
    return branches.length > 1 ? structureUnion(branches, true) : branches[0]?.convert;
  }

  #compileField(shape: ShapeType, optional: boolean): ConverterType {
    const leaves = leavesOf(shape);
    const convertText = this.#compileText(shape, false);
    const keepsEmptyText = leaves.some((leaf) =>
      (isList(leaf) ? leavesOf(leaf.rest) : [leaf]).some(takesEmptyText),
    );
    const absentIsEmptyList = !optional && leaves.some(isList);
    const emptyIsNull =
      !optional && leaves.some((leaf) => leaf.kind === "literal" && leaf.values.includes(null));

    return (given, conversion) => {
      let value = given;
      if (typeof given === "object") {
        if (given instanceof JsonField) return jsonConverterOf(shape)(given.value, conversion);
        if (isGroup(given)) return this.#convertGroup(shape, given, conversion);
        value = withoutEmptyFiles(given);
      }
      if (typeof value === "symbol") return value;
      if (value !== undefined && (value !== "" || keepsEmptyText)) return convertText(value, conversion);
      if (absentIsEmptyList) return [];
      return emptyIsNull && given !== undefined ? null : undefined;
    };
  }

  #compileText(shape: ShapeType, isItem: boolean): ConverterType {
    return withFileTexts(shape, this.#maxDepth, textConverterOf(shape, this.#maxDepth, isItem));
  }

  #compileList(leaf: ShapeOf<"array">): ConverterType {
    const convertItems = arrayConverter(leaf, (shape) => {
      const convertText = this.#compileText(shape, true);
      return (item, conversion) =>
        isGroup(item) ? this.#convertGroup(shape, item, conversion) : convertText(item, conversion);
    });
    return (group, conversion) => {
      const items = listItems(group as GroupType, leaf.prefix.length).filter((item) => !isEmptyFile(item));
      return convertItems(items, conversion);
    };
  }

  #compileGroup(shape: ShapeType): ConverterType {
    const lists = leavesOf(shape)
      .filter((leaf) => leaf.kind === "array")
      .map((leaf) => ({ leaf, convert: this.#compileList(leaf) }));
    const convertList = lists.length > 1 ? firstAccepted(lists) : lists[0]?.convert;
    const convertObject = this.compileObject(shape);
    return (value, conversion) => {
      const group = value as GroupType;
      if (convertList && isListLike(group)) return convertList(group, conversion);
      if (!convertObject) return ungroup(group);
      if (UNNAMED in group) return conversion.refuse(isListLike(group) ? NOT_AN_OBJECT : REPEATED);
      return convertObject(group, conversion);
    };
  }

  /** Compiles on first use: most schemas never meet a bracket key, and a recursive one has no end. */
  #convertGroup(shape: ShapeType, group: GroupType, conversion: Conversion): unknown {
    let convert = this.#groups.get(shape);
    if (!convert) {
      convert = this.#compileGroup(shape);
      this.#groups.set(shape, convert);
    }
    // Each branch of a union converts the same group, and nested unions would do so exponentially often.
    conversion.choices ??= new Map();
    const known = conversion.choices.get(convert) ?? new Map<unknown, unknown>();
    conversion.choices.set(convert, known);
    if (!known.has(group)) known.set(group, convert(group, conversion));
    return known.get(group);
  }
}

function isNesting({ shape }: { shape: ShapeType }): boolean {
  return leavesOf(shape).some(({ kind }) => kind === "object" || kind === "array");
}

/**
 * A bracket key is read as one when the schema declares its first name, and not the key as it is spelled.
 * Dots count only after a declared object or list, since an image button sends `name.x` beside `name`.
 */
function compileBracketTest(shape: ShapeType): KeyTestType {
  const objects = leavesOf(shape).filter((leaf) => leaf.kind === "object");
  const allFields = objects.flatMap(({ fields }) => fields);
  const declared = new Set(allFields.map(({ key }) => key));
  const nesting = new Set(allFields.filter(isNesting).map(({ key }) => key));
  const nestingIndexes = objects.flatMap(({ indexes }) => indexes).filter(isNesting);
  return (key, firstName, hasDots) => {
    if (declared.has(key)) return false;
    if (hasDots) return nesting.has(firstName);
    return declared.has(firstName) || nestingIndexes.some(({ matches }) => matches(firstName));
  };
}

/** Moves the fields in `$json` beside the others. Gives a refusal if it cannot. */
function spreadJsonFields(
  fields: Record<string, unknown>,
  maxDepth: number,
  conversion: Conversion,
): symbol | undefined {
  const text = fields[JSON_KEY];
  const parsed = typeof text === "string" ? readJson(text, maxDepth, conversion) : REPEATED;
  if (!isRecord(parsed)) return conversion.refuse(isRefusal(parsed) ? parsed : NOT_AN_OBJECT);
  delete fields[JSON_KEY];
  for (const [key, value] of Object.entries(parsed)) {
    if (key === "__proto__") continue;
    fields[key] = new JsonField(Object.hasOwn(fields, key) ? conversion.refuse(REPEATED) : value);
  }
  return undefined;
}

/** For a schema that does not say what its fields are: they stay as they came. */
const openFields: ConverterType = (fields) =>
  Object.fromEntries(
    Object.entries(fields as Record<string, unknown>).flatMap(([key, given]) => {
      const value = given instanceof JsonField ? given.value : withoutEmptyFiles(given);
      return value === undefined || key === "__proto__" ? [] : [[key, value]];
    }),
  );

/** Converts a query or a form, which it may change. */
export function fieldsConverterOf(shape: ShapeType, maxDepth: number): ConverterType {
  const convert = new FieldCompiler(maxDepth).compileObject(shape) ?? openFields;
  const isWanted = compileBracketTest(shape);
  return (input, conversion) => {
    const fields = input as Record<string, unknown>;
    foldBrackets(fields, isWanted, maxDepth, conversion);
    const refusal =
      fields[JSON_KEY] === undefined ? undefined : spreadJsonFields(fields, maxDepth, conversion);
    if (!refusal) return convert(fields, conversion);
    delete fields[JSON_KEY];
    return { ...(convert(fields, conversion) as object), [JSON_KEY]: refusal };
  };
}
