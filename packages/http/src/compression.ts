/** The coding that these first bytes belong to. Brotli and raw deflate have no mark to go by. */
export function sniffCompression([first, second = 0, third, fourth]: Uint8Array): string | undefined {
  if (first === 0x1f && second === 0x8b) return "gzip";
  if (first === 0x28 && second === 0xb5 && third === 0x2f && fourth === 0xfd) return "zstd";
  if (first === 0x78 && (first * 256 + second) % 31 === 0 && (second & 0x20) === 0) return "deflate";
  return undefined;
}

export function isLabelledCompressed(headers: Headers): boolean {
  return /gzip|deflate|compress|zstd|\bbr\b/i.test(headers.get("content-encoding") ?? "");
}
