import type { JsonSchemaType } from "../json-schema.js";
import { ANY, BOOLEAN, everyKey, type IndexType, literalsOf, type ShapeType, shapeReader } from "../shape.js";
import { intersectionOf } from "./intersection.js";

type ShapeOfType = (schema: JsonSchemaType | boolean | undefined) => ShapeType;

function readObject(schema: JsonSchemaType, shapeOf: ShapeOfType): ShapeType {
  const { properties, required = [], patternProperties, additionalProperties } = schema;
  if (!properties && !patternProperties && additionalProperties === undefined) return { kind: "opaque" };
  const indexes = Object.entries(patternProperties ?? {}).map(([source, value]): IndexType => {
    const pattern = new RegExp(source);
    return { matches: (key) => pattern.test(key), shape: shapeOf(value) };
  });
  if (additionalProperties) indexes.push(everyKey(shapeOf(additionalProperties)));
  return {
    kind: "object",
    fields: Object.entries(properties ?? {}).map(([key, value]) => ({
      key,
      shape: shapeOf(value),
      optional: !required.includes(key),
      hasDefault: typeof value === "object" && "default" in value,
    })),
    indexes,
    rejectsUndeclared: additionalProperties === false,
    accepts: (value) => required.every((key) => Object.hasOwn(value as object, key)),
  };
}

function readType(type: string, schema: JsonSchemaType, shapeOf: ShapeOfType): ShapeType {
  switch (type) {
    case "string":
      return { kind: schema.format === "binary" ? "file" : "string" };
    case "number":
    case "integer":
      return { kind: "number", integer: type === "integer" };
    case "boolean":
      return BOOLEAN;
    case "null":
      return literalsOf([null]);
    case "array": {
      const rest = schema.items === false ? undefined : shapeOf(schema.items);
      return { kind: "array", prefix: (schema.prefixItems ?? []).map(shapeOf), rest, postfix: [] };
    }
    default:
      return readObject(schema, shapeOf);
  }
}

export function shapeOfJsonSchema(root: JsonSchemaType): ShapeType {
  const shapeOf: ShapeOfType = (schema) => (typeof schema === "object" ? read(schema) : ANY);
  const read = shapeReader((schema: JsonSchemaType): ShapeType => {
    if ("const" in schema || schema.enum) return literalsOf(schema.enum ?? [schema.const]);
    const parts = (schema.allOf ?? []).map(shapeOf);
    if (schema.$ref) {
      const name = decodeURIComponent(schema.$ref.replace("#/$defs/", ""));
      const target = schema.$ref === "#" ? root : root.$defs?.[name];
      if (!target) throw new RangeError(`Cannot follow ${schema.$ref}`);
      parts.push(shapeOf(target));
    }
    const branches = schema.anyOf ?? schema.oneOf;
    if (branches) parts.push({ kind: "union", branches: branches.map(shapeOf) });
    const types = [schema.type ?? (schema.properties ? "object" : [])].flat();
    if (types.length > 0) {
      parts.push({ kind: "union", branches: types.map((type) => readType(type, schema, shapeOf)) });
    }
    return parts.length > 0 ? parts.reduce(intersectionOf) : ANY;
  });
  return shapeOf(root);
}
