import { decodeStrictly, detectEncoding } from "@bannock/common/text-encoding";
import { FileProblem } from "./file-problem.js";

/** A file's text with `\n` line ends. A legacy code page is refused, as its bytes do not say which it is. */
export function decode(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  const text = decodeStrictly(bytes, encoding);
  if (text === undefined) {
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
