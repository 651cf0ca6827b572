import type { Context } from "../context.js";
import { misuse } from "../refusals.js";
import type { EventSourceType, ServerEventType } from "../types/response.js";
import { drain, openStream } from "./streams.js";

/** Proxies close a connection that stays quiet. */
const HEARTBEAT_MS = 10_000;
const COMMENT = ":\n\n";

function field(name: string, value: string | number | undefined): string {
  if (value === undefined) return "";
  if (/[\r\n\0]/.test(String(value))) throw misuse("E_INVALID_EVENT", `An event's ${name} must be one line.`);
  return `${name}: ${value}\n`;
}

function textOf(event: ServerEventType, checkData: ((data: unknown) => unknown) | undefined): string {
  if (typeof event === "object" && event !== null) {
    if ("data" in event) return JSON.stringify(checkData ? checkData(event.data) : event.data) ?? "null";
    if (typeof event.text === "string" && !checkData) return event.text;
  }
  throw misuse("E_INVALID_EVENT", "An event is { data }, or { text } on a route without an event schema.");
}

export function eventStream(context: Context, source: EventSourceType): ReadableStream<Uint8Array> {
  return openStream(context, "end", async ({ write, signal }) => {
    const send = (event: ServerEventType): Promise<void> => {
      const data = textOf(event, context.services.checkEvent).replace(/\r\n?|\n/g, "\ndata: ");
      return write(
        `${field("event", event.event)}${field("id", event.id)}${field("retry", event.retry)}data: ${data}\n\n`,
      );
    };
    const heartbeat = setInterval(write, HEARTBEAT_MS, COMMENT);
    signal.addEventListener("abort", () => clearInterval(heartbeat));
    // Bun holds the headers back until the first chunk.
    await write(COMMENT);
    const events = typeof source === "function" ? source({ send, signal }) : source;
    await (Symbol.asyncIterator in events ? drain(events, signal, send) : events);
  });
}
