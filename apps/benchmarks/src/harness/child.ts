import { readFileSync } from "node:fs";

export type UsageType = {
  cpuMicroseconds: number;
  rssBytes: number;
  peakRssBytes: number;
  heapBytes: number;
};

export type QuestionType = "usage" | "settled usage";

/** On Linux `maxRSS` starts from the size of the parent process, so the kernel is asked for this one's own. */
function readPeakKibibytes(): number {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
}

/** Tells the harness that this process serves on `port`, and answers its questions about resource use. */
export function announce(port: number | undefined): void {
  process.on("message", async (question: QuestionType) => {
    if (question === "settled usage") {
      Bun.gc(true);
      // The allocator returns freed pages to the system a little later.
      await Bun.sleep(1000);
      Bun.gc(true);
    }
    const { user, system } = process.cpuUsage();
    const { rss, heapUsed } = process.memoryUsage();
    process.send?.({
      cpuMicroseconds: user + system,
      rssBytes: rss,
      peakRssBytes: readPeakKibibytes() * 1024,
      heapBytes: heapUsed,
    } satisfies UsageType);
  });
  process.on("disconnect", () => process.exit());
  process.send?.(port);
}
