const SIGNALS = ["SIGTERM", "SIGINT"] as const;
const SHARED = Symbol.for("bannock.signals");

type StopType = () => Promise<void>;
type SharedType = { stops: Set<StopType>; stopAll(signal: NodeJS.Signals): Promise<void> };

function createShared(): SharedType {
  const stops = new Set<StopType>();
  const stopAll = async (signal: NodeJS.Signals): Promise<void> => {
    // A listener of the app's own has work left to do, and ends the process itself.
    const isAlone = process.listenerCount(signal) === 1;
    const results = await Promise.allSettled([...stops].map((stop) => stop()));
    if (isAlone) process.exit(results.every(({ status }) => status === "fulfilled") ? 0 : 1);
  };
  return { stops, stopAll };
}

/**
 * One listener serves every app in the process, so that none exits while another is still stopping. It is kept on
 * `globalThis`: `bun --hot` runs this module again, and each of two listeners would leave the exit to the other.
 */
export function stopOnSignals(stop: StopType): () => void {
  const holder = globalThis as { [SHARED]?: SharedType };
  holder[SHARED] ??= createShared();
  const { stops, stopAll } = holder[SHARED];
  if (stops.size === 0) for (const signal of SIGNALS) process.on(signal, stopAll);
  stops.add(stop);
  return () => {
    stops.delete(stop);
    if (stops.size === 0) for (const signal of SIGNALS) process.off(signal, stopAll);
  };
}
