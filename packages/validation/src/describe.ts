import type { JsonSchemaType } from "./json-schema.js";
import { adapt } from "./libraries/adapt.js";
import type { SchemaType } from "./schema.js";
import { ANY, type FieldType, leavesOf, type ShapeType } from "./shape.js";
import { toJsonSchema } from "./to-json-schema.js";

const MAX_DEPTH = 6;

function listFields(shape: ShapeType): FieldType[] {
  return leavesOf(shape).flatMap((leaf) => (leaf.kind === "object" ? leaf.fields : []));
}

/** The keys that an object's schema names, those of them that take a list, and whether it takes other keys. */
export function describeFields(schema: SchemaType): { names: string[]; lists: string[]; isOpen: boolean } {
  const { input = ANY } = adapt(schema);
  const fields = listFields(input);
  const lists = fields.filter(({ shape }) => leavesOf(shape).some(({ kind }) => kind === "array"));
  return {
    names: fields.map(({ key }) => key),
    lists: lists.map(({ key }) => key),
    isOpen: leavesOf(input).some((leaf) => leaf.kind !== "object" || leaf.indexes.length > 0),
  };
}

/** The dotted paths at which a schema fills in a default. Items of lists are left out. */
export function listDefaults(schema: SchemaType): string[] {
  const { schema: root } = toJsonSchema(schema, "input");
  const paths = new Set<string>();
  function visit(node: JsonSchemaType | undefined, path: string[], ancestors: JsonSchemaType[]): void {
    if (typeof node !== "object" || ancestors.includes(node)) return;
    if ("default" in node && path.length > 0) paths.add(path.join("."));
    const { $ref, properties = {}, anyOf = [], oneOf = [], allOf = [] } = node;
    const referred = $ref ? root.$defs?.[$ref.replace("#/$defs/", "")] : undefined;
    for (const branch of [referred, ...anyOf, ...oneOf, ...allOf]) visit(branch, path, [...ancestors, node]);
    if (path.length === MAX_DEPTH) return;
    for (const [key, property] of Object.entries(properties))
      visit(property, [...path, key], [...ancestors, node]);
  }
  visit(root, [], []);
  return [...paths];
}
