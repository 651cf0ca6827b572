import { createPosts, type DatabaseNameType } from "../feed/posts";
import { callWithNewTokens, feed } from "../feed/workload";
import { figure, printTable, type TargetType } from "../harness/report";
import { interleave, type SettingsType } from "../harness/rounds";
import { type ServerType, startServers } from "../harness/server";
import { checkAnswers } from "../http/check-answers";
import { compareSpeed, findMedian, type LoadResultType, loadWithoutFailure, warmUp } from "../http/wrk";

const MOST_WARM_UP_SECONDS = 30;
/** New tokens take a path of their own, which is not compiled yet. */
const NEW_TOKEN_WARM_UPS = 3;

const labels = {
  bannock: "Bannock",
  "bannock-released": "Bannock, without `columnsOf` and `authorize`",
  elysia: "Elysia",
  "elysia-tuned": "Elysia, tuned by hand",
  bare: "Bare Bun",
};

type NameType = keyof typeof labels;
type RoundsType = Record<NameType, LoadResultType>[];

const everyServer = Object.keys(labels) as NameType[];
const withNewTokens: NameType[] = ["bannock", "elysia"];

/** Times Elysia's speed. */
const goals: Record<DatabaseNameType, Partial<Record<NameType, number>>> = {
  SQLite: { bannock: 1.2, "bannock-released": 0.8 },
  PostgreSQL: { bannock: 1.1, "bannock-released": 0.7 },
};

/** Starts every server on a new database, and checks its answers. `owner` stops them. */
export async function startFeeds(
  database: DatabaseNameType,
  owner: AsyncDisposableStack,
): Promise<Record<NameType, ServerType>> {
  const env = { DATABASE_URL: await createPosts(database, owner) };
  const servers = await startServers("src/feed/servers", everyServer, owner, env);
  for (const name of everyServer) await checkAnswers(name, servers[name].origin, feed);
  return servers;
}

async function measureFeeds(
  database: DatabaseNameType,
  { rounds, seconds }: SettingsType,
): Promise<{ kept: RoundsType; fresh: RoundsType }> {
  await using owner = new AsyncDisposableStack();
  const servers = await startFeeds(database, owner);
  const calls = feed.calls.map(({ call }) => call);
  await warmUp(Object.values(servers), calls, MOST_WARM_UP_SECONDS);
  const kept = await interleave(
    everyServer,
    rounds,
    (name) => loadWithoutFailure(name, servers[name], calls, seconds),
    0,
  );
  // Twice what the fastest server has taken in a round, so that no token comes round again.
  const tokens = 2 * Math.max(...kept.map(({ bare }) => bare.requests));
  const fresh = await interleave(
    withNewTokens,
    rounds,
    (name) => loadWithoutFailure(name, servers[name], callWithNewTokens(tokens), seconds),
    NEW_TOKEN_WARM_UPS,
  );
  return { kept, fresh };
}

function describeSpeed(rounds: RoundsType, name: NameType): string {
  return `${figure(findMedian(rounds, name, "perSecond"))} (${figure(compareSpeed(rounds, name, "elysia"))})`;
}

export async function feedSuite(settings: SettingsType): Promise<TargetType[]> {
  const databases = Object.keys(goals) as DatabaseNameType[];
  const columns: string[][] = [];
  const targets: TargetType[] = [];
  for (const database of databases) {
    const { kept, fresh } = await measureFeeds(database, settings);
    columns.push([
      ...everyServer.map((name) => describeSpeed(kept, name)),
      ...withNewTokens.map((name) => describeSpeed(fresh, name)),
    ]);
    for (const [name, atLeast] of Object.entries(goals[database])) {
      const measured = compareSpeed(kept, name as NameType, "elysia");
      targets.push({ what: `the feed on ${database}, ${name}: times Elysia`, measured, atLeast });
    }
  }
  const titles = [
    ...everyServer.map((name) => labels[name]),
    ...withNewTokens.map((name) => `${labels[name]}, with a new token each time`),
  ];
  const rows = titles.map((title, row) => [title, ...columns.map((column) => column[row] ?? "")]);
  printTable("The feed: requests a second (times Elysia's)", ["Server", ...databases], rows);
  return targets;
}
