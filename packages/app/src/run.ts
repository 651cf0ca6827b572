import { setMaxListeners } from "node:events";
import { settlesWithin } from "@bannock/common/deadline";
import { type DescribedAppType, type OpenAppType, openApp } from "./open-app.js";
import { stopOnSignals } from "./signals.js";

/** How requests reach an open app: through a port, or by calls in this process. */
export type EntranceType<Handle> = {
  /** What the caller of `listen` or `start` gets, beside `stop`. */
  handle: Handle;
  /** Takes no more requests, and resolves when those in flight have been answered. */
  close(): Promise<void>;
  /** Gives up on those in flight, and says how many they were. */
  cut(): number;
};

export type RunningType = { stop(): Promise<void> };

async function drain(
  entrance: EntranceType<unknown>,
  { limits, logger, stopFeatures }: OpenAppType,
): Promise<void> {
  const featuresDone = stopFeatures();
  if (limits.stopDelay > 0) await Bun.sleep(limits.stopDelay * 1000);
  const isDone = await settlesWithin(
    Promise.all([entrance.close(), featuresDone]),
    limits.stopTimeout * 1000,
  );
  if (!isDone) logger.warn({ requests: entrance.cut() }, "The stop deadline passed; cutting connections");
}

/** Opens the app and its entrance. `resources` is closed when it has stopped, or has failed to start. */
export async function run<Handle>(
  app: DescribedAppType,
  enter: (open: OpenAppType) => EntranceType<Handle>,
  hearsSignals: boolean,
  resources: AsyncDisposableStack,
): Promise<Handle & RunningType> {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  let open: OpenAppType;
  let entrance: EntranceType<Handle>;
  try {
    open = await openApp(app, stopping.signal, resources);
    entrance = enter(open);
  } catch (error) {
    stopping.abort();
    await resources.disposeAsync();
    throw error;
  }

  let stopped: Promise<void> | undefined;
  function stop(): Promise<void> {
    // Fails readiness, and refuses new sockets and ends event streams, which would hold the entrance open for ever.
    stopping.abort();
    stopped ??= drain(entrance, open)
      .finally(() => resources.disposeAsync())
      .finally(() => leaveSignals?.());
    return stopped;
  }
  const leaveSignals = hearsSignals ? stopOnSignals(stop) : undefined;
  return { ...entrance.handle, stop };
}
