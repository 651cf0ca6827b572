export type EncodingType = "utf-8" | "utf-16le" | "utf-16be";

const SAMPLE_BYTES = 64;

/** The encoding that a byte-order mark names, if the bytes start with one. */
export function readByteOrderMark(bytes: Uint8Array): EncodingType | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  return undefined;
}

/**
 * A file's encoding. With no byte-order mark, UTF-16 shows by the zero byte beside each ASCII character. The
 * first character need not be ASCII, and one stray zero further on does not make UTF-8 into UTF-16.
 */
export function detectEncoding(bytes: Uint8Array): EncodingType {
  const marked = readByteOrderMark(bytes);
  if (marked) return marked;
  let evenZeros = 0;
  let oddZeros = 0;
  for (const [index, byte] of bytes.subarray(0, SAMPLE_BYTES).entries()) {
    if (byte !== 0) continue;
    if (index % 2 === 0) evenZeros++;
    else oddZeros++;
  }
  if (evenZeros + oddZeros < 2 && bytes[0] !== 0 && bytes[1] !== 0) return "utf-8";
  return evenZeros > oddZeros ? "utf-16be" : "utf-16le";
}

/** The text without its byte-order mark, or undefined if the bytes are not valid in that encoding. */
export function decodeStrictly(bytes: Uint8Array, encoding: EncodingType): string | undefined {
  try {
    // Bun's types know fewer labels than its decoder does.
    return new TextDecoder(encoding as "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
