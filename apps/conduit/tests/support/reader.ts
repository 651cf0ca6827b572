import { eventually } from "../../../../scripts/testing/run";
import { type ApiCommentsWatchEventType, createClient } from "../../src/api";

/** Opens an article's channel through the generated client, and waits until it is let in or refused. */
export async function openReader(url: string, slug: string, token?: string) {
  const socket = createClient({ baseURL: url, socket: { token } }).api.comments.watch({ slug });
  const events: ApiCommentsWatchEventType[] = [];
  const closeCodes: number[] = [];
  socket.onMessage((event) => events.push(event));
  socket.onClose(({ code }) => closeCodes.push(code));
  await eventually(() => socket.status === "open" || socket.status === "closed");
  return {
    socket,
    events,
    closeCodes,
    names: () => socket.members.map((member) => member.username).sort(),
    [Symbol.dispose]: () => socket.close(),
  };
}
