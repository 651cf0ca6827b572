import { misuse, refusal } from "../refusals.js";

export function bodyUsed(): Error {
  return misuse(
    "E_BODY_USED",
    "The request's body has been read already. To read it more than once, use only context.rawBody().",
  );
}

/**
 * Hands a body over chunk by chunk, as it is asked for. It never cancels the request's own stream: the rest could
 * then not be drained, and the client might lose the answer.
 */
export class BodyReader {
  readonly #source: Pick<ReadableStreamDefaultReader<Uint8Array>, "read" | "releaseLock"> | undefined;
  readonly #limit: number;
  #size = 0;
  #failure: Error | undefined;

  constructor(request: Request, limit: number) {
    if (request.bodyUsed || request.body?.locked) throw bodyUsed();
    refuseDeclaredSize(request, limit);
    this.#source = request.body?.getReader();
    this.#limit = limit;
  }

  /** Undefined at the end of a whole body. One that passes the limit or is cut off throws instead. */
  async read(): Promise<Uint8Array | undefined> {
    if (this.#failure) throw this.#failure;
    let chunk: Uint8Array | undefined;
    try {
      chunk = (await this.#source?.read())?.value;
    } catch {
      throw this.release();
    }
    this.#size += chunk?.length ?? 0;
    if (this.#size > this.#limit) throw this.release(refusal("E_CONTENT_TOO_LARGE", { limit: this.#limit }));
    return chunk;
  }

  /** Lets go of the rest. Gives the error that every later read throws. */
  release(failure: Error = refusal("E_INCOMPLETE_BODY")): Error {
    if (!this.#failure) this.#source?.releaseLock();
    this.#failure ??= failure;
    return this.#failure;
  }
}

export function refuseDeclaredSize(request: Request, limit: number): void {
  if (Number(request.headers.get("content-length")) > limit) throw refusal("E_CONTENT_TOO_LARGE", { limit });
}

/** A stream that reads only when it is read, and ends when `read` gives undefined. */
export function pullStream(
  read: () => Promise<Uint8Array | undefined>,
  cancel?: () => unknown,
): ReadableStream<Uint8Array> {
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const chunk = await read();
        if (chunk) controller.enqueue(chunk);
        else controller.close();
      },
      cancel: () => void cancel?.(),
    },
    { highWaterMark: 0 },
  );
}
