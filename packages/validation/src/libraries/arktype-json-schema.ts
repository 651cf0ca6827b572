import type { Type } from "arktype";
import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  inexpressible,
  type JsonSchemaType,
} from "../json-schema.js";
import type { SideType } from "../schema.js";
import { instanceShapeOf } from "../shape.js";

const CLASS = "x-class";

function instanceSchema({ [CLASS]: name, ...object }: JsonSchemaType, side: SideType): JsonSchemaType {
  const described = object.description === undefined ? {} : { description: object.description };
  if (name === "File") return { ...FILE_SCHEMA, ...described };
  // An instance can be written, but not read back.
  if (side === "output" && name === "URL") return { type: "string", format: "uri", ...described };
  if (side === "output" && object.properties) return object;
  return { ...inexpressible(`an instance of ${name}`), ...described };
}

export function arkJsonSchemaOf(schema: Pick<Type, "toJsonSchema">, side: SideType): JsonSchemaType {
  const written = schema.toJsonSchema({
    io: side === "input" ? "in" : "out",
    dialect: null,
    fallback: {
      date: ({ base }) => ({ ...base, ...DATE_SCHEMA }),
      domain: ({ base, domain }) => ({
        ...base,
        ...(domain === "bigint" ? BIGINT_SCHEMA : inexpressible(`a ${domain}`)),
      }),
      // ArkType goes on to add the keys of `File & { size }`, and throws unless it adds them to an object.
      proto: ({ base, proto }) => ({
        ...base,
        type: "object",
        [CLASS]: instanceShapeOf(proto).kind === "file" ? "File" : proto.name,
      }),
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
  });
  return JSON.parse(JSON.stringify(written), (_, value) =>
    typeof value?.[CLASS] === "string" ? instanceSchema(value, side) : value,
  );
}
