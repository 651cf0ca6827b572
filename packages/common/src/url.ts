// How values travel in a URL. The router and the client both write them so, and the server reads them back.

/** Half a surrogate pair has no UTF-8 form. */
const ILL_FORMED = /\p{Cs}/u;

/** JSON as the server reads it: a bigint is a string of digits. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, child) => (typeof child === "bigint" ? `${child}` : child));
}

function fitsInText(value: unknown): boolean {
  if (typeof value === "object") return value instanceof Date;
  return value !== undefined && !ILL_FORMED.test(`${value}`);
}

/** A value as the text that the server reads back as that value. */
export function toText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  // The server refuses plain digits beyond 2^53, which it would have to round.
  if (typeof value === "number" && Math.abs(value) >= 2 ** 53) return value.toExponential();
  return typeof value === "object" ? toJson(value) : `${value}`;
}

/** Why `encodeParameter` gives nothing, as the end of a sentence about the parameter. */
export const parameterFault = 'is missing, empty, ".", ".." or not valid Unicode';

/** The value of a path's `:name` segment or final `*`, or undefined if no URL can carry it. */
export function encodeParameter(name: string, value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  const text = toText(value);
  // A URL drops dot segments and a route matches no empty one, so the request would reach another route.
  // Only a wildcard may be empty or end in a slash.
  const lostSegment = name === "*" ? /(^|\/)(\.\.?(\/|$)|\/)/ : /^\.{0,2}$/;
  if (lostSegment.test(text) || ILL_FORMED.test(text)) return undefined;
  const segments = name === "*" ? text.split("/") : [text];
  return segments.map(encodeURIComponent).join("/");
}

/**
 * The query string, without its `?`. What text cannot carry (null, an empty list, nested values) travels as JSON
 * under `$json`, and so do the queries that `exact` names; `true` names them all.
 */
export function encodeQueries(queries: object, exact?: true | readonly string[]): string {
  const search = new URLSearchParams();
  const nested: [string, unknown][] = [];
  for (const [key, value] of Object.entries(queries)) {
    if (value === undefined) continue;
    const items = [value].flat();
    const isExact = exact === true || exact?.includes(key) || key === "$json";
    if (isExact || items.length === 0 || !items.every(fitsInText)) {
      nested.push([key, value]);
    } else {
      for (const item of items) search.append(key, toText(item));
    }
  }
  if (nested.length > 0) search.append("$json", toJson(Object.fromEntries(nested)));
  return `${search}`;
}
