import { isUtf8 } from "node:buffer";
import { sniffCompression } from "../compression.js";

// `fetch` unpacks a compressed answer and leaves its `Content-Encoding` in place. Whether a response came that way
// cannot be asked: it may have been copied since, or fetched with `decompress: false`. So its first bytes decide.

const SAMPLE_BYTES = 4096;

/** Headers about the connection to the other server, which say nothing of ours. */
const HOP_HEADERS = ["connection", "keep-alive", "transfer-encoding"];

async function readSample(response: Response): Promise<Uint8Array> {
  const reader = response.clone().body?.getReader();
  let sample = new Uint8Array();
  while (reader && sample.length < 4) {
    const { value } = await reader.read();
    if (!value) break;
    sample = Buffer.concat([sample, value.subarray(0, SAMPLE_BYTES)]);
  }
  reader?.cancel().catch(() => {});
  return sample;
}

/** For the codings that have no mark: whether the sample unpacks, as far as it goes. */
async function unpacks(sample: Uint8Array, coding: "br" | "deflate", wasFetched: boolean): Promise<boolean> {
  const { brotliDecompressSync, constants, inflateRawSync } = await import("node:zlib");
  const maxOutputLength = 64 * 1024;
  try {
    const output =
      coding === "br"
        ? brotliDecompressSync(sample, { maxOutputLength, finishFlush: constants.BROTLI_OPERATION_FLUSH })
        : inflateRawSync(sample, { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH });
    // Plain text can pass for the start of a stream, and a real stream this long is never valid text.
    return !isUtf8(sample) || (!wasFetched && output.length > 0 && sample.length < 32);
  } catch (error) {
    return (error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE" && !isUtf8(sample);
  }
}

async function isUnpacked(response: Response, coding: string): Promise<boolean> {
  const wasFetched = response.url !== "";
  const sample = await readSample(response);
  if (sample.length === 0) return wasFetched;
  if (sniffCompression(sample) === coding) return false;
  if (coding === "br" || coding === "deflate") return !(await unpacks(sample, coding, wasFetched));
  return coding === "gzip" || coding === "zstd";
}

export function mayBeRelayed(response: Response): boolean {
  return response.url !== "" || response.headers.has("content-encoding");
}

/** The response with headers that are true of its body as it will be sent. */
export async function correctRelayed(response: Response): Promise<Response> {
  const headers = new Headers(response.headers);
  if (response.url !== "") {
    for (const name of HOP_HEADERS) headers.delete(name);
  }
  const coding = headers.get("content-encoding")?.toLowerCase().replace(/^x-/, "");
  if (coding && response.status !== 206 && (await isUnpacked(response, coding))) {
    headers.delete("content-encoding");
    headers.delete("content-length");
    const etag = headers.get("etag");
    if (etag?.startsWith('"')) headers.set("etag", `W/${etag}`);
  }
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}
