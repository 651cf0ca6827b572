import type { StandardSchemaV1 } from "@standard-schema/spec";
import { ArkErrors, firstIssue, Type } from "arktype";
import { Invalid } from "../failure.js";
import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  inexpressible,
  type JsonSchemaType,
} from "../json-schema.js";
import type { SideType } from "../schema.js";
import { instanceShapeOf, mayContain, type ShapeType } from "../shape.js";
import type { AdapterType } from "./adapter.js";
import { type ArkIssueType, arkFailures } from "./arktype-failures.js";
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

function jsonSchemaOf(schema: ArkSchemaType, side: SideType): JsonSchemaType {
  return schema.toJsonSchema({
    io: side === "input" ? "in" : "out",
    dialect: null,
    fallback: {
      date: ({ base }) => ({ ...base, ...DATE_SCHEMA }),
      domain: ({ base, domain }) => ({
        ...base,
        ...(domain === "bigint" ? BIGINT_SCHEMA : inexpressible(`a ${domain}`)),
      }),
      proto: ({ base, proto }) => {
        if (instanceShapeOf(proto).kind === "file") return { ...base, ...FILE_SCHEMA };
        // A URL is written as its text, but is not read back from it.
        if (proto === URL && side === "output") return { ...base, type: "string", format: "uri" };
        return { ...base, ...inexpressible(`an instance of ${proto.name}`) };
      },
      unit: ({ base, unit }) => {
        if (typeof unit === "bigint") return { ...base, const: String(unit) };
        return unit instanceof Date
          ? { ...base, const: unit.toISOString() }
          : { ...base, ...inexpressible(String(unit)) };
      },
      defaultValue: ({ value }) => {
        if (value instanceof Date) return value.toJSON();
        return typeof value === "bigint" ? String(value) : undefined;
      },
      // The last elements of a list cannot be named, so any element after the prefix may be one of them.
      arrayPostfix: ({ base, elements }) =>
        ({ ...base, items: { anyOf: [base.items, ...elements] } }) as typeof base,
      default: ({ base }) => base,
    },
  }) as JsonSchemaType;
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
    jsonSchema: (side) => jsonSchemaOf(schema, side),
  };
}
