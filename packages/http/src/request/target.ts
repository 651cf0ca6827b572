import { refusal } from "../refusals.js";

// Scanning the URL's text is several times cheaper than `new URL`, which also throws on the relative URL
// that Bun gives a request without a usable Host header.

function endOf(url: string): number {
  const fragment = url.indexOf("#");
  return fragment === -1 ? url.length : fragment;
}

export function pathOf(url: string): string {
  const start = url.startsWith("/") ? 0 : url.indexOf("/", "https://".length);
  const query = url.indexOf("?");
  const end = endOf(url);
  return start === -1 ? url : url.slice(start, query === -1 ? end : Math.min(query, end));
}

export function queryOf(url: string): string {
  const query = url.indexOf("?");
  return query === -1 ? "" : url.slice(query + 1, endOf(url));
}

export type MalformedCodeType = "E_MALFORMED_URL" | "E_MALFORMED_FORM";

export function decodeComponent(text: string, code: MalformedCodeType): string {
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    throw refusal(code);
  }
}
