import { type Conversion, type ConverterType, unchanged } from "./conversion.js";

export type CopiedFieldType = {
  key: string;
  optional: boolean;
  convert: ConverterType;
  /** Whether every object inherits this key, as it does `constructor`. */
  isInherited: boolean;
};

type RecordType = Record<string, unknown>;

/** Reads each field of `value` once, and sets it on `copy` as converted. */
export type CopierType = (value: RecordType, copy: RecordType, conversion: Conversion) => void;

const LEFT_OUT = Symbol("left out");

function convertField(
  { key, optional, convert }: CopiedFieldType,
  owner: RecordType,
  given: unknown,
  conversion: Conversion,
): unknown {
  const converted = convert === unchanged ? given : convert(given, conversion);
  if (converted !== undefined) return converted;
  return !optional && given === undefined && Object.hasOwn(owner, key) ? undefined : LEFT_OUT;
}

function createLoop(fields: CopiedFieldType[]): CopierType {
  return (value, copy, conversion) => {
    for (const field of fields) {
      const { key, isInherited } = field;
      const given = isInherited && !Object.hasOwn(value, key) ? undefined : value[key];
      const converted = convertField(field, value, given, conversion);
      if (converted !== LEFT_OUT) copy[key] = converted;
    }
  };
}

/** The loop above, written out with its keys. The engine reads and sets a constant key several times as fast. */
function unrollLoop(fields: CopiedFieldType[]): CopierType {
  const steps = fields.map(({ key }, index) => {
    const quoted = JSON.stringify(key);
    return `converted = convertField(fields[${index}], value, value[${quoted}], conversion);
      if (converted !== LEFT_OUT) copy[${quoted}] = converted;`;
  });
  const source = `"use strict"; return (value, copy, conversion) => { let converted; ${steps.join("\n")} };`;
  return new Function("fields", "convertField", "LEFT_OUT", source)(fields, convertField, LEFT_OUT);
}

export function compileCopier(fields: CopiedFieldType[]): CopierType {
  if (fields.some(({ isInherited }) => isInherited)) return createLoop(fields);
  try {
    return unrollLoop(fields);
  } catch (error) {
    // A content security policy forbids making code from text.
    if (error instanceof EvalError) return createLoop(fields);
    throw error;
  }
}
