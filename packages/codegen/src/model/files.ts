import type { JsonSchemaType } from "@bannock/validation/internal";
import { branchesOf, definitionName, isFile, mapSchema, mapValues, type NodeType } from "./schema.js";

/** Where the files are: keys joined by dots, with `*` for any item or key. A definition is visited once. */
export function filePathsOf({ schema: root, definitions }: NodeType): Set<string> {
  const paths = new Set<string>();
  const followed = new Set<string>();
  (function visit(schema: JsonSchemaType | boolean | undefined, path: string[]): void {
    if (typeof schema !== "object") return;
    if (isFile(schema)) paths.add(path.join("."));
    const { $ref, anyOf = [], oneOf = [], allOf = [], items, additionalProperties } = schema;
    if ($ref && !followed.has($ref)) {
      followed.add($ref);
      visit(definitions[definitionName($ref)], path);
    }
    for (const branch of [...anyOf, ...oneOf, ...allOf]) visit(branch, path);
    const named = [...Object.entries(schema.prefixItems ?? []), ...Object.entries(schema.properties ?? {})];
    for (const [key, child] of named) visit(child, [...path, key]);
    for (const child of [items, additionalProperties, ...Object.values(schema.patternProperties ?? {})]) {
      visit(child, [...path, "*"]);
    }
  })(root, []);
  return paths;
}

/** Whether the value as a whole is a file, and can be nothing else. */
export function isOneFile(node: NodeType): boolean {
  const branches = branchesOf(node);
  return branches.length > 0 && branches.every(isFile);
}

/** A copy in which any value may stand for each file. */
export function withoutFiles({ schema, definitions }: NodeType): NodeType {
  const open = (given: JsonSchemaType): JsonSchemaType =>
    mapSchema(given, (child) => (isFile(child) ? {} : child));
  return { schema: open(schema), definitions: mapValues(definitions, open) };
}
