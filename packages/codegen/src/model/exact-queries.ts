import { fieldsOf, itemsOf, kindsOf, type NodeType, restOf } from "./schema.js";

function isMixed(kinds: Set<string>): boolean {
  // Null is sent as JSON anyway, and a string branch takes the text "null" first. A list does not.
  if (!kinds.has("array")) kinds.delete("null");
  return kinds.size > 1 || kinds.has("any");
}

function couldMisreadText(...nodes: NodeType[]): boolean {
  return isMixed(kindsOf(...nodes)) || isMixed(kindsOf(...nodes.flatMap(itemsOf)));
}

/** The queries whose text another branch of their schema could take: `5` for `string | number`. */
export function exactQueriesOf(queries: NodeType | undefined): true | string[] | undefined {
  if (!queries) return undefined;
  if (couldMisreadText(...restOf(queries))) return true;
  const keys = [...fieldsOf(queries)].filter(([, field]) => couldMisreadText(field)).map(([key]) => key);
  return keys.length > 0 ? keys : undefined;
}
