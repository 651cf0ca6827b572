import type { RuntimeType } from "../runtime.js";
import { settlesWithin } from "./deadline.js";

export async function stopServing(
  server: Bun.Server<unknown>,
  stopping: AbortController,
  { limits, services }: RuntimeType,
): Promise<void> {
  // Fails readiness, and ends event streams and sockets, which would hold `server.stop()` open for ever.
  stopping.abort();
  if (limits.stopDelay > 0) await Bun.sleep(limits.stopDelay * 1000);
  if (await settlesWithin(server.stop(), limits.stopTimeout * 1000)) return;
  services.logger.warn({ requests: server.pendingRequests }, "The stop deadline passed; cutting connections");
  // Not awaited: a handler that never returns keeps this promise pending too.
  void server.stop(true);
}
