import { mountedPath, segmentsOf } from "./path.js";
import { RouterException } from "./router-exception.js";
import type { RouteConfigType } from "./types/config.js";

function textOf(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value);
}

function encodeParameter(route: RouteConfigType, name: string, params: Record<string, unknown>): string {
  const refuse = (fault: string): RouterException =>
    new RouterException("E_ROUTE_PARAMETER", `Route "${route.name}": the parameter "${name}" ${fault}.`);
  const value = Object.hasOwn(params, name) ? params[name] : undefined;
  if (value === undefined || value === null) throw refuse("is missing");
  if (!isScalar(value)) throw refuse("must be a string, a number, a boolean or a date");
  const text = textOf(value);
  const pieces = name === "*" ? text.split("/") : [text];
  // A wildcard may be empty or end in a slash. Any other empty piece could turn `/x` into `//host`.
  const mayBeEmpty = (index: number): boolean => name === "*" && index === pieces.length - 1;
  if (
    pieces.some((piece, index) => piece === "." || piece === ".." || (piece === "" && !mayBeEmpty(index)))
  ) {
    throw refuse('cannot be empty, "." or "..", which a URL does not carry as a segment');
  }
  if (!text.isWellFormed()) throw refuse("is not valid Unicode");
  return pieces.map(encodeURIComponent).join("/");
}

function isScalar(value: unknown): boolean {
  return typeof value !== "object" || value instanceof Date;
}

/** What text cannot carry (null, an empty list, nested values) travels as JSON under `$json`. */
function encodeQueries(queries: Record<string, unknown>): string {
  const search = new URLSearchParams();
  const nested: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(queries)) {
    if (value === undefined) continue;
    const items = [value].flat();
    if (items.length === 0 || !items.every(isScalar)) nested[key] = value;
    else for (const item of items) search.append(key, textOf(item));
  }
  if (Object.keys(nested).length > 0) search.append("$json", JSON.stringify(nested));
  return search.size > 0 ? `?${search}` : "";
}

export function urlOf(
  route: RouteConfigType,
  prefix: string,
  params: Record<string, unknown>,
  queries: Record<string, unknown>,
): string {
  const segments = segmentsOf(mountedPath(route, prefix)).map((segment) =>
    segment === "*" || segment.startsWith(":")
      ? encodeParameter(route, segment.replace(":", ""), params)
      : encodeURI(segment),
  );
  return `/${segments.join("/")}${encodeQueries(queries)}`;
}
