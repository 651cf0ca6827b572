import { withDeadline } from "@bannock/common/deadline";
import type { Context } from "../context.js";

// After answering a request that says `Connection: close`, Bun closes at once. If the body is still arriving, that
// resets the connection, and nginx answers 502 and shuns the node. So the rest is read and dropped first.
// On a connection that stays open, Bun drops the rest by itself.

const MAX_BYTES = 128 * 1024 * 1024;
const MAX_TOTAL_MS = 5000;
const MAX_SILENCE_MS = 1000;

async function discard(body: ReadableStream<Uint8Array>, maxBytes: number): Promise<void> {
  const reader = body.getReader();
  const end = performance.now() + MAX_TOTAL_MS;
  let size = 0;
  while (size <= maxBytes && performance.now() < end) {
    const chunk = await withDeadline(reader.read(), MAX_SILENCE_MS, () => undefined);
    if (!chunk?.value) return;
    size += chunk.value.length;
  }
}

/** A successful answer may be fed by the request's body as it is sent, as an echo or a relay is. */
function mayBeFedByBody({ status, headers }: Response, context: Context): boolean {
  const isWhole = status === 204 || headers.get("content-type") === "application/json; charset=utf-8";
  return status < 300 && !isWhole && context.hasLentBody;
}

/** A quick test, which spares the usual request a look at its headers. Bun gives a GET no body to read. */
export function mayHaveUnreadBody({ body, services }: Context): boolean {
  return body ? Bun.peek.status(body) !== "fulfilled" : services.route?.method !== "GET";
}

/** What to wait for before `response` is sent, if anything. It never rejects. */
export function drainBody(response: Response, context: Context): Promise<void> | undefined {
  const { original, header, services } = context;
  if (!/\bclose\b/i.test(header.get("connection") ?? "") || mayBeFedByBody(response, context)) {
    return undefined;
  }
  const maxBytes = Math.max(MAX_BYTES, services.limits.multipart);
  if (Number(header.get("content-length")) > maxBytes) return undefined;
  context.releaseBody();
  if (!original.body || original.body.locked) return undefined;
  // A client that has left needs no answer.
  return discard(original.body, maxBytes).catch(() => {});
}
