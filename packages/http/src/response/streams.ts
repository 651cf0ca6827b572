import { misuse } from "../refusals.js";
import type { IExchange } from "./exchange.js";

/** Chunks that may wait for a slow client, from a producer that does not await its writes. */
const MAX_WAITING_CHUNKS = 1000;

export type ChunkWriterType = {
  /** Resolves when the client can take more, or has gone. */
  write(chunk: string | Uint8Array): Promise<void>;
  readonly signal: AbortSignal;
};

const encoder = new TextEncoder();

/**
 * A response body that `produce` fills. It starts on the first read and ends with the client or the app.
 * When the app stops, an endless body must `end` at once; a download may `finish` within the deadline.
 */
export function openStream(
  context: IExchange,
  whenStopped: "end" | "finish",
  produce: (writer: ChunkWriterType) => Promise<unknown>,
): ReadableStream<Uint8Array> {
  const ended = new AbortController();
  const { signal } = ended;
  let demand: PromiseWithResolvers<void> | undefined;

  function run(controller: ReadableStreamDefaultController<Uint8Array>): void {
    const finish = (failure?: { error: unknown }): void => {
      if (signal.aborted) return;
      ended.abort();
      if (failure) {
        context.logger.error({ err: failure.error }, "A response stream failed");
        controller.error();
      } else controller.close();
    };
    const write = async (chunk: string | Uint8Array): Promise<void> => {
      if (signal.aborted) return;
      controller.enqueue(typeof chunk === "string" ? encoder.encode(chunk) : chunk);
      if ((controller.desiredSize ?? 0) < -MAX_WAITING_CHUNKS) {
        return finish({
          error: misuse("E_SLOW_READER", "The client fell too far behind. Await each send()."),
        });
      }
      if ((controller.desiredSize ?? 0) < 0) await demand?.promise;
    };
    if (whenStopped === "end") {
      const { stopping } = context.services;
      if (stopping.aborted) finish();
      stopping.addEventListener("abort", () => finish(), { signal });
    }
    if (signal.aborted) return;
    context.server.timeout(context.original, 0);
    produce({ write, signal }).then(
      () => finish(),
      (error) => finish({ error }),
    );
  }

  signal.addEventListener("abort", () => demand?.resolve());
  return new ReadableStream<Uint8Array>(
    {
      pull(controller) {
        const earlier = demand;
        demand = Promise.withResolvers();
        if (earlier) earlier.resolve();
        else run(controller);
      },
      cancel: () => ended.abort(),
    },
    { highWaterMark: 0 },
  );
}

/** Passes each item to `write` until the source ends or `signal` aborts, and then releases the source. */
export async function drain<Item>(
  source: AsyncIterable<Item> | ReadableStream<Item>,
  signal: AbortSignal,
  write: (item: Item) => Promise<void>,
): Promise<void> {
  if (source instanceof ReadableStream) {
    await source.pipeTo(new WritableStream({ write }), { signal });
    return;
  }
  for await (const item of source) {
    await write(item);
    if (signal.aborted) return;
  }
}
