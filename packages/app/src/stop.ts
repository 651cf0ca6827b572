import { settlesWithin } from "@bannock/common/deadline";
import type { OpenAppType } from "./open-app.js";

export async function stopServing(
  server: Bun.Server<unknown>,
  stopping: AbortController,
  { limits, logger, stopFeatures }: OpenAppType,
): Promise<void> {
  // Fails readiness, and refuses new sockets and ends event streams, which would hold `server.stop()` open for ever.
  stopping.abort();
  const featuresDone = stopFeatures();
  if (limits.stopDelay > 0) await Bun.sleep(limits.stopDelay * 1000);
  if (await settlesWithin(Promise.all([server.stop(), featuresDone]), limits.stopTimeout * 1000)) return;
  logger.warn({ requests: server.pendingRequests }, "The stop deadline passed; cutting connections");
  // Not awaited: a handler that never returns keeps this promise pending too.
  void server.stop(true);
}
