import type { SchemaType } from "@bannock/validation";
import { type JsonSchemaType, type JsonSchemaWarningType, toJsonSchema } from "@bannock/validation/internal";
import { mapSchema, type NodeType } from "./schema.js";

/** A date, a time stamp or an id is at least this long as JSON. */
const CLOCK_LENGTH = 10;

function defaultsOf(schema: JsonSchemaType): string[] {
  const defaults: string[] = [];
  mapSchema(schema, (child) => {
    if ("default" in child) defaults.push(JSON.stringify(child.default) ?? "");
    return child;
  });
  return defaults;
}

/** A default made by a function, such as the time or a new id, would change the output on every run. */
function withSteadyDefaults(schema: JsonSchemaType, convertAgain: () => JsonSchemaType): JsonSchemaType {
  const first = defaultsOf(schema);
  if (first.length === 0) return schema;
  if (first.some((text) => text.length >= CLOCK_LENGTH && /\d{4}/.test(text))) Bun.sleepSync(2);
  const second = defaultsOf(convertAgain());
  let index = -1;
  return mapSchema(schema, (child) => {
    if (!("default" in child)) return child;
    index += 1;
    const { default: _, ...rest } = child;
    const isDate = child.format === "date" || child.format === "date-time";
    return first[index] === second[index] && !isDate ? child : rest;
  });
}

/** One side of a schema as JSON Schema, the same on every run. */
export function wireSchemaOf(
  given: SchemaType,
  side: "input" | "output",
): { node: NodeType; warnings: JsonSchemaWarningType[] } {
  const { schema: written, warnings } = toJsonSchema(given, side);
  const { $defs = {}, ...schema } = withSteadyDefaults(written, () => toJsonSchema(given, side).schema);
  return { node: { schema, definitions: $defs }, warnings };
}
