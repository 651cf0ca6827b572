import { figure, printTable, type TargetType } from "../harness/report";
import { interleave, median, type SettingsType } from "../harness/rounds";
import { startServers } from "../harness/server";
import { checkAnswers } from "../http/check-answers";
import { workloads } from "../http/workloads";
import { type LoadResultType, load } from "../http/wrk";

/** The compiler's last tier starts after about 100,000 calls, and shares the server's core. */
const WARM_UPS = 5;

const peers = ["elysia", "hono", "nest"] as const;

const everyServer = ["bare", "bannock-guests", "bannock", ...peers] as const;

type NameType = (typeof everyServer)[number];
type TitleType = keyof typeof workloads;

/** An app with no users has nobody to let through the guards. */
export function contestantsOf(title: TitleType): NameType[] {
  return everyServer.filter((name) => title !== "guarded" || name !== "bannock-guests");
}

type RoundsType = Record<NameType, LoadResultType>[];

const goals: Record<TitleType, { ofBare?: number; ofBestPeer?: number }> = {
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
  const servers = await startServers("src/http/servers", everyServer, owner);
  const targets: TargetType[] = [];
  const speeds: (string | number)[][] = [];
  const costs: (string | number)[][] = [];

  for (const title of Object.keys(workloads) as TitleType[]) {
    const workload = workloads[title];
    const contestants = contestantsOf(title);
    for (const name of contestants) await checkAnswers(name, servers[name].origin, workload);
    const calls = workload.calls.map(({ call }) => call);
    const results = await interleave(
      contestants,
      rounds,
      async (name) => {
        const result = await load(servers[name], calls, seconds);
        if (result.failures > 0) throw new Error(`${name} failed ${result.failures} ${title} requests.`);
        return result;
      },
      WARM_UPS,
    );
    const middle = (name: NameType, key: keyof LoadResultType): number =>
      median(results.map((round) => round[name][key]));
    const row = (cell: (name: NameType) => string | number): (string | number)[] => [
      title,
      ...everyServer.map((name) => (contestants.includes(name) ? cell(name) : "")),
    ];
    speeds.push(
      row((name) => `${figure(middle(name, "perSecond"))} (${figure(ratio(results, name, "bare"))})`),
    );
    costs.push(row((name) => middle(name, "cpuPerRequest")));

    const { ofBare, ofBestPeer } = goals[title];
    for (const name of contestants.filter((own) => own.startsWith("bannock"))) {
      const add = (what: string, measured: number, atLeast?: number): void => {
        if (atLeast) targets.push({ what: `${title}, ${name}: ${what}`, measured, atLeast });
      };
      add("share of bare Bun", ratio(results, name, "bare"), ofBare);
      add("times the best peer", Math.min(...peers.map((peer) => ratio(results, name, peer))), ofBestPeer);
    }
  }
  printTable("Requests a second (share of bare Bun)", ["Workload", ...everyServer], speeds);
  printTable("Server CPU a request, µs", ["Workload", ...everyServer], costs);
  return targets;
}
