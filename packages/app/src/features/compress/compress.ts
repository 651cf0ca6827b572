import { withDeadline } from "@bannock/common/deadline";
import { type BodyType, type Context, pullStream } from "@bannock/http/internal";
import { keepChangedHeaders } from "../../core/gathered-headers.js";
import type { ResponderType } from "../../core/responder.js";
import { type Awaitable, after, type StepType } from "../../core/step.js";
import { type EffortType, encodeBytes, encodeStream } from "./encoders.js";
import { type CodingType, chooseCoding, isCompressible } from "./negotiate.js";

/** Less than this fits in one packet either way. */
const MIN_BYTES = 1024;

/** The only bodies that the kit renders from bytes are a bundle's. Each is compressed once, and goes with it. */
const assets = new WeakMap<Uint8Array, Partial<Record<CodingType, Awaitable<Uint8Array>>>>();

function encodeAsset(bytes: Uint8Array, coding: CodingType, effort: EffortType): Awaitable<Uint8Array> {
  const encoded = assets.get(bytes) ?? {};
  assets.set(bytes, encoded);
  encoded[coding] ??= encodeBytes(bytes, coding, effort);
  return encoded[coding];
}

function encode(
  body: NonNullable<BodyType>,
  coding: CodingType,
  assetEffort: EffortType,
): Awaitable<BodyType> {
  if (typeof body === "string") return encodeBytes(Buffer.from(body), coding, "quick");
  if (body instanceof Uint8Array) return encodeAsset(body, coding, assetEffort);
  return encodeStream(body instanceof Blob ? body.stream() : body, coding);
}

function isSmall(body: BodyType | undefined, headers: Headers): boolean {
  if (typeof body === "string") return body.length < MIN_BYTES && Buffer.byteLength(body) < MIN_BYTES;
  if (body instanceof Uint8Array) return body.length < MIN_BYTES;
  if (body instanceof Blob) return body.size < MIN_BYTES;
  return Number(headers.get("content-length") ?? MIN_BYTES) < MIN_BYTES;
}

function mayChange({ status, headers }: Response): boolean {
  return (
    status !== 204 &&
    status !== 206 &&
    isCompressible(headers.get("content-type")) &&
    !headers.has("content-encoding") &&
    !/\bno-transform\b/i.test(headers.get("cache-control") ?? "")
  );
}

/** A strong tag promises the same bytes, and a range of them. */
function weakenTag(headers: Headers): void {
  const etag = headers.get("etag");
  if (etag?.startsWith('"')) headers.set("etag", `W/${etag}`);
}

function replaceBody(response: Response, body: BodyType, context: Context): Response {
  const { status, statusText, headers } = response;
  context.rendered = new Response(body as RequestInit["body"], { status, statusText, headers });
  return context.rendered;
}

function sendEncoded(response: Response, body: BodyType, coding: CodingType, context: Context): Response {
  const { headers } = response;
  headers.set("content-encoding", coding);
  headers.delete("content-length");
  headers.delete("accept-ranges");
  weakenTag(headers);
  keepChangedHeaders(response, context);
  return replaceBody(response, body, context);
}

/** A native `Response` does not tell its size. One whose first chunk is at once its last is taken as whole. */
async function encodeNative(response: Response, coding: CodingType, context: Context): Promise<Response> {
  const reader = (response.body as ReadableStream<Uint8Array>).getReader();
  const reads = [reader.read(), reader.read()] as const;
  // A failure is met where each is awaited, and the second may never be.
  reads[1].catch(() => {});
  const first = Buffer.from((await reads[0]).value ?? "");
  const isWhole = (await withDeadline(reads[1], 0, () => undefined))?.done;
  if (isWhole && first.length < MIN_BYTES) return replaceBody(response, first, context);
  if (isWhole) return sendEncoded(response, await encodeBytes(first, coding, "quick"), coding, context);
  const ahead = [...reads];
  const rejoined = pullStream(
    async () => (await (ahead.shift() ?? reader.read())).value,
    () => reader.cancel().catch(() => {}),
  );
  return sendEncoded(response, encodeStream(rejoined, coding), coding, context);
}

function compressResponse(
  response: Response,
  context: Context,
  assetEffort: EffortType,
): Awaitable<Response> {
  const { header, method, renderedBody: body } = context;
  if (isSmall(body, response.headers) || !mayChange(response)) return response;
  response.headers.append("vary", "Accept-Encoding");
  const coding = chooseCoding(header.get("accept-encoding"));
  if (!coding || method === "HEAD" || header.has("range")) return response;
  if (response.status === 304) {
    if (header.get("if-none-match")?.includes("W/")) weakenTag(response.headers);
    keepChangedHeaders(response, context);
    return response;
  }
  if (!body) return response.body ? encodeNative(response, coding, context) : response;
  return after(encode(body, coding, assetEffort), (encoded) =>
    sendEncoded(response, encoded, coding, context),
  );
}

export function compressStep(responder: ResponderType, assetEffort: EffortType): StepType {
  return (next) => {
    const respond = responder.inner(next);
    return (context) =>
      after(respond(context), (response) => compressResponse(response, context, assetEffort));
  };
}
