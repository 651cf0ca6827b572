import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { failureAt, Invalid, reason } from "../failure.js";
import { inexpressible, type JsonSchemaType } from "../json-schema.js";
import type { SideType } from "../schema.js";
import { ANY, type ShapeType } from "../shape.js";
import type { AdapterType } from "./adapter.js";
import { shapeOfJsonSchema } from "./json-schema-shape.js";

function converterOf(schema: StandardSchemaV1): StandardJSONSchemaV1.Converter | undefined {
  return (schema["~standard"] as Partial<StandardJSONSchemaV1.Props>).jsonSchema;
}

export function standardJsonSchemaOf(
  schema: StandardSchemaV1,
  side: SideType,
  libraryOptions?: Record<string, unknown>,
): JsonSchemaType {
  const written = converterOf(schema)?.[side]({ target: "draft-2020-12", libraryOptions });
  return written ?? inexpressible(`a ${schema["~standard"].vendor} schema without Standard JSON Schema`);
}

function inputShapeOf(schema: StandardSchemaV1): ShapeType | undefined {
  try {
    return converterOf(schema) && shapeOfJsonSchema(standardJsonSchemaOf(schema, "input"));
  } catch {
    // Libraries throw for what JSON Schema cannot express; `limitationOf` reports the missing shape.
    return undefined;
  }
}

function valueAt(root: unknown, path: PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], root);
}

/** The standard gives an issue only a path and a message, and the message may quote the value. */
function outcomeOf(result: StandardSchemaV1.Result<unknown>, input: unknown): unknown {
  if (!result.issues) return result.value;
  return new Invalid(
    result.issues.values().map((issue) => {
      const path = Array.from(issue.path ?? [], (segment) =>
        typeof segment === "object" ? segment.key : segment,
      );
      return failureAt(path, reason(valueAt(input, path) === undefined ? "required" : "invalid"));
    }),
  );
}

export function adaptStandard(schema: StandardSchemaV1): AdapterType {
  const standard = schema["~standard"];
  return {
    check: (value) => {
      const result = standard.validate(value);
      return result instanceof Promise
        ? result.then((settled) => outcomeOf(settled, value))
        : outcomeOf(result, value);
    },
    input: inputShapeOf(schema),
    output: () => ANY,
    outputNeedsStripping: false,
    jsonSchema: (side) => standardJsonSchemaOf(schema, side),
  };
}
