import { compileJson } from "./compile.js";
import { type FailureType, Invalid } from "./failure.js";
import type { OutputOf, SchemaType } from "./schema.js";

export type ValidationResultType<Data> =
  { success: true; data: Data } | { success: false; issues: FailureType[] };

/**
 * Checks a value as a route checks a JSON payload: defaults are filled, morphs run and undeclared keys are
 * removed. The value itself is not changed.
 *
 * @example
 * const result = await validate(type({ name: "string" }), JSON.parse(line));
 * if (result.success) console.log(result.data.name);
 */
export async function validate<Schema extends SchemaType>(
  schema: Schema,
  value: unknown,
): Promise<ValidationResultType<OutputOf<Schema>>> {
  const result = await compileJson(schema)(value);
  if (result instanceof Invalid) return { success: false, issues: result.failures };
  return { success: true, data: result as OutputOf<Schema> };
}
