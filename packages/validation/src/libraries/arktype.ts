import type { StandardSchemaV1 } from "@standard-schema/spec";
import { ArkErrors, firstIssue, Type } from "arktype";
import { Invalid } from "../failure.js";
import { mayContain, type ShapeType } from "../shape.js";
import type { AdapterType } from "./adapter.js";
import { type ArkIssueType, arkFailures } from "./arktype-failures.js";
import { arkJsonSchemaOf } from "./arktype-json-schema.js";
import { type ArkNodeType, arkShapeOf } from "./arktype-shape.js";

type ArkSchemaType = StandardSchemaV1 & {
  (value: unknown): unknown;
  internal: ArkNodeType;
  toJsonSchema: Type["toJsonSchema"];
};

/** A type from another copy of ArkType has other error classes, so it counts as any Standard Schema. */
export function isArkType(schema: StandardSchemaV1): schema is ArkSchemaType {
  return schema instanceof Type;
}

function needsStripping(shape: ShapeType): boolean {
  return shape.kind === "object" || (shape.kind === "number" && shape.integer);
}

export function adaptArkType(schema: ArkSchemaType): AdapterType {
  const input = arkShapeOf.input(schema.internal);
  const output = (): ShapeType => arkShapeOf.output(schema.internal);
  return {
    check: (value, stopEarly) => {
      const result = schema(value);
      if (!(result instanceof ArkErrors)) return result;
      return new Invalid(
        arkFailures((stopEarly ? [firstIssue(result)] : result.issues) as readonly ArkIssueType[]),
      );
    },
    input,
    output,
    outputNeedsStripping: mayContain(
      output(),
      (shape) => shape.runsCode === true && mayContain(shape, needsStripping),
    ),
    jsonSchema: (side) => arkJsonSchemaOf(schema, side),
  };
}
