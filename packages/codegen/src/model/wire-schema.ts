import type { SchemaType } from "@bannock/validation";
import { type JsonSchemaType, toJsonSchema } from "@bannock/validation/internal";
import { filePathsOf, withoutFiles } from "./files.js";
import { mapSchema, type NodeType } from "./schema.js";

/** A date, a time stamp or an id is at least this long as JSON. */
const CLOCK_LENGTH = 10;

const LOST_FILE = "a file can travel only in an HTTP payload, or as the whole response";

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

export type WireSchemaType = { node: NodeType; warnings: string[] };

/**
 * One side of a schema as JSON Schema, the same on every run. Warnings start with `label`. JSON and URLs hold no
 * files, so `carriesFiles` says whether this value travels another way.
 */
export function wireSchemaOf(
  given: SchemaType,
  side: "input" | "output",
  label: string,
  carriesFiles?: (node: NodeType) => boolean,
): WireSchemaType {
  const { schema: written, warnings } = toJsonSchema(given, side);
  const { $defs = {}, ...schema } = withSteadyDefaults(written, () => toJsonSchema(given, side).schema);
  const node = { schema, definitions: $defs };
  const lostFiles = carriesFiles?.(node) ? [] : [...filePathsOf(node)];
  return {
    node: lostFiles.length > 0 ? withoutFiles(node) : node,
    warnings: [...warnings, ...lostFiles.map((path) => ({ path, reason: LOST_FILE }))].map(
      ({ path, reason }) => `${path ? `${label}.${path}` : label} is typed unknown: ${reason}.`,
    ),
  };
}

/** The body of an error, in an app that describes it. */
export function errorBodyOf(errorSchema: SchemaType | undefined): WireSchemaType | undefined {
  return errorSchema && wireSchemaOf(errorSchema, "output", "openapi.errorSchema");
}
