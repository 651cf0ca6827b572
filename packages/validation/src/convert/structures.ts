import { isRecord, type ShapeOf, type ShapeType } from "../shape.js";
import { type ConverterType, NOT_AN_OBJECT, unchanged } from "./conversion.js";
import { type CopierType, compileCopier } from "./field-copier.js";

type ConverterOfType = (shape: ShapeType) => ConverterType;

/** Copies a list's items into a plain array. */
export function arrayConverter(shape: ShapeOf<"array">, converterOf: ConverterOfType): ConverterType {
  const prefix = shape.prefix.map(converterOf);
  const postfix = shape.postfix.map(converterOf);
  const rest = shape.rest ? converterOf(shape.rest) : unchanged;
  const keepsItems = [...prefix, rest, ...postfix].every((convert) => convert === unchanged);
  return (value, conversion) => {
    if (!Array.isArray(value)) return value;
    conversion.size += value.length;
    if (keepsItems) return [...value];
    const copy: unknown[] = [];
    const restEnd = value.length - postfix.length;
    for (let index = 0; index < value.length; index++) {
      const convert =
        index < prefix.length ? prefix[index] : index < restEnd ? rest : postfix[index - restEnd];
      copy.push((convert ?? rest)(value[index], conversion));
    }
    return copy;
  };
}

/**
 * Copies an object's declared keys into a plain object, reading each once. `converterOf` is given whether the
 * key is optional; a key that converts to `undefined` is left out.
 */
export function objectConverter(
  shape: ShapeOf<"object">,
  converterOf: (shape: ShapeType, optional: boolean) => ConverterType,
): ConverterType {
  const fields = shape.fields.map(({ key, shape: field, optional }) => ({
    key,
    optional,
    convert: converterOf(field, optional),
    isInherited: key in Object.prototype,
  }));
  const indexes = shape.indexes.map(({ matches, shape: index }) => ({
    matches,
    convert: converterOf(index, true),
  }));
  const declared = new Set(fields.map(({ key }) => key));
  const readsOtherKeys = indexes.length > 0 || shape.rejectsUndeclared;
  // Otherwise a library would take `Object.prototype.constructor` for the value of a key "constructor".
  const needsNoPrototype = fields.some(({ isInherited }) => isInherited);
  // Made on first use, so that a thousand routes start no slower.
  let copyFields: CopierType | undefined;

  return (value, conversion) => {
    if (!isRecord(value)) return Object(value) === value ? conversion.refuse(NOT_AN_OBJECT) : value;
    const copy: Record<string, unknown> = needsNoPrototype ? Object.create(null) : {};
    copyFields ??= compileCopier(fields);
    copyFields(value, copy, conversion);
    if (!readsOtherKeys) return copy;
    for (const key of Object.keys(value)) {
      conversion.size++;
      if (declared.has(key) || key === "__proto__") continue;
      const convert = indexes.find(({ matches }) => matches(key))?.convert;
      // A rejected key is kept for the library to report.
      if (!convert && !shape.rejectsUndeclared) continue;
      const given = value[key];
      // A method is not data, and one named `toJSON` would replace the whole copy.
      const converted = typeof given === "function" ? undefined : (convert ?? unchanged)(given, conversion);
      if (converted !== undefined) copy[key] = converted;
    }
    return copy;
  };
}
