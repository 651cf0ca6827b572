import { isUtf8 } from "node:buffer";
import { decodeStrictly, detectEncoding } from "@bannock/common/text-encoding";

/** Throws, naming the line, if `bytes` are not UTF-8. */
export function checkUtf8(bytes: Uint8Array): void {
  if (isUtf8(bytes)) return;
  if (detectEncoding(bytes) !== "utf-8") throw new Error("its encoding is UTF-16. Save it as UTF-8");
  const lines = Buffer.from(bytes)
    .toString("latin1")
    .split(/\r\n?|\n/);
  const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
  throw new Error(
    `line ${line} is not valid UTF-8. The file's encoding seems to be a legacy code page, such as ` +
      "Windows-1252. Save it as UTF-8",
  );
}

/** The text of a UTF-8 or UTF-16 file, with no byte-order mark, and LF for each line end. */
export function decodeScript(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  if (encoding === "utf-8") checkUtf8(bytes);
  const text = decodeStrictly(bytes, encoding);
  // SQLite would take a NUL for the end of the statement.
  if (text !== undefined && !text.includes("\0")) return text.replace(/\r\n?/g, "\n");
  if (encoding === "utf-8") {
    throw new Error("it holds a NUL character, so it is not text in a known encoding");
  }
  throw new Error("its encoding is UTF-32 or damaged UTF-16. Save it as UTF-8");
}
