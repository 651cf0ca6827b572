import { withBigintsAsText } from "./convert/bigints.js";
import { Conversion, type ConverterType, refusalsIn } from "./convert/conversion.js";
import { fieldsConverterOf } from "./convert/fields.js";
import { textConverterOf } from "./convert/text.js";
import { dataConverterOf, jsonConverterOf } from "./convert/values.js";
import { type FailureType, Invalid, type ValidatorType } from "./failure.js";
import { adapt } from "./libraries/adapt.js";
import type { AdapterType } from "./libraries/adapter.js";
import { type SchemaType, standardSchemaOf } from "./schema.js";
import { ANY, leavesOf, mayContain, type ShapeType } from "./shape.js";

export type TextOptionsType = {
  /** How deeply JSON text in a field may nest. Defaults to 64. */
  maxDepth?: number;
};

const DEFAULT_MAX_DEPTH = 64;
// Past this many items, listing every failure would cost far more than the value took to send.
const LARGE_SIZE = 1000;

/** Runs `second` on the output of `first`. */
function chain(first: ValidatorType, second: ValidatorType): ValidatorType {
  const next: ValidatorType = (result) => (result instanceof Invalid ? result : second(result));
  return (input) => {
    const result = first(input);
    return result instanceof Promise ? result.then(next) : next(result);
  };
}

/** Adds the library's failures elsewhere in the value, so that a client learns of them all at once. */
function withOtherFailures(refused: Invalid, runCheck: () => unknown): unknown {
  const isElsewhere = ({ path }: FailureType): boolean =>
    refused.failures.every((refusal) => refusal.path !== "" && !`${path}.`.startsWith(`${refusal.path}.`));
  const add = (result: unknown): Invalid =>
    result instanceof Invalid
      ? new Invalid([...refused.failures, ...result.failures.filter(isElsewhere)])
      : refused;
  // A morph that takes anything may throw on a refusal's mark. The value is invalid either way.
  try {
    const result = runCheck();
    return result instanceof Promise ? result.then(add, () => refused) : add(result);
  } catch {
    return refused;
  }
}

function converting(convert: ConverterType, check: AdapterType["check"]): ValidatorType {
  return (input) => {
    const conversion = new Conversion();
    const value = convert(input, conversion);
    const isLarge = conversion.size > LARGE_SIZE;
    const refused = conversion.mayHoldRefusal ? new Invalid(refusalsIn(value)) : undefined;
    if (!refused?.failures.length) return check(value, isLarge);
    return isLarge ? refused : withOtherFailures(refused, () => check(value, false));
  };
}

function compile(schema: SchemaType, converterOf: (shape: ShapeType) => ConverterType): ValidatorType {
  const { input = ANY, output, outputNeedsStripping, check } = adapt(schema);
  const validator = converting(converterOf(input), check);
  if (!outputNeedsStripping) return validator;
  return chain(
    validator,
    converting(dataConverterOf(output()), (value) => value),
  );
}

function cached(
  build: (schema: SchemaType, maxDepth: number) => ValidatorType,
): (schema: SchemaType, options?: TextOptionsType) => ValidatorType {
  const built = new WeakMap<SchemaType, { maxDepth: number; validator: ValidatorType }>();
  return (schema, { maxDepth = DEFAULT_MAX_DEPTH } = {}) => {
    const known = built.get(schema);
    if (known?.maxDepth === maxDepth) return known.validator;
    const validator = build(schema, maxDepth);
    built.set(schema, { maxDepth, validator });
    return validator;
  };
}

/** For parsed JSON, which may hold `File`s. The input is not changed. */
export const compileJson: (schema: SchemaType) => ValidatorType = cached((schema) =>
  compile(schema, jsonConverterOf),
);

/** For a query or a form: a record of texts, files and lists of them, which the validator may change. */
export const compileText = cached((schema, maxDepth) =>
  compile(schema, (shape) => fieldsConverterOf(shape, maxDepth)),
);

/** For the text of one path parameter. */
export const compileParameter = cached((schema, maxDepth) =>
  compile(schema, (shape) => textConverterOf(shape, maxDepth)),
);

function readyToStringify(schema: SchemaType, validator: ValidatorType): ValidatorType {
  const holdsBigints = mayContain(adapt(schema).output(), ({ kind }) => kind === "bigint");
  return holdsBigints ? chain(validator, withBigintsAsText) : validator;
}

/** For a handler's data, which is not changed. The output is ready for `JSON.stringify`. */
export const compileResponse: (schema: SchemaType) => ValidatorType = cached((schema) =>
  readyToStringify(schema, compile(schema, dataConverterOf)),
);

/** The same for data that has been JSON already, where dates and bigints are text. */
export const compileJsonResponse: (schema: SchemaType) => ValidatorType = cached((schema) =>
  readyToStringify(schema, compileJson(schema)),
);

export function describesFile(schema: SchemaType): boolean {
  const leaves = leavesOf(adapt(schema).output());
  return leaves.length > 0 && leaves.every(({ kind }) => kind === "file");
}

/** What the kit cannot do for a schema, as a sentence for the start-up log; `undefined` if it can do all. */
export function limitationOf(schema: SchemaType): string | undefined {
  if (adapt(schema).input) return undefined;
  return (
    `This ${standardSchemaOf(schema)["~standard"].vendor} schema gives no JSON Schema, so path, query and form ` +
    "values reach it as text, undeclared keys are removed only if it removes them itself, and generated code " +
    "types it as unknown. Give it Standard JSON Schema (for valibot, toStandardJsonSchema()), or use ArkType or zod."
  );
}
