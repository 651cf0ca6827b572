import { readByteOrderMark } from "@bannock/common/text-encoding";
import { sniffCompression } from "../compression.js";
import { refusal } from "../refusals.js";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** A byte-order mark outranks the declared character set, which outranks UTF-8. */
function chooseDecoder(bytes: Uint8Array, contentType: string): typeof utf8 {
  const declared = contentType.includes(";") ? /;\s*charset="?([\w:.-]+)/i.exec(contentType)?.[1] : undefined;
  const charset = readByteOrderMark(bytes) ?? declared;
  if (charset === undefined || charset.toLowerCase() === "utf-8") return utf8;
  try {
    return new TextDecoder(charset as "utf-8", { fatal: true });
  } catch {
    throw refusal("E_UNSUPPORTED_MEDIA_TYPE");
  }
}

/** The text of a body or a part. Bytes that are not valid are refused, never replaced. */
export function decodeText(bytes: Uint8Array, contentType: string): string {
  const decoder = chooseDecoder(bytes, contentType);
  try {
    return decoder.decode(bytes);
  } catch {
    throw refusal(sniffCompression(bytes) ? "E_UNSUPPORTED_MEDIA_TYPE" : "E_MALFORMED_TEXT");
  }
}
