import { printTable, type TargetType } from "../harness/report";
import { median, type SettingsType } from "../harness/rounds";
import { onLoadCore, type ServerType, startServer } from "../harness/server";
import { READERS, type RuleKindType, Watchers } from "../live/watchers";

const SERVER = "src/live/servers/bannock.ts";
const CROWDS = [1000, 10_000];
/** Longer than the server's gap between two signals to one watch, so that each leaves at once. */
const PAUSE_MS = 120;
const SAMPLES_PER_ROUND = 4;
const WRITES_PER_ROUND = 100;

type RowType = [what: string, value: number];

/** Milliseconds from a write's start to fresh data: for a client that reads right after it, and for watchers. */
async function measureFreshness(rounds: number): Promise<{ plain: number; live: number; strays: number }> {
  await using watched = await startServer(SERVER);
  await using unwatched = await startServer(SERVER);
  using watchers = new Watchers(watched.origin, "value");
  using nobody = new Watchers(unwatched.origin, "value");
  await watchers.growTo(1000);
  for (let count = 0; count < 2000; count++) {
    for (const client of [watchers, nobody]) {
      await Promise.all([client.write(1, "warm"), client.readTitle(1)]);
    }
  }
  const plain: number[] = [];
  const live: number[] = [];
  for (let sample = 0; sample < rounds * SAMPLES_PER_ROUND; sample++) {
    await Bun.sleep(PAUSE_MS / 2);
    const started = performance.now();
    await nobody.write(0, `${sample}`);
    await nobody.readTitle(1);
    plain.push(performance.now() - started);
    await Bun.sleep(PAUSE_MS / 2);
    live.push(...(await watchers.writeAndFollow(`${sample}`)));
  }
  return { plain: median(plain), live: median(live), strays: watchers.strays };
}

/** Server microseconds for a write that none of the watchers may read. */
async function measureWrite(server: ServerType, watchers: Watchers, rounds: number): Promise<number> {
  const costs: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const before = await server.ask("usage");
    for (let count = 0; count < WRITES_PER_ROUND; count++) await watchers.write(1, `${count}`);
    costs.push(((await server.ask("usage")).cpuMicroseconds - before.cpuMicroseconds) / WRITES_PER_ROUND);
  }
  return median(costs);
}

async function measureCrowds(kind: RuleKindType, rounds: number, rows: RowType[]): Promise<TargetType[]> {
  await using server = await startServer(SERVER);
  using watchers = new Watchers(server.origin, kind);
  await watchers.growTo(READERS);
  // The first run only warms the server up.
  await measureWrite(server, watchers, 50);
  const base = await measureWrite(server, watchers, rounds);
  rows.push([`CPU for a write, ${READERS} watchers with rules by ${kind}, µs`, base]);
  const targets: TargetType[] = [];
  for (const count of CROWDS) {
    await watchers.growTo(count);
    await server.ask("settled usage");
    // New watchers make the compiler start over on some of the code.
    await measureWrite(server, watchers, 30);
    const cost = await measureWrite(server, watchers, rounds);
    const title = `${count.toLocaleString("en")} watchers with rules by ${kind}`;
    rows.push([`CPU for a write, ${title}, µs`, cost]);
    targets.push({
      what: `live, ${title}: µs for each that is not told`,
      measured: (cost - base) / count,
      atMost: 1,
    });
  }
  return targets;
}

export async function liveSuite({ rounds }: SettingsType): Promise<TargetType[]> {
  using _core = onLoadCore();
  const { plain, live, strays } = await measureFreshness(rounds);
  const rows: RowType[] = [
    ["A write and then a read, with no watchers, ms", plain],
    [`From a write's start to fresh data at a watcher, ${READERS} told of 1,000, ms`, live],
  ];
  const targets: TargetType[] = [
    { what: "live: fresh data, times a plain write and read", measured: live / plain, atMost: 3 },
    { what: "live: signals to the 990 who may not read", measured: strays, atMost: 0 },
    ...(await measureCrowds("value", rounds, rows)),
    ...(await measureCrowds("range", rounds, rows)),
  ];
  printTable("Live queries", ["Live queries", "Median"], rows);
  return targets;
}
