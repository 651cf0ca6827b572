import { withBigintsAsText } from "./convert/bigints.js";
import { Conversion, type ConverterType, refusalsIn, unchanged } from "./convert/conversion.js";
import { fieldsConverterOf } from "./convert/fields.js";
import { textConverterOf } from "./convert/text.js";
import { dataConverterOf, jsonConverterOf } from "./convert/values.js";
import { Invalid, type ValidatorType } from "./failure.js";
import { adapt } from "./libraries/adapt.js";
import { type SchemaType, standardSchemaOf } from "./schema.js";
import { ANY, mayContain, type ShapeType } from "./shape.js";

export type TextOptionsType = {
  /** How deeply JSON text in a field may nest. Defaults to 64. */
  maxDepth?: number;
};

const DEFAULT_MAX_DEPTH = 64;

function andThen(result: unknown, next: (result: unknown) => unknown): unknown {
  return result instanceof Promise ? result.then(next) : next(result);
}

/** Runs `second` on the output of `first`. */
function chain(first: ValidatorType, second: ValidatorType): ValidatorType {
  const next: ValidatorType = (result) => (result instanceof Invalid ? result : second(result));
  return (input) => andThen(first(input), next);
}

/** Adds the library's failures elsewhere in the value, so that a client learns of them all at once. */
function withOtherFailures({ failures: refused }: Invalid, result: unknown): Invalid {
  const others = result instanceof Invalid ? result.failures : [];
  const isElsewhere = (path: string): boolean =>
    refused.every((refusal) => refusal.path !== "" && !`${path}.`.startsWith(`${refusal.path}.`));
  return new Invalid([...refused, ...others.filter(({ path }) => isElsewhere(path))]);
}

function converting(convert: ConverterType, check: ValidatorType): ValidatorType {
  if (convert === unchanged) return check;
  return (input) => {
    const conversion = new Conversion();
    const value = convert(input, conversion);
    if (!conversion.mayHoldRefusal) return check(value);
    const refused = new Invalid(refusalsIn(value));
    if (refused.failures.length === 0) return check(value);
    return andThen(check(value), (result) => withOtherFailures(refused, result));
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

/** For a handler's data, which is not changed. The output is ready for `JSON.stringify`. */
export const compileResponse: (schema: SchemaType) => ValidatorType = cached((schema) => {
  const validator = compile(schema, dataConverterOf);
  const holdsBigints = mayContain(adapt(schema).output(), ({ kind }) => kind === "bigint");
  return holdsBigints ? chain(validator, withBigintsAsText) : validator;
});

/** What the kit cannot do for a schema, as a sentence for the start-up log; `undefined` if it can do all. */
export function limitationOf(schema: SchemaType): string | undefined {
  if (adapt(schema).input) return undefined;
  return (
    `This ${standardSchemaOf(schema)["~standard"].vendor} schema gives no JSON Schema, so path, query and form ` +
    "values reach it as text, undeclared keys are removed only if it removes them itself, and generated code " +
    "types it as unknown. Give it Standard JSON Schema (for valibot, toStandardJsonSchema()), or use ArkType or zod."
  );
}
