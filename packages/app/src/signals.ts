const signals = ["SIGTERM", "SIGINT"] as const;

const stops = new Set<() => Promise<void>>();

async function stopAll(signal: NodeJS.Signals): Promise<void> {
  // A listener of the app's own has work left to do, and ends the process itself.
  const isAlone = process.listenerCount(signal) === 1;
  const results = await Promise.allSettled([...stops].map((stop) => stop()));
  if (isAlone) process.exit(results.every(({ status }) => status === "fulfilled") ? 0 : 1);
}

/** One listener serves every app in the process, so that none exits while another is still stopping. */
export function stopOnSignals(stop: () => Promise<void>): () => void {
  if (stops.size === 0) for (const signal of signals) process.on(signal, stopAll);
  stops.add(stop);
  return () => {
    stops.delete(stop);
    if (stops.size === 0) for (const signal of signals) process.off(signal, stopAll);
  };
}
