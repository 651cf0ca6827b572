import { isUtf8 } from "node:buffer";
import { refusal } from "../refusals.js";
import { readParameters } from "./media-type.js";
import { decodeComponent } from "./target.js";

// Bun's `formData()` misses a name without quotes, guesses a file's type from its name, and replaces bytes that
// are not UTF-8. So a multipart body that is in memory is taken apart here.

export type RawPartType = {
  name: string | undefined;
  /** Undefined for a text field. */
  filename: string | undefined;
  /** As declared, or empty. */
  type: string;
  content: Uint8Array;
};

const MAX_HEAD_BYTES = 16 * 1024;

/** .NET writes a name that is not ASCII as a MIME word. */
function decodeName(name: string | undefined): string | undefined {
  const base64 = /^=\?utf-8\?B\?([\w+/=]*)\?=$/i.exec(name ?? "")?.[1];
  return base64 === undefined ? name : Buffer.from(base64, "base64").toString();
}

function readFilename(parameters: Map<string, string>): string | undefined {
  const escaped = /^utf-8'[^']*'(.*)$/i.exec(parameters.get("filename*") ?? "")?.[1];
  if (escaped !== undefined) return decodeComponent(escaped, "E_MALFORMED_FORM");
  return decodeName(parameters.get("filename") ?? parameters.get("filename*"));
}

/** `part` starts at the line break after its boundary. */
function readPart(part: Buffer): RawPartType {
  const headEnd = part.subarray(0, MAX_HEAD_BYTES).indexOf("\r\n\r\n");
  // An empty part may share its last line break with the next boundary.
  const isOnlyHead =
    headEnd === -1 && part.length < MAX_HEAD_BYTES && part.subarray(-2).toString() === "\r\n";
  if (headEnd === -1 && !isOnlyHead) throw refusal("E_MALFORMED_FORM");
  const headBytes = isOnlyHead ? part : part.subarray(0, headEnd);
  const head = headBytes.toString(isUtf8(headBytes) ? "utf8" : "latin1").replace(/\r\n[ \t]+/g, " ");
  const parameters = readParameters(/\r\ncontent-disposition:([^\r\n]*)/i.exec(head)?.[1] ?? "");
  return {
    name: decodeName(parameters.get("name")),
    filename: readFilename(parameters),
    type: /\r\ncontent-type:([ -~]+)/i.exec(head)?.[1]?.trim().toLowerCase() ?? "",
    content: part.subarray(isOnlyHead ? part.length : headEnd + 4),
  };
}

/** Where the next boundary line starts. Content may hold text that only begins like one. */
function findDelimiter(buffer: Buffer, delimiter: string, from: number): number {
  for (let at = buffer.indexOf(delimiter, from); at !== -1; at = buffer.indexOf(delimiter, at + 1)) {
    const after = at + delimiter.length;
    if (/^(--|[ \t]*\r\n)/.test(buffer.toString("latin1", after, after + 16))) return at;
  }
  throw refusal("E_MALFORMED_FORM");
}

export function splitParts(bytes: Uint8Array, contentType: string, maxParts: number): RawPartType[] {
  const boundary = readParameters(contentType).get("boundary");
  if (!boundary) throw refusal("E_MALFORMED_FORM");
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const opening = `--${boundary}`;
  const delimiter = `\r\n${opening}`;
  const parts: RawPartType[] = [];
  let start = findDelimiter(buffer, opening, 0) + opening.length;
  while (buffer.toString("latin1", start, start + 2) !== "--") {
    if (parts.length === maxParts) throw refusal("E_TOO_MANY_KEYS", { limit: maxParts });
    const end = findDelimiter(buffer, delimiter, start);
    parts.push(readPart(buffer.subarray(start, end)));
    start = end + delimiter.length;
  }
  return parts;
}
