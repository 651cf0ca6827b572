export type MediaKindType = "json" | "urlencoded" | "multipart" | "text" | "other";

export function mediaKindOf(contentType: string): MediaKindType {
  if (contentType === "application/json") return "json";
  const type = contentType.split(";", 1)[0]?.trim().toLowerCase() ?? "";
  if (type === "application/json" || type.endsWith("+json")) return "json";
  if (type === "application/x-www-form-urlencoded") return "urlencoded";
  if (type === "multipart/form-data") return "multipart";
  return type.startsWith("text/") ? "text" : "other";
}

// `\"` is an escaped quote, except at the end of a value: browsers send a backslash as it is.
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;

/** The parameters of a header such as `Content-Disposition`, quoted or not, by their names in lower case. */
export function readParameters(header: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [, name = "", quoted, bare = ""] of header.matchAll(PARAMETER)) {
    parameters.set(name.toLowerCase(), quoted?.replaceAll('\\"', '"') ?? bare.trim());
  }
  return parameters;
}
