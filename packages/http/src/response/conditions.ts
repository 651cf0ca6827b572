// RFC 9110's conditional requests (section 13) and ranges (section 14).

/** What tells one version of the content from another, as the response's headers give it. */
export type VersionType = { etag?: string | undefined; "last-modified"?: string | undefined };

export type ByteRangeType = { start: number; end: number };

function withoutWeakMark(tag: string): string {
  return tag.replace(/^W\//, "");
}

function splitTags(header: string): string[] {
  return header.match(/(?:W\/)?"[^"]*"|[^\s,]+/g) ?? [];
}

/** NaN for what is not an HTTP date, which fails every comparison, so the condition is ignored. */
function parseHttpDate(text: string | null | undefined): number {
  if (!text || !/^[A-Z][a-z]+,? .+ \d\d:\d\d:\d\d /.test(text)) return NaN;
  return Date.parse(text.endsWith("GMT") ? text : `${text} GMT`);
}

function isStrongMatch(tag: string, etag: string | undefined): boolean {
  return tag === etag && !tag.startsWith("W/");
}

function hasChanged(request: Headers, version: VersionType): boolean {
  const expected = request.get("if-match");
  if (expected !== null) {
    return !splitTags(expected).some((tag) => tag === "*" || isStrongMatch(tag, version.etag));
  }
  const since = request.get("if-unmodified-since");
  return since !== null && parseHttpDate(version["last-modified"]) > parseHttpDate(since);
}

function isHeld(request: Headers, version: VersionType): boolean {
  const held = request.get("if-none-match");
  if (held !== null) {
    const current = version.etag && withoutWeakMark(version.etag);
    return splitTags(held).some((tag) => tag === "*" || withoutWeakMark(tag) === current);
  }
  const since = request.get("if-modified-since");
  return since !== null && parseHttpDate(version["last-modified"]) <= parseHttpDate(since);
}

/** The status that a GET or a HEAD gets by its conditions. */
export function checkConditions(request: Headers, version: VersionType): 200 | 304 | 412 {
  if (hasChanged(request, version)) return 412;
  return isHeld(request, version) ? 304 : 200;
}

/**
 * The bytes asked for, `end` not included. Undefined means all of them: several ranges, a malformed one, or the
 * rest of an older version are answered with the whole.
 */
export function chooseRange(
  request: Headers,
  version: VersionType,
  size: number,
): ByteRangeType | "unsatisfiable" | undefined {
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)$/i.exec(request.get("range") ?? "") ?? [];
  if (!first && !last) return undefined;
  const resumed = request.get("if-range");
  if (resumed !== null && !isStrongMatch(resumed, version.etag) && resumed !== version["last-modified"]) {
    return undefined;
  }
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  return start < end ? { start, end } : "unsatisfiable";
}
