import { realpathSync, type Stats, statSync } from "node:fs";
import { join, sep } from "node:path";
import { bodyReply, type HeaderListType, type Reply } from "./reply.js";

export type FoundFileType = { path: string; stats: Stats };

function isHidden(segment: string, index: number): boolean {
  return segment.startsWith(".") && !(index === 0 && segment === ".well-known");
}

function segmentsOf(path: string): string[] {
  return path.split(/[\\/]/).filter(Boolean);
}

/** Where `path` really leads below `root`. Dotfiles, `..` and links to either, or to outside, lead nowhere. */
function confine(path: string, root: string): string | undefined {
  const segments = segmentsOf(path);
  if (segments.some(isHidden)) return undefined;
  const realRoot = join(realpathSync(root), sep);
  const real = realpathSync(join(realRoot, ...segments));
  return real.startsWith(realRoot) && !segmentsOf(real.slice(realRoot.length)).some(isHidden)
    ? real
    : undefined;
}

export function findFile(path: string, root?: string): FoundFileType | undefined {
  try {
    const real = root === undefined ? path : confine(path, root);
    if (real === undefined) return undefined;
    const stats = statSync(real);
    return stats.isFile() ? { path: real, stats } : undefined;
  } catch {
    // Absent, too long, unreadable or holding a NUL: to a client these are all "no such file".
    return undefined;
  }
}

/** `Bun.file(path)` opens nothing, so a wrong path would fail only once the response is being sent. */
export function isMissing(blob: Blob & { name?: string }): boolean {
  return !(blob instanceof File) && blob.name !== undefined && !findFile(blob.name) && blob.size === 0;
}

export function holdsVersion(requestHeaders: Headers, etag: string): boolean {
  const held = requestHeaders.get("if-none-match")?.split(",") ?? [];
  return held.some((entry) => ["*", etag].includes(entry.trim().replace(/^W\//, "")));
}

/** Bun answers `Range` by itself for a file body. */
export function fileReply(found: FoundFileType, requestHeaders: Headers, headers: HeaderListType): Reply {
  const { size, mtime, mtimeMs } = found.stats;
  const etag = `"${size.toString(36)}-${Math.round(mtimeMs * 1000).toString(36)}"`;
  const versioned = { etag, "last-modified": mtime.toUTCString(), ...headers };
  if (holdsVersion(requestHeaders, etag)) return bodyReply(304, null, versioned);
  const file = Bun.file(found.path);
  const resumed = requestHeaders.get("if-range");
  // Bun would send the range even though the client holds the start of an older file.
  const isStale = resumed !== null && resumed !== etag && resumed !== versioned["last-modified"];
  const body = isStale ? file.stream().pipeThrough(new TransformStream()) : file;
  // Bun adds this header to its own answer to a range.
  const offer = !requestHeaders.has("range") && { "accept-ranges": "bytes" };
  return bodyReply(200, body, { "content-type": file.type, ...offer, ...versioned });
}

export function attachment(name: string): string {
  const ascii = name.replace(/[^\x20-\x7e]|["\\%]/g, "_");
  const encoded = encodeURIComponent(name.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`;
}
