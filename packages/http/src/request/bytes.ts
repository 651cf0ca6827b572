import { Exception } from "@bannock/exception";
import { refusal } from "../refusals.js";
import { BodyReader, bodyUsed, pullStream } from "./body-reader.js";

/** Collects a stream, or gives undefined as soon as it passes `limit` bytes. */
export async function readUpTo(
  stream: ReadableStream<Uint8Array>,
  limit: number,
): Promise<Uint8Array | undefined> {
  const reader = stream.getReader();
  // One growing buffer: a list of chunks would cost a hundred times the bytes when each chunk is one byte.
  const sink = new Bun.ArrayBufferSink();
  sink.start({ asUint8Array: true });
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += sink.write(chunk.value);
    if (size > limit) {
      reader.cancel().catch(() => {});
      return undefined;
    }
  }
  return sink.end() as Uint8Array;
}

/** Handles a rejection of `readBytes`: whatever is not a refusal already is a client that left halfway. */
export function rejectBody(error: unknown): Promise<never> {
  return Promise.reject(error instanceof Exception ? error : refusal("E_INCOMPLETE_BODY"));
}

function readChunked(request: Request, limit: number): Promise<Uint8Array> {
  // The reader holds the limit, and throws when it is passed.
  const reader = new BodyReader(request, limit);
  return readUpTo(
    pullStream(() => reader.read()),
    Infinity,
  ) as Promise<Uint8Array>;
}

export function readBytes(request: Request, limit: number): Promise<Uint8Array> {
  if (request.bodyUsed) throw bodyUsed();
  const declared = request.headers.get("content-length");
  if (declared === null) return readChunked(request, limit);
  if (Number(declared) > limit) throw refusal("E_CONTENT_TOO_LARGE", { limit });
  return request.bytes();
}
