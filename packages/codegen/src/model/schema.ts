import type { JsonSchemaType } from "@bannock/validation/internal";

/** A place in a schema, with the definitions that its `$ref`s lead to. */
export type NodeType = { schema: JsonSchemaType; definitions: Record<string, JsonSchemaType> };

const SINGLE = [
  "items",
  "additionalProperties",
  "propertyNames",
  "contains",
  "contentSchema",
  "not",
  "if",
  "then",
  "else",
];
const LISTS = ["prefixItems", "anyOf", "oneOf", "allOf"];
const MAPS = ["properties", "patternProperties", "dependentSchemas", "$defs"];

export function mapValues<Given, Made>(
  record: Record<string, Given>,
  map: (value: Given, key: string) => Made,
): Record<string, Made> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** A copy of `schema` with `change` applied to it and each schema in it, but never to data such as a default. */
export function mapSchema(
  schema: JsonSchemaType,
  change: (schema: JsonSchemaType) => JsonSchemaType,
): JsonSchemaType {
  if (typeof schema !== "object") return schema;
  const visit = (child: JsonSchemaType): JsonSchemaType => mapSchema(child, change);
  return change(
    mapValues(schema, (value, keyword) => {
      if (SINGLE.includes(keyword)) return visit(value as JsonSchemaType);
      if (LISTS.includes(keyword)) return (value as JsonSchemaType[]).map(visit);
      return MAPS.includes(keyword) ? mapValues(value as Record<string, JsonSchemaType>, visit) : value;
    }),
  );
}

export function definitionName(reference: string): string {
  const name = reference.replace("#/$defs/", "").replaceAll("~1", "/").replaceAll("~0", "~");
  try {
    return decodeURIComponent(name);
  } catch {
    // Some libraries do not escape the name, so a percent sign in it is just that.
    return name;
  }
}

export function isFile(schema: JsonSchemaType): boolean {
  return schema.format === "binary";
}

function merge(first: JsonSchemaType, second: JsonSchemaType): JsonSchemaType {
  const properties = { ...first.properties, ...second.properties };
  const required = [...(first.required ?? []), ...(second.required ?? [])];
  return { ...first, ...second, ...((first.properties ?? second.properties) && { properties, required }) };
}

/** The alternatives that a value may be, with references followed and unions and intersections undone. */
export function branchesOf(
  { schema, definitions }: NodeType,
  seen: readonly string[] = [],
): JsonSchemaType[] {
  if (typeof schema !== "object") return schema ? [{}] : [];
  const { $ref, anyOf, oneOf, allOf = [], ...own } = schema;
  if ($ref && seen.includes($ref)) return [];
  const path = $ref ? [...seen, $ref] : seen;
  const open = (child: JsonSchemaType): JsonSchemaType[] => branchesOf({ schema: child, definitions }, path);
  const factors = [
    $ref ? open(definitions[definitionName($ref)] ?? {}) : undefined,
    anyOf?.flatMap(open),
    oneOf?.flatMap(open),
    ...allOf.map(open),
    Array.isArray(own.type) ? own.type.map((type) => ({ type })) : undefined,
  ];
  return factors
    .filter((factor) => factor !== undefined)
    .reduce(
      (branches, factor) => branches.flatMap((branch) => factor.map((other) => merge(branch, other))),
      [own],
    );
}

function kindOfValue(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}

/** The JSON types that a value may have. `number` covers integers, and `any` an open schema. */
export function kindsOf(...nodes: NodeType[]): Set<string> {
  return new Set(
    nodes
      .flatMap((node) => branchesOf(node))
      .flatMap((branch) => {
        const values = "const" in branch ? [branch.const] : branch.enum;
        if (values) return values.map(kindOfValue);
        return branch.type === "integer" ? "number" : (branch.type ?? "any");
      }),
  );
}

/** What the items of a list may be. */
export function itemsOf({ schema, definitions }: NodeType): NodeType[] {
  return branchesOf({ schema, definitions })
    .filter((branch) => branch.type === "array")
    .flatMap(({ prefixItems = [], items = {} }) => [...prefixItems, items as JsonSchemaType])
    .map((item) => ({ schema: item, definitions }));
}

/** The declared keys of an object, or of a union's objects. One is required if every object requires it. */
export function fieldsOf(node: NodeType): Map<string, NodeType & { required: boolean }> {
  const objects = branchesOf(node).filter((branch) => branch.type === "object");
  const entries = objects.flatMap((object) => Object.entries(object.properties ?? {}));
  return new Map(
    [...Map.groupBy(entries, ([key]) => key)].map(([key, group]) => {
      const distinct = [...new Map(group.map(([, schema]) => [JSON.stringify(schema), schema])).values()];
      const schema = distinct.length === 1 ? (distinct[0] as JsonSchemaType) : { anyOf: distinct };
      const required = objects.every((object) => object.required?.includes(key));
      return [key, { schema, definitions: node.definitions, required }];
    }),
  );
}

/** What an undeclared key may hold. Empty if the schema names all of its keys. */
export function restOf(node: NodeType): NodeType[] {
  return branchesOf(node)
    .flatMap(({ type, properties = {}, additionalProperties, patternProperties = {} }): JsonSchemaType[] => {
      if (type !== "object") return type === undefined ? [{}] : [];
      const patterned = Object.values(patternProperties);
      const isOpen = Object.keys(properties).length + patterned.length === 0;
      const rest = additionalProperties ?? isOpen;
      return rest ? [...patterned, rest === true ? {} : rest] : patterned;
    })
    .map((schema) => ({ schema, definitions: node.definitions }));
}

/** Whether `{}` would do. */
export function requiresNothing(node: NodeType): boolean {
  return branchesOf(node).some(({ type = "object", required }) => type === "object" && !required?.length);
}
