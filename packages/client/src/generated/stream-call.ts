import { ApiError, unanswered, unwrap } from "../api-error.js";
import type { ResponseDataType, StreamEventType } from "../fetcher/types.js";

export type EventStreamType<Data = unknown> = AsyncIterable<StreamEventType<Data>>;

/** Await it for the result, whose `data` is the stream; or loop over it at once, which throws an `ApiError`. */
export type StreamCallType<
  Data = unknown,
  Code extends string = string,
  Body = unknown,
> = EventStreamType<Data> & Promise<ResponseDataType<EventStreamType<Data>, Code, Body>>;

/** For generated code: makes the call of an event stream route iterable. */
export function streamCall<Data, Code extends string, Body>(
  call: Promise<ResponseDataType<EventStreamType<Data>, Code, Body>>,
): StreamCallType<Data, Code, Body> {
  return Object.assign(call, {
    async *[Symbol.asyncIterator]() {
      const events: unknown = await unwrap(call);
      // 204 is how a server says that there is nothing more to follow.
      if (events === null) return;
      try {
        if (Symbol.asyncIterator in Object(events)) return yield* events as EventStreamType<Data>;
      } catch (cause) {
        throw unanswered(cause);
      }
      const { status, headers } = await call;
      const detail = "The answer is not an event stream.";
      throw new ApiError(
        { title: detail, status, code: "E_INVALID_RESPONSE", detail, body: events },
        headers,
      );
    },
  });
}
