import { isLabelledCompressed } from "../compression.js";
import type { LimitsType } from "../limits.js";
import { refusal } from "../refusals.js";
import { parseFields } from "./fields.js";
import { parseJson } from "./json.js";
import { mediaKindOf } from "./media-type.js";
import { parseMultipart } from "./multipart.js";
import { decodeText } from "./text.js";

/** `form` values are still text; `opaque` is a body that no schema can describe. */
export type ParsedBodyType = { format: "json" | "form" | "opaque" | "empty"; value: unknown };

function parseJsonBody(bytes: Uint8Array, contentType: string, headers: Headers, maxDepth: number): unknown {
  try {
    return parseJson(decodeText(bytes, contentType), maxDepth);
  } catch (error) {
    // Asked only now, so that the usual request does not pay for it. Compressed bytes are never valid JSON.
    throw isLabelledCompressed(headers) ? refusal("E_UNSUPPORTED_MEDIA_TYPE") : error;
  }
}

export function parseBody(
  bytes: Uint8Array,
  contentType: string,
  headers: Headers,
  limits: LimitsType,
): ParsedBodyType {
  if (bytes.length === 0) return { format: "empty", value: undefined };
  const kind = mediaKindOf(contentType);
  if (kind === "json") {
    return { format: "json", value: parseJsonBody(bytes, contentType, headers, limits.depth) };
  }
  if (kind === "other") return { format: "opaque", value: bytes };
  if (isLabelledCompressed(headers)) throw refusal("E_UNSUPPORTED_MEDIA_TYPE");
  if (kind === "multipart") return parseMultipart(bytes, contentType, limits);
  const text = decodeText(bytes, contentType);
  // `curl -d '{…}'` labels JSON as a form, which would read as one odd key and change nothing.
  if (kind === "text" || /^\s*[[{]/.test(text)) return { format: "opaque", value: text };
  return { format: "form", value: parseFields(text, limits.keys, "E_MALFORMED_FORM") };
}
