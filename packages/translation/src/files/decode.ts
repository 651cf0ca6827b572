import { FileProblem } from "./file-problem.js";

/** Without a byte-order mark, UTF-16 shows by the zero byte beside the first ASCII character. */
function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zero = bytes.subarray(0, 64).indexOf(0);
  if (zero < 0) return "utf-8";
  return zero % 2 === 0 ? "utf-16be" : "utf-16le";
}

/** A file's text with `\n` line ends. A legacy code page is refused, as its bytes do not say which it is. */
export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const readable = new TextDecoder(encoding).decode(bytes);
    const message = `this is not valid ${encoding.toUpperCase()}. Save the file with the encoding UTF-8`;
    throw new FileProblem(message, readable, readable.indexOf("\uFFFD"));
  }
  if (text.includes("\0")) {
    throw new FileProblem(
      "it holds zero bytes, so it is UTF-32 or not text. Save it with the encoding UTF-8",
    );
  }
  return text.replace(/^\uFEFF+/, "").replace(/\r*\n|\r/g, "\n");
}
