import { printTable, type TargetType } from "../harness/report";
import { interleave, median, type SettingsType } from "../harness/rounds";
import { onLoadCore, type ServerType, startServer, startServers } from "../harness/server";
import { Crowd, contestants, type NameType } from "../sockets/crowd";

const FOLDER = "src/sockets/servers";
const SUBSCRIBERS = 500;
const IDLE_SOCKETS = 10_000;
const MIB = 1024 * 1024;

async function cpuPerDelivery(
  name: NameType,
  server: ServerType,
  burst: number,
  seconds: number,
): Promise<number> {
  using crowd = new Crowd(name, server.origin);
  await crowd.join(SUBSCRIBERS);
  const before = await server.ask("usage");
  let deliveries = 0;
  for (const end = performance.now() + seconds * 1000; performance.now() < end; )
    deliveries += await crowd.publish(burst);
  return ((await server.ask("usage")).cpuMicroseconds - before.cpuMicroseconds) / deliveries;
}

async function idleMemory(name: NameType): Promise<{ total: number; added: number }> {
  await using server = await startServer(`${FOLDER}/${name}.ts`);
  const before = await server.ask("settled usage");
  using crowd = new Crowd(name, server.origin);
  await crowd.join(IDLE_SOCKETS);
  const { rssBytes } = await server.ask("settled usage");
  return { total: rssBytes / MIB, added: (rssBytes - before.rssBytes) / MIB };
}

export async function socketsSuite({ rounds, seconds }: SettingsType): Promise<TargetType[]> {
  await using owner = new AsyncDisposableStack();
  owner.use(onLoadCore());
  const servers = await startServers(FOLDER, contestants, owner);
  const rows: (string | number)[][] = [];
  const targets: TargetType[] = [];
  const add = (
    title: string,
    results: Record<NameType, number>[],
  ): ((name: NameType, base: NameType) => number) => {
    rows.push([title, ...contestants.map((name) => median(results.map((round) => round[name])))]);
    return (name, base) => median(results.map((round) => round[name] / round[base]));
  };

  for (const burst of [1, 20]) {
    const title = `fan-out, ${burst} at a time`;
    const results = await interleave(contestants, rounds, (name) =>
      cpuPerDelivery(name, servers[name], burst, seconds),
    );
    const ratio = add(`${title}: server CPU a delivery, µs`, results);
    targets.push(
      { what: `${title}: times bare Bun's CPU`, measured: ratio("bannock", "bare"), atMost: 1.25 },
      {
        what: `${title}: times less CPU than Socket.IO`,
        measured: ratio("socket-io", "bannock"),
        atLeast: 6,
      },
    );
  }

  const memory = await interleave(contestants, rounds, idleMemory);
  const part = (key: "total" | "added"): Record<NameType, number>[] =>
    memory.map(
      (round) =>
        Object.fromEntries(contestants.map((name) => [name, round[name][key]])) as Record<NameType, number>,
    );
  const ratio = add("10,000 idle sockets: resident MiB", part("total"));
  add("of which the sockets added", part("added"));
  targets.push({
    what: "10,000 idle sockets: times bare Bun's memory",
    measured: ratio("bannock", "bare"),
    atMost: 2,
  });
  printTable(`Sockets (fan-out is to ${SUBSCRIBERS})`, ["Work", ...contestants], rows);
  return targets;
}
