const MAX_ROUNDS = 20_000;
const PAUSE_AFTER_FAILURE_MS = 20;

/** Keeps `workers` requests in flight until it is stopped, or until each has made its last round. */
export function startLoad(workers: number, request: () => Promise<number>) {
  const outcomes: (number | "unreachable")[] = [];
  let isStopped = false;

  async function work() {
    for (let round = 0; round < MAX_ROUNDS && !isStopped; round++) {
      const outcome = await request().catch(() => "unreachable" as const);
      outcomes.push(outcome);
      if (outcome === "unreachable" || outcome >= 500) await Bun.sleep(PAUSE_AFTER_FAILURE_MS);
    }
  }

  const running = Promise.all(Array.from({ length: workers }, work));
  async function stop() {
    isStopped = true;
    await running;
  }
  return { outcomes, stop, [Symbol.asyncDispose]: stop };
}
