import { figure, printTable, type TargetType } from "../harness/report";
import { interleave, median, type SettingsType } from "../harness/rounds";
import { startServers } from "../harness/server";
import { checkAnswers } from "../http/check-answers";
import { workloads } from "../http/workloads";
import { type LoadResultType, load } from "../http/wrk";

const peers = ["elysia", "hono", "nest"] as const;

export const contestants = ["bare", "bannock", ...peers] as const;

type NameType = (typeof contestants)[number];
type RoundsType = Record<NameType, LoadResultType>[];

const goals: Record<keyof typeof workloads, { ofBare?: number; ofBestPeer?: number }> = {
  ping: { ofBare: 0.95 },
  query: { ofBare: 0.9, ofBestPeer: 1 },
  body: { ofBare: 0.9, ofBestPeer: 1 },
  guarded: { ofBestPeer: 1.4 },
};

/** Ratios are taken within each round, where the machine was in one state. */
function ratio(rounds: RoundsType, name: NameType, base: NameType): number {
  return median(rounds.map((round) => round[name].perSecond / round[base].perSecond));
}

export async function httpSuite({ rounds, seconds }: SettingsType): Promise<TargetType[]> {
  await using owner = new AsyncDisposableStack();
  const servers = await startServers("src/http/servers", contestants, owner);
  const targets: TargetType[] = [];
  const speeds: (string | number)[][] = [];
  const costs: (string | number)[][] = [];

  for (const [title, workload] of Object.entries(workloads)) {
    for (const name of contestants) await checkAnswers(name, servers[name].origin, workload);
    const calls = workload.calls.map(({ call }) => call);
    const results = await interleave(contestants, rounds, async (name) => {
      const result = await load(servers[name], calls, seconds);
      if (result.failures > 0) throw new Error(`${name} failed ${result.failures} ${title} requests.`);
      return result;
    });
    const middle = (name: NameType, key: keyof LoadResultType): number =>
      median(results.map((round) => round[name][key]));
    speeds.push([
      title,
      ...contestants.map(
        (name) => `${figure(middle(name, "perSecond"))} (${figure(ratio(results, name, "bare"))})`,
      ),
    ]);
    costs.push([title, ...contestants.map((name) => middle(name, "cpuPerRequest"))]);

    const { ofBare, ofBestPeer } = goals[title as keyof typeof workloads];
    const overBestPeer = Math.min(...peers.map((peer) => ratio(results, "bannock", peer)));
    if (ofBare)
      targets.push({
        what: `${title}: share of bare Bun`,
        measured: ratio(results, "bannock", "bare"),
        atLeast: ofBare,
      });
    if (ofBestPeer)
      targets.push({ what: `${title}: times the best peer`, measured: overBestPeer, atLeast: ofBestPeer });
  }
  printTable("Requests a second (share of bare Bun)", ["Workload", ...contestants], speeds);
  printTable("Server CPU a request, µs", ["Workload", ...contestants], costs);
  return targets;
}
