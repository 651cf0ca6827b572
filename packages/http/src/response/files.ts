import { realpathSync, type Stats, statSync } from "node:fs";
import { join, sep } from "node:path";
import { contentReply } from "./content.js";
import type { IExchange } from "./exchange.js";
import type { HeaderListType, Reply } from "./reply.js";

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

/** A body that Bun cannot see to be a file. It would answer a `Range` for one by itself, whatever the conditions. */
export function opaqueStream(file: Blob): ReadableStream<Uint8Array> {
  return file.stream().pipeThrough(new TransformStream());
}

export function fileReply(
  context: IExchange,
  { path, stats }: FoundFileType,
  headers: HeaderListType,
): Reply {
  const { size, mtime, mtimeMs } = stats;
  const file = Bun.file(path);
  const etag = `"${size.toString(36)}-${Math.round(mtimeMs * 1000).toString(36)}"`;
  return contentReply(context, {
    size,
    headers: { "content-type": file.type, etag, "last-modified": mtime.toUTCString(), ...headers },
    read(range) {
      if (range) return file.slice(range.start, range.end);
      return context.header.has("range") ? opaqueStream(file) : file;
    },
  });
}

export function attachment(name: string): string {
  const ascii = name.replace(/[^\x20-\x7e]|["\\%]/g, "_");
  const encoded = encodeURIComponent(name.toWellFormed()).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`;
}
