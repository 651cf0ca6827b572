import { readByteOrderMark } from "@bannock/common/text-encoding";
import type { LimitsType } from "../limits.js";
import { refusal } from "../refusals.js";
import { parseFields } from "./fields.js";
import { parseJson } from "./json.js";
import { parseMultipart } from "./multipart.js";

export type MediaKindType = "json" | "urlencoded" | "multipart" | "text" | "other";

/** `form` values are still text; `opaque` is a body that no schema can describe. */
export type ParsedBodyType = { format: "json" | "form" | "opaque" | "empty"; value: unknown };

const utf8 = new TextDecoder("utf-8", { fatal: true });

export function mediaKindOf(contentType: string): MediaKindType {
  if (contentType === "application/json") return "json";
  const type = contentType.split(";", 1)[0]?.trim().toLowerCase() ?? "";
  if (type === "application/json" || type.endsWith("+json")) return "json";
  if (type === "application/x-www-form-urlencoded") return "urlencoded";
  if (type === "multipart/form-data") return "multipart";
  return type.startsWith("text/") ? "text" : "other";
}

/** A byte-order mark outranks the declared character set, which outranks UTF-8. */
function decoderFor(bytes: Uint8Array, contentType: string): typeof utf8 {
  const declared = contentType.includes(";") ? /;\s*charset="?([\w:.-]+)/i.exec(contentType)?.[1] : undefined;
  const charset = readByteOrderMark(bytes) ?? declared;
  if (charset === undefined || charset.toLowerCase() === "utf-8") return utf8;
  try {
    return new TextDecoder(charset as "utf-8", { fatal: true });
  } catch {
    throw refusal("E_UNSUPPORTED_MEDIA_TYPE");
  }
}

function decodeText(bytes: Uint8Array, contentType: string): string {
  const decoder = decoderFor(bytes, contentType);
  try {
    return decoder.decode(bytes);
  } catch {
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    throw refusal(isGzip ? "E_UNSUPPORTED_MEDIA_TYPE" : "E_MALFORMED_TEXT");
  }
}

export function parseBody(
  bytes: Uint8Array,
  contentType: string,
  limits: LimitsType,
): ParsedBodyType | Promise<ParsedBodyType> {
  if (bytes.length === 0) return { format: "empty", value: undefined };
  const kind = mediaKindOf(contentType);
  if (kind === "multipart") return parseMultipart(bytes, contentType, limits);
  if (kind === "other") return { format: "opaque", value: bytes };
  const text = decodeText(bytes, contentType);
  if (kind === "json") return { format: "json", value: parseJson(text, limits.depth) };
  // `curl -d '{…}'` labels JSON as a form, which would read as one odd key and change nothing.
  if (kind === "text" || /^\s*[[{]/.test(text)) return { format: "opaque", value: text };
  return { format: "form", value: parseFields(text, limits.keys, "E_MALFORMED_FORM") };
}
