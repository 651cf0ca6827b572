import { misuse } from "../refusals.js";
import type { EventSourceType, ServerEventType } from "../types/response.js";
import type { IExchange } from "./exchange.js";
import { drain, openStream } from "./streams.js";

/** Proxies close a connection that stays quiet. */
const HEARTBEAT_MS = 10_000;
const COMMENT = ":\n\n";

function field(name: string, value: string | number | undefined): string {
  if (value === undefined) return "";
  if (/[\r\n\0]/.test(String(value))) throw misuse("E_INVALID_EVENT", `An event's ${name} must be one line.`);
  return `${name}: ${value}\n`;
}

function toJsonText(data: unknown): string {
  return JSON.stringify(data) ?? "null";
}

function serialiseData(
  event: ServerEventType,
  checkData: ((data: unknown) => unknown) | undefined,
): string | Promise<string> {
  if (typeof event === "object" && event !== null) {
    if ("data" in event) {
      const data = checkData ? checkData(event.data) : event.data;
      return data instanceof Promise ? data.then(toJsonText) : toJsonText(data);
    }
    if (typeof event.text === "string" && !checkData) return event.text;
  }
  throw misuse("E_INVALID_EVENT", "An event is { data }, or { text } on a route without an event schema.");
}

function formatFrame({ event, id, retry }: ServerEventType, text: string): string {
  const data = text.replace(/\r\n?|\n/g, "\ndata: ");
  return `${field("event", event)}${field("id", id)}${field("retry", retry)}data: ${data}\n\n`;
}

export function eventStream(context: IExchange, source: EventSourceType): ReadableStream<Uint8Array> {
  return openStream(context, "end", async ({ write, signal }) => {
    const send = (event: ServerEventType): Promise<void> => {
      const text = serialiseData(event, context.services.checkEvent);
      return typeof text === "string"
        ? write(formatFrame(event, text))
        : text.then((checked) => write(formatFrame(event, checked)));
    };
    const heartbeat = setInterval(write, HEARTBEAT_MS, COMMENT);
    signal.addEventListener("abort", () => clearInterval(heartbeat));
    // Bun holds the headers back until the first chunk.
    await write(COMMENT);
    const events = typeof source === "function" ? source({ send, signal }) : source;
    if (!events) {
      throw misuse(
        "E_INVALID_EVENT",
        "The function given to sse() must be async: the stream ends when it does.",
      );
    }
    await (Symbol.asyncIterator in events ? drain(events, signal, send) : events);
  });
}
