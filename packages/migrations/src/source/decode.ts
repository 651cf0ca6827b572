import { isUtf8 } from "node:buffer";

function utf16Of(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  // With no byte-order mark, the first character is ASCII, and so one of its two bytes is zero.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return undefined;
}

/** Throws, naming the line, if `bytes` are not UTF-8. */
export function checkUtf8(bytes: Uint8Array): void {
  if (isUtf8(bytes)) return;
  if (utf16Of(bytes)) throw new Error("its encoding is UTF-16. Save it as UTF-8");
  const lines = Buffer.from(bytes)
    .toString("latin1")
    .split(/\r\n?|\n/);
  const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
  throw new Error(
    `line ${line} is not valid UTF-8. The file's encoding seems to be a legacy code page, such as ` +
      "Windows-1252. Save it as UTF-8",
  );
}

function decodeUtf16(bytes: Uint8Array, encoding: "utf-16le" | "utf-16be"): string {
  try {
    const text = new TextDecoder(encoding as "utf-16", { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Reported below, with the text that decodes but is full of zeros.
  }
  throw new Error("its encoding is UTF-32 or damaged UTF-16. Save it as UTF-8");
}

/** The text of a UTF-8 or UTF-16 file, with no byte-order mark, and LF for each line end. */
export function decodeScript(bytes: Uint8Array): string {
  const utf16 = utf16Of(bytes);
  if (!utf16) checkUtf8(bytes);
  const text = utf16 ? decodeUtf16(bytes, utf16) : new TextDecoder().decode(bytes);
  // SQLite would take it for the end of the statement.
  if (text.includes("\0")) throw new Error("it holds a NUL character, so it is not text in a known encoding");
  return text.replace(/\r\n?/g, "\n");
}
