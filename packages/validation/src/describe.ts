import { adapt } from "./libraries/adapt.js";
import type { SchemaType } from "./schema.js";
import { ANY, type FieldType, leavesOf, type ShapeType } from "./shape.js";

/** A recursive schema that a function builds anew at each level has no end. */
const MAX_DEPTH = 4;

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
  const paths = new Set<string>();
  function visit(shape: ShapeType, path: string[], ancestors: FieldType[]): void {
    for (const field of listFields(shape)) {
      if (ancestors.includes(field)) continue;
      const fieldPath = [...path, field.key];
      if (field.hasDefault) paths.add(fieldPath.join("."));
      else if (fieldPath.length < MAX_DEPTH) visit(field.shape, fieldPath, [...ancestors, field]);
    }
  }
  visit(adapt(schema).input ?? ANY, [], []);
  return [...paths];
}
