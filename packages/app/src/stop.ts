import { settlesWithin } from "@bannock/common/deadline";
import type { OpenAppType } from "./open-app.js";

const QUIET_CHECK_MS = 100;

/**
 * Closes the port, and resolves when every request has been answered. Bun never counts a connection as idle again
 * once it has answered there before the body had arrived, so whatever stays open with nothing to do is cut.
 */
async function closeServer(server: Bun.Server<unknown>): Promise<void> {
  let wasQuiet = false;
  const watch = setInterval(() => {
    const isQuiet = server.pendingRequests === 0 && server.pendingWebSockets === 0;
    if (isQuiet && wasQuiet) void server.stop(true);
    wasQuiet = isQuiet;
  }, QUIET_CHECK_MS).unref();
  await server.stop().finally(() => clearInterval(watch));
}

export async function stopServing(
  server: Bun.Server<unknown>,
  stopping: AbortController,
  { limits, logger, stopFeatures }: OpenAppType,
): Promise<void> {
  // Fails readiness, and refuses new sockets and ends event streams, which would hold `server.stop()` open for ever.
  stopping.abort();
  const featuresDone = stopFeatures();
  if (limits.stopDelay > 0) await Bun.sleep(limits.stopDelay * 1000);
  if (await settlesWithin(Promise.all([closeServer(server), featuresDone]), limits.stopTimeout * 1000))
    return;
  logger.warn({ requests: server.pendingRequests }, "The stop deadline passed; cutting connections");
  // Not awaited: a handler that never returns keeps this promise pending too.
  void server.stop(true);
}
