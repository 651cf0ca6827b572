import { Exception } from "@bannock/exception";
import type { StandardSchemaV1 } from "@standard-schema/spec";

/**
 * An object that stands for a schema.
 *
 * @example
 * class AssertSlug implements IAssert {
 *   getConstraint() {
 *     return type(/^[a-z-]+$/);
 *   }
 * }
 */
export interface IAssert<Constraint extends StandardSchemaV1 = StandardSchemaV1> {
  getConstraint(): Constraint;
}

/** An ArkType type, any other Standard Schema (such as zod's), or an `IAssert`. */
export type SchemaType = StandardSchemaV1 | IAssert;

export type SideType = "input" | "output";

// Matching one property, not the whole interface, keeps this cheap for the compiler.
type SideOf<Schema, Side extends SideType> = Schema extends {
  readonly "~standard": { readonly types?: infer Types };
}
  ? NonNullable<Types>[Side & keyof NonNullable<Types>]
  : Schema extends { getConstraint(): infer Constraint }
    ? SideOf<Constraint, Side>
    : unknown;

/**
 * What a schema accepts.
 *
 * @example
 * const Paging = type({ page: "number = 1" });
 * type Input = InputOf<typeof Paging>; // { page?: number }
 */
export type InputOf<Schema> = SideOf<Schema, "input">;

/**
 * What a schema gives, once defaults are filled and morphs have run.
 *
 * @example
 * const Paging = type({ page: "number = 1" });
 * type Output = OutputOf<typeof Paging>; // { page: number }
 */
export type OutputOf<Schema> = SideOf<Schema, "output">;

function isStandard(value: unknown): value is StandardSchemaV1 {
  return typeof (value as Partial<StandardSchemaV1> | undefined)?.["~standard"]?.validate === "function";
}

function constraintOf(value: unknown): StandardSchemaV1 | undefined {
  if (isStandard(value)) return value;
  const assert = value as Partial<IAssert> | undefined;
  const constraint = typeof assert?.getConstraint === "function" ? assert.getConstraint() : undefined;
  return isStandard(constraint) ? constraint : undefined;
}

export function isSchema(value: unknown): value is SchemaType {
  return constraintOf(value) !== undefined;
}

export function standardSchemaOf(schema: SchemaType): StandardSchemaV1 {
  const standard = constraintOf(schema);
  if (standard) return standard;
  throw new Exception(
    "Expected a schema: an ArkType type, a Standard Schema, or an object whose getConstraint() gives one. " +
      'Wrap a plain definition in type(), as in type({ name: "string" }).',
    { code: "E_INVALID_SCHEMA", expose: false },
  );
}
