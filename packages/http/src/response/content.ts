import { refusal } from "../refusals.js";
import { type ByteRangeType, checkConditions, chooseRange, type VersionType } from "./conditions.js";
import type { IExchange } from "./exchange.js";
import { type BodyType, bodyReply, errorReply, type HeaderListType, type Reply } from "./reply.js";

/** Bytes that can be sent whole or in part. */
export type ContentType = {
  size: number;
  /** With its type, and its `etag` and `last-modified` where it has them. */
  headers: HeaderListType;
  read(range?: ByteRangeType): BodyType;
};

/** A version that the handler set through `response.header` is the one that the client will be told. */
function readVersion({ addedHeaders }: IExchange, headers: HeaderListType): VersionType {
  return {
    etag: addedHeaders?.get("etag") ?? headers.etag,
    "last-modified": addedHeaders?.get("last-modified") ?? headers["last-modified"],
  };
}

/** The 304 or the 412 that the request's conditions call for, if they do. */
export function answerConditions(context: IExchange, headers: HeaderListType): Reply | undefined {
  // Any other method has had its effect by now, and its conditions were not about this content.
  if (context.method !== "GET" && context.method !== "HEAD") return undefined;
  const status = checkConditions(context.header, readVersion(context, headers));
  if (status === 412) return errorReply(refusal("E_PRECONDITION_FAILED"));
  return status === 304 ? bodyReply(304, null, headers) : undefined;
}

/** Answers with the content, by the request's conditions and range. */
export function contentReply(context: IExchange, { size, headers, read }: ContentType): Reply {
  const conditional = answerConditions(context, headers);
  if (conditional) return conditional;
  const offered = { "accept-ranges": "bytes", ...headers };
  if (context.method === "HEAD") return bodyReply(200, null, { ...offered, "content-length": String(size) });
  const range = context.method === "GET" && chooseRange(context.header, readVersion(context, headers), size);
  if (!range) return bodyReply(200, read(), offered);
  if (range === "unsatisfiable") {
    context.addHeader("content-range", `bytes */${size}`);
    return errorReply(refusal("E_RANGE_NOT_SATISFIABLE"));
  }
  return bodyReply(206, read(range), {
    ...offered,
    "content-range": `bytes ${range.start}-${range.end - 1}/${size}`,
  });
}
