import type { ContextType } from "bannock/http";
import { Broadcaster } from "bannock/socket";
import type { commentEvent } from "./schemas";

/** Tells the clients of an article's socket. The write is stored by now, so a broker that is down must not fail it. */
export async function announce(
  context: Pick<ContextType, "resolve" | "logger">,
  slug: string,
  event: typeof commentEvent.infer,
): Promise<void> {
  try {
    await context.resolve(Broadcaster).publish("api.comments.watch", { slug }, event);
  } catch (err) {
    context.logger.warn({ err, slug }, "An article's readers were not told of a comment");
  }
}
