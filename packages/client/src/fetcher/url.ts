import { toJson } from "./json.js";
import type { EndpointType, InputType } from "./types.js";

/** Half a surrogate pair has no UTF-8 form. */
const ILL_FORMED = /\p{Cs}/u;

function isText(value: unknown): boolean {
  return typeof value === "object"
    ? value instanceof Date
    : !ILL_FORMED.test(`${value}`) && value !== undefined;
}

function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  // The server refuses plain digits beyond 2^53, which it would have to round.
  if (typeof value === "number" && Math.abs(value) >= 2 ** 53) return value.toExponential();
  return typeof value === "object" ? toJson(value) : `${value}`;
}

function encodeParameter(name: string, value: unknown): string | undefined {
  const text = textOf(value ?? ".");
  // A URL drops dot segments and a route matches no empty one, so the request would reach another route.
  const isLost = name === "*" ? /(^|\/)(\.\.?(\/|$)|\/)/.test(text) : /^\.{0,2}$/.test(text);
  if (isLost || ILL_FORMED.test(text)) return undefined;
  return (name === "*" ? text.split("/") : [text]).map(encodeURIComponent).join("/");
}

/** What text cannot carry (null, an empty list, nested values) travels as JSON under `$json`. */
function encodeQueries(queries: object, exact: EndpointType["exact"]): string {
  const search = new URLSearchParams();
  const nested: [string, unknown][] = [];
  for (const [key, value] of Object.entries(queries)) {
    if (value === undefined) continue;
    const items = [value].flat();
    const isExact = exact === true || exact?.includes(key) || key === "$json";
    if (isExact || items.length === 0 || !items.every(isText)) nested.push([key, value]);
    else for (const item of items) search.append(key, textOf(item));
  }
  if (nested.length > 0) search.append("$json", toJson(Object.fromEntries(nested)));
  return `${search}`;
}

/** The URL, or the reason why there is none. */
export function urlOf(
  baseURL: string | URL | undefined,
  { path, exact }: Omit<EndpointType, "method">,
  { params, queries }: InputType,
): string | { code: "E_ROUTE_PARAMETER"; detail: string } {
  let detail: string | undefined;
  const filled = path.replace(/(?<=\/)(?::(\w+)(?=[/?]|$)|\*$)/g, (_, name = "*") => {
    const encoded = encodeParameter(name, (params as Record<string, unknown> | undefined)?.[name]);
    if (encoded === undefined)
      detail = `The parameter "${name}" is missing, empty, ".", ".." or not valid Unicode.`;
    return encoded ?? "";
  });
  if (detail) return { code: "E_ROUTE_PARAMETER", detail };
  // Joined as text, so that no path takes the fetcher's headers to another host.
  const url = baseURL ? `${`${baseURL}`.replace(/\/$/, "")}/${filled.replace(/^\/+/, "")}` : filled;
  const search = encodeQueries(queries ?? {}, exact);
  return search ? url + (url.includes("?") ? "&" : "?") + search : url;
}
