import { refusal } from "../refusals.js";
import { contentReply } from "./content.js";
import type { IExchange } from "./exchange.js";
import { fileReply, findFile, opaqueStream } from "./files.js";
import { bodyReply, errorReply, type HeaderListType, PendingReply, type Reply } from "./reply.js";

const UNKNOWN_TYPE = "application/octet-stream";

/** A blob in memory never changes, so one that the app keeps is hashed once. */
const etags = new WeakMap<Blob, string>();

async function hashContent(blob: Blob): Promise<string> {
  const hasher = new Bun.CryptoHasher("sha256");
  for await (const chunk of blob.stream()) hasher.update(chunk);
  return `"${hasher.digest("base64url").slice(0, 22)}"`;
}

async function memoryReply(context: IExchange, blob: Blob, headers: HeaderListType): Promise<Reply> {
  const etag = etags.get(blob) ?? (await hashContent(blob));
  etags.set(blob, etag);
  const dated = blob instanceof File && { "last-modified": new Date(blob.lastModified).toUTCString() };
  return contentReply(context, {
    size: blob.size,
    headers: { "content-type": blob.type || UNKNOWN_TYPE, etag, ...dated, ...headers },
    read: (range) => (range ? blob.slice(range.start, range.end) : blob),
  });
}

async function storedReply(context: IExchange, file: Bun.S3File, headers: HeaderListType): Promise<Reply> {
  let stats: Bun.S3Stats;
  try {
    stats = await file.stat();
  } catch (error) {
    if ((error as { code?: string }).code !== "NoSuchKey") throw error;
    return errorReply(refusal("E_NOT_FOUND"));
  }
  return contentReply(context, {
    // Only a slice knows a size of its own.
    size: Math.min(stats.size, Number.isNaN(file.size) ? Infinity : file.size),
    headers: {
      "content-type": file.type || stats.type || UNKNOWN_TYPE,
      ...(stats.etag && { etag: stats.etag }),
      "last-modified": stats.lastModified.toUTCString(),
      ...headers,
    },
    // As a body, the file itself would become a redirect to the bucket.
    read: (range) => (range ? file.slice(range.start, range.end) : file).stream(),
  });
}

function diskReply(context: IExchange, file: Blob, path: string, headers: HeaderListType): Reply {
  const typed = { "content-type": file.type || UNKNOWN_TYPE, ...headers };
  const found = findFile(path);
  // `Bun.file(path)` opens nothing, so a wrong path would fail only once the response is being sent.
  if (!found) return file.size === 0 ? errorReply(refusal("E_NOT_FOUND")) : bodyReply(200, file, typed);
  if (found.stats.size === file.size) return fileReply(context, found, typed);
  return contentReply(context, {
    size: file.size,
    headers: { "last-modified": found.stats.mtime.toUTCString(), ...typed },
    read: (range) => opaqueStream(range ? file.slice(range.start, range.end) : file),
  });
}

/** Answers with a `Blob` of any kind: in memory, a `Bun.file` or a slice of one, or a file in an S3 bucket. */
export function blobReply(
  context: IExchange,
  blob: Blob & { name?: string },
  headers: HeaderListType,
): Reply {
  if ("presign" in blob) return new PendingReply(() => storedReply(context, blob as Bun.S3File, headers));
  if (!(blob instanceof File) && blob.name !== undefined) return diskReply(context, blob, blob.name, headers);
  // A pipe has no size, and can be read only once.
  if (!Number.isFinite(blob.size)) return bodyReply(200, blob, { "content-type": UNKNOWN_TYPE, ...headers });
  return new PendingReply(() => memoryReply(context, blob, headers));
}
