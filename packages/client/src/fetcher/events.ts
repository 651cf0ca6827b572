import { fromJson } from "./json.js";
import type { StreamEventType } from "./types.js";

/** Reads server-sent events. Leaving the loop closes the connection. */
export async function* eventsOf(body: ReadableStream<Uint8Array>): AsyncGenerator<StreamEventType> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let [rest, event, endedInReturn] = ["", "", false];
  let id: string | undefined;
  let lines: string[] = [];
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const decoded = decoder.decode(chunk.value, { stream: true });
      // A CRLF that two chunks share is one line break.
      const parts = (endedInReturn ? decoded.replace(/^\n/, "") : decoded).split(/\r\n?|\n/);
      endedInReturn = decoded.endsWith("\r");
      parts[0] = rest + parts[0];
      rest = parts.pop() as string;
      for (const line of parts) {
        const [, field, value = ""] = /^([^:]*):? ?(.*)/s.exec(line) as RegExpExecArray;
        if (field === "data") lines.push(value);
        if (field === "event") event = value;
        if (field === "id") id = value;
        if (line) continue;
        const text = lines.join("\n");
        const data = fromJson(text);
        if (lines.length > 0) {
          yield { event: event || "message", id, data: data === undefined ? text : data, text };
        }
        [event, lines] = ["", []];
      }
    }
  } finally {
    // A stream that failed rejects again here, with what the loop has already thrown.
    reader.cancel().catch(() => {});
  }
}
