import type { Transform } from "node:stream";
import { promisify } from "node:util";
import zlib, { constants } from "node:zlib";
import type { CodingType } from "./negotiate.js";

/** `thorough` is for bytes that are compressed once and sent often. */
export type EffortType = "quick" | "thorough";

type EncoderType = {
  options: Record<EffortType, object>;
  /** Makes a stream give out each chunk as soon as it is written. */
  flush: number;
  now(bytes: Uint8Array, options: object): Uint8Array;
  inBackground(bytes: Uint8Array, options: object): Promise<Uint8Array>;
  open(options: object): Transform;
};

/** More than this would hold other requests up for a millisecond, so it goes to another thread. */
const MAX_BLOCKING_BYTES = 128 * 1024;

const zstdLevel = (level: number): object => ({ params: { [constants.ZSTD_c_compressionLevel]: level } });
const brotliQuality = (quality: number): object => ({
  params: { [constants.BROTLI_PARAM_QUALITY]: quality },
});

const encoders: Record<CodingType, EncoderType> = {
  zstd: {
    options: { quick: zstdLevel(3), thorough: zstdLevel(15) },
    flush: constants.ZSTD_e_flush,
    now: (bytes) => Bun.zstdCompressSync(bytes),
    inBackground: promisify(zlib.zstdCompress),
    open: zlib.createZstdCompress,
  },
  br: {
    options: { quick: brotliQuality(4), thorough: brotliQuality(9) },
    flush: constants.BROTLI_OPERATION_FLUSH,
    now: zlib.brotliCompressSync,
    inBackground: promisify(zlib.brotliCompress),
    open: zlib.createBrotliCompress,
  },
  gzip: {
    options: { quick: { level: 6 }, thorough: { level: 9 } },
    flush: constants.Z_SYNC_FLUSH,
    now: (bytes) => Bun.gzipSync(bytes as Uint8Array<ArrayBuffer>),
    inBackground: promisify(zlib.gzip),
    open: zlib.createGzip,
  },
};

export function encodeBytes(
  bytes: Uint8Array,
  coding: CodingType,
  effort: EffortType,
): Uint8Array | Promise<Uint8Array> {
  const { options, now, inBackground } = encoders[coding];
  const isBrief = effort === "quick" && bytes.length <= MAX_BLOCKING_BYTES;
  return isBrief ? now(bytes, options.quick) : inBackground(bytes, options[effort]);
}

/** Reads `source` only as fast as the client takes the result, and holds no chunk back. */
export function encodeStream(
  source: ReadableStream<Uint8Array>,
  coding: CodingType,
): ReadableStream<Uint8Array> {
  const { open, options, flush } = encoders[coding];
  const encoder = open({ ...options.quick, flush });
  const reader = source.getReader();
  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        encoder
          .on("data", (chunk: Uint8Array) => controller.enqueue(chunk))
          .on("end", () => controller.close())
          .on("error", (error) => controller.error(error));
      },
      async pull() {
        try {
          let chunk = await reader.read();
          while (chunk.value?.length === 0) chunk = await reader.read();
          if (encoder.destroyed || encoder.writableEnded) return;
          if (chunk.done) encoder.end();
          else await new Promise((resolve) => encoder.write(chunk.value, resolve));
        } catch (error) {
          encoder.removeAllListeners("data").destroy();
          throw error;
        }
      },
      cancel(reason) {
        encoder.removeAllListeners("data").removeAllListeners("end").destroy();
        return reader.cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
}
