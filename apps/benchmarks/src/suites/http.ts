import { figure, printTable, type TargetType } from "../harness/report";
import { interleave, type SettingsType } from "../harness/rounds";
import { startServers } from "../harness/server";
import { checkAnswers } from "../http/check-answers";
import { workloads } from "../http/workloads";
import { compareSpeed, findMedian, type LoadResultType, loadWithoutFailure, warmUp } from "../http/wrk";

const MOST_WARM_UP_SECONDS = 6;

export const labels = {
  bare: "Bare Bun",
  "bannock-guests": "Bannock",
  bannock: "With `authenticate`",
  elysia: "Elysia",
  hono: "Hono",
  nest: "NestJS",
};

type NameType = keyof typeof labels;
type TitleType = keyof typeof workloads;
type RoundsType = Record<NameType, LoadResultType>[];

const everyServer = Object.keys(labels) as NameType[];
const peers = ["elysia", "hono", "nest"] as const;

/** An app with no users has nobody to let through the guards. */
export function contestantsOf(title: TitleType): NameType[] {
  return everyServer.filter((name) => title !== "guarded" || name !== "bannock-guests");
}

const goals: Record<TitleType, { ofBare?: number; ofBestPeer?: number }> = {
  ping: { ofBare: 0.95 },
  query: { ofBare: 0.9, ofBestPeer: 1 },
  body: { ofBestPeer: 1 },
  guarded: { ofBestPeer: 1.4 },
};

function listTargets(title: TitleType, name: NameType, rounds: RoundsType): TargetType[] {
  const { ofBare, ofBestPeer } = goals[title];
  const targets: TargetType[] = [];
  if (ofBare) {
    const measured = compareSpeed(rounds, name, "bare");
    targets.push({ what: `${title}, ${name}: share of bare Bun`, measured, atLeast: ofBare });
  }
  if (ofBestPeer) {
    const measured = Math.min(...peers.map((peer) => compareSpeed(rounds, name, peer)));
    targets.push({ what: `${title}, ${name}: times the best peer`, measured, atLeast: ofBestPeer });
  }
  return targets;
}

export async function httpSuite({ rounds, seconds }: SettingsType): Promise<TargetType[]> {
  await using owner = new AsyncDisposableStack();
  const servers = await startServers("src/http/servers", everyServer, owner);
  const targets: TargetType[] = [];
  const speeds: string[][] = [];
  const costs: string[][] = [];

  for (const title of Object.keys(workloads) as TitleType[]) {
    const workload = workloads[title];
    const contestants = contestantsOf(title);
    for (const name of contestants) await checkAnswers(name, servers[name].origin, workload);
    const calls = workload.calls.map(({ call }) => call);
    const running = contestants.map((name) => servers[name]);
    await warmUp(running, calls, MOST_WARM_UP_SECONDS);
    const measure = (name: NameType): Promise<LoadResultType> =>
      loadWithoutFailure(name, servers[name], calls, seconds);
    const results = await interleave(contestants, rounds, measure, 0);

    const writeRow = (writeCell: (name: NameType) => string): string[] => [
      title,
      ...everyServer.map((name) => (contestants.includes(name) ? writeCell(name) : "")),
    ];
    const describeSpeed = (name: NameType): string =>
      `${figure(findMedian(results, name, "perSecond"))} (${figure(compareSpeed(results, name, "elysia"))})`;
    speeds.push(writeRow(describeSpeed));
    costs.push(writeRow((name) => findMedian(results, name, "cpuPerRequest").toFixed(1)));
    for (const name of contestants.filter((own) => own.startsWith("bannock"))) {
      targets.push(...listTargets(title, name, results));
    }
  }
  printTable(
    "HTTP: requests a second (times Elysia's)",
    ["Requests a second", ...Object.values(labels)],
    speeds,
  );
  printTable("HTTP: server CPU for a request", ["CPU, µs", ...Object.values(labels)], costs);
  return targets;
}
