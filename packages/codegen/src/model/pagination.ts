import { CodegenException } from "../codegen-exception.js";
import type { RouteModelType } from "./route.js";
import { fieldsOf, itemsOf, kindsOf, type NodeType, restOf } from "./schema.js";

function childrenAt(node: NodeType, key: string): NodeType[] {
  const field = fieldsOf(node).get(key);
  return field ? [field] : [...restOf(node), ...(/^\d+$/.test(key) ? itemsOf(node) : [])];
}

/** The JSON types at a dotted path, null aside. Undefined if the schema has no such place. */
function kindsAt(root: NodeType | undefined, keys: readonly string[]): Set<string> | undefined {
  if (!root) return new Set(["any"]);
  const found = keys.reduce((nodes, key) => nodes.flatMap((node) => childrenAt(node, key)), [root]);
  return found.length > 0 ? kindsOf(...found).difference(new Set(["null"])) : undefined;
}

function fits(kinds: Set<string>, accepted: Iterable<string>): boolean {
  const allowed = new Set(accepted);
  return kinds.size > 0 && (allowed.has("any") || kinds.isSubsetOf(allowed.add("any")));
}

function responseFault(
  { response }: RouteModelType,
  [option, path]: [option: string, path: string],
  accepted: Iterable<string>,
  expected: string,
): string | undefined {
  const kinds = kindsAt(response, path ? path.split(".") : []);
  if (!kinds) return `paginate.${option} is "${path}", which is not in the response schema`;
  return fits(kinds, accepted) ? undefined : `paginate.${option} is "${path}", which is not ${expected}`;
}

function paginationFault(route: RouteModelType): string | undefined {
  const { paginate } = route.config;
  if (!paginate) return undefined;
  if (route.kind !== "http") return "a socket or an event stream has no pages, so leave paginate out";
  const { query } = paginate;
  const taken = kindsAt(route.queries, [query]);
  if (!taken) return `paginate.query is "${query}", which is not in the queries schema`;
  // A number travels as text, so a query that parses a string takes it too.
  if (taken.has("string")) taken.add("number");
  if ("next" in paginate) {
    return responseFault(route, ["next", paginate.next], taken, `of a type that the query "${query}" takes`);
  }
  if (!fits(new Set(["number"]), taken)) return `paginate.query is "${query}", which does not take a number`;
  return (
    responseFault(route, ["items", paginate.items], ["array"], "a list") ??
    (paginate.total && responseFault(route, ["total", paginate.total], ["number"], "a number"))
  );
}

/** Refuses a `paginate` that does not fit the route's schemas. */
export function checkPagination(route: RouteModelType): void {
  const fault = paginationFault(route);
  if (fault) throw new CodegenException("E_INVALID_PAGINATION", `Route "${route.name}": ${fault}.`);
}
