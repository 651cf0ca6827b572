import { INEXPRESSIBLE, type JsonSchemaType } from "./json-schema.js";
import { adapt } from "./libraries/adapt.js";
import type { SchemaType, SideType } from "./schema.js";
import { leavesOf, partsOf, type ShapeType } from "./shape.js";

export type JsonSchemaWarningType = {
  /** Keys joined by dots, with `*` for any item or key; empty for the schema as a whole. */
  path: string;
  reason: string;
};

const OPEN_RESULT = "the result of a morph is not declared: add .to(), with its type";

function isUndefined(schema: JsonSchemaType): boolean {
  return schema[INEXPRESSIBLE] === "undefined";
}

/** JSON has no `undefined`: such a branch goes, and a key that may hold it may be absent. */
function dropUndefined(schema: JsonSchemaType): boolean {
  const branches = schema.anyOf?.filter((branch) => !isUndefined(branch));
  if (!branches?.length || branches.length === schema.anyOf?.length) return isUndefined(schema);
  delete schema.anyOf;
  Object.assign(schema, branches.length === 1 ? { ...branches[0], ...schema } : { anyOf: branches });
  return true;
}

/** In a list, `JSON.stringify` writes `undefined` as `null`. */
function undefinedAsNull(item: JsonSchemaType["items"]): void {
  if (typeof item !== "object") return;
  for (const branch of [item, ...(item.anyOf ?? [])].filter(isUndefined)) {
    delete branch[INEXPRESSIBLE];
    branch.type = "null";
  }
}

function childrenOf(schema: JsonSchemaType): [key: string | undefined, child: unknown][] {
  const {
    properties = {},
    prefixItems = [],
    patternProperties = {},
    anyOf = [],
    oneOf = [],
    allOf = [],
  } = schema;
  const unnamed = [schema.items, schema.additionalProperties, ...Object.values(patternProperties)];
  return [
    ...Object.entries(properties),
    ...Object.entries(prefixItems),
    ...unnamed.map((child): [string, unknown] => ["*", child]),
    ...[...anyOf, ...oneOf, ...allOf].map((child): [undefined, unknown] => [undefined, child]),
  ];
}

/** Takes the marks out of `root`, and gives a warning for each. */
function settle(root: JsonSchemaType, side: SideType): JsonSchemaWarningType[] {
  const warnings: JsonSchemaWarningType[] = [];
  const seen = new Set<JsonSchemaType>();
  (function visit(schema: JsonSchemaType | undefined, path: string[]): void {
    if (typeof schema !== "object" || seen.has(schema)) return;
    seen.add(schema);
    for (const [key, property] of Object.entries(schema.properties ?? {})) {
      if (dropUndefined(property) && side === "output") {
        schema.required &&= schema.required.filter((name) => name !== key);
      }
    }
    if (side === "output") [schema.items, ...(schema.prefixItems ?? [])].forEach(undefinedAsNull);
    dropUndefined(schema);
    if (INEXPRESSIBLE in schema) {
      warnings.push({
        path: path.join("."),
        reason: `${schema[INEXPRESSIBLE]} cannot be described in JSON Schema`,
      });
      delete schema[INEXPRESSIBLE];
    }
    if (schema.$ref) visit(root.$defs?.[decodeURIComponent(schema.$ref.replace("#/$defs/", ""))], path);
    for (const [key, child] of childrenOf(schema)) {
      visit(child as JsonSchemaType | undefined, key === undefined ? path : [...path, key]);
    }
  })(root, []);
  return warnings;
}

/** ArkType writes the undeclared result of a morph as `{}`, just as it writes a declared `unknown`. */
function* openResultPaths(shape: ShapeType, path: string[], seen: Set<ShapeType>): Generator<string> {
  for (const leaf of leavesOf(shape)) {
    if (leaf.kind === "any" && leaf.runsCode) yield path.join(".");
    if (seen.has(leaf)) continue;
    seen.add(leaf);
    for (const [key, part] of partsOf(leaf)) yield* openResultPaths(part, [...path, key], seen);
  }
}

/** Moves a root that refers to itself into `$defs`, so that the schema can be embedded in another document. */
function withoutRootReference(root: JsonSchemaType): JsonSchemaType {
  let name = "Root";
  while (root.$defs?.[name]) name += "_";
  const $ref = `#/$defs/${name}`;
  let isRecursive = false;
  const copy: JsonSchemaType = JSON.parse(
    JSON.stringify(root, (key, value: unknown) => {
      if (key !== "$ref" || value !== "#") return typeof value === "bigint" ? String(value) : value;
      isRecursive = true;
      return $ref;
    }),
  );
  delete copy.$schema;
  const { $defs, ...body } = copy;
  return isRecursive ? { $ref, $defs: { ...$defs, [name]: body } } : copy;
}

/**
 * Describes one side of a schema as it is on the wire, in JSON Schema 2020-12. Never throws: what cannot be
 * expressed is `{}`, with a warning. Every `$ref` is `#/$defs/<name>`. The result is the caller's to change.
 */
export function toJsonSchema(
  schema: SchemaType,
  side: SideType,
): { schema: JsonSchemaType; warnings: JsonSchemaWarningType[] } {
  try {
    const adapter = adapt(schema);
    const written = withoutRootReference(adapter.jsonSchema(side));
    const warnings = settle(written, side);
    for (const path of side === "output" ? openResultPaths(adapter.output(), [], new Set()) : []) {
      if (!warnings.some((warning) => warning.path === path)) warnings.push({ path, reason: OPEN_RESULT });
    }
    return { schema: written, warnings };
  } catch (error) {
    return {
      schema: {},
      warnings: [{ path: "", reason: error instanceof Error ? error.message : String(error) }],
    };
  }
}
