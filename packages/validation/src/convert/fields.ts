import { isRecord, leavesOf, type ShapeType } from "../shape.js";
import { type Conversion, type ConverterType, isRefusal, NOT_AN_OBJECT, REPEATED } from "./conversion.js";
import { objectConverter } from "./structures.js";
import { isList, readJson, textConverterOf } from "./text.js";
import { structureUnion } from "./unions.js";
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

/** What a browser sends for a file input that was left empty. */
function isEmptyFile(value: unknown): boolean {
  return value instanceof Blob && value.size === 0 && !(value as File).name;
}

function withoutEmptyFiles(value: unknown): unknown {
  if (!Array.isArray(value)) return isEmptyFile(value) ? undefined : value;
  const kept = value.filter((item) => !isEmptyFile(item));
  return kept.length > 1 ? kept : kept[0];
}

function fieldConverter(shape: ShapeType, optional: boolean, maxDepth: number): ConverterType {
  const leaves = leavesOf(shape);
  const convertText = textConverterOf(shape, maxDepth);
  const keepsEmptyText = leaves.some((leaf) =>
    (isList(leaf) ? leavesOf(leaf.rest) : [leaf]).some(takesEmptyText),
  );
  const absentIsEmptyList = !optional && leaves.some(isList);
  const emptyIsNull =
    !optional && leaves.some((leaf) => leaf.kind === "literal" && leaf.values.includes(null));

  return (given, conversion) => {
    if (given instanceof JsonField) return jsonConverterOf(shape)(given.value, conversion);
    const value = typeof given === "object" ? withoutEmptyFiles(given) : given;
    if (value !== undefined && (value !== "" || keepsEmptyText)) return convertText(value, conversion);
    if (absentIsEmptyList) return [];
    return emptyIsNull && given !== undefined ? null : undefined;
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
  const branches = leavesOf(shape)
    .filter((leaf) => leaf.kind === "object")
    .map((leaf) => ({
      leaf,
      convert: objectConverter(leaf, (field, optional) => fieldConverter(field, optional, maxDepth)),
    }));
  const convert = branches.length > 1 ? structureUnion(branches, true) : (branches[0]?.convert ?? openFields);
  return (input, conversion) => {
    const fields = input as Record<string, unknown>;
    const refusal =
      fields[JSON_KEY] === undefined ? undefined : spreadJsonFields(fields, maxDepth, conversion);
    if (!refusal) return convert(fields, conversion);
    delete fields[JSON_KEY];
    return { ...(convert(fields, conversion) as object), [JSON_KEY]: refusal };
  };
}
