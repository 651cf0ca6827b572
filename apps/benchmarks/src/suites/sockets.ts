import { printTable, type TargetType } from "../harness/report";
import { interleave, limitRounds, median, type SettingsType } from "../harness/rounds";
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
  for (const end = performance.now() + seconds * 1000; performance.now() < end; ) {
    deliveries += await crowd.publish(burst);
  }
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

type RoundsType = Record<NameType, number>[];

function compare(rounds: RoundsType, name: NameType, base: NameType): number {
  return median(rounds.map((round) => round[name] / round[base]));
}

function writeRow(title: string, rounds: RoundsType): (string | number)[] {
  return [title, ...contestants.map((name) => median(rounds.map((round) => round[name])))];
}

export async function socketsSuite({ rounds, seconds }: SettingsType): Promise<TargetType[]> {
  await using owner = new AsyncDisposableStack();
  owner.use(onLoadCore());
  const servers = await startServers(FOLDER, contestants, owner);
  const fanOut = (burst: number): Promise<RoundsType> =>
    interleave(contestants, rounds, (name) => cpuPerDelivery(name, servers[name], burst, seconds));
  const singly = await fanOut(1);
  const inBursts = await fanOut(20);
  const memory = await interleave(contestants, limitRounds(rounds), idleMemory, 0);
  const pickMemory = (key: "total" | "added"): RoundsType =>
    memory.map(
      (round) =>
        Object.fromEntries(contestants.map((name) => [name, round[name][key]])) as RoundsType[number],
    );

  printTable(
    `Sockets, in a room of ${SUBSCRIBERS}`,
    ["Sockets", "Bare Bun", "Bannock", "Socket.IO"],
    [
      writeRow("CPU for a delivery, 20 at a time, µs", inBursts),
      writeRow("CPU for a delivery, one at a time, µs", singly),
      writeRow("Memory with 10,000 idle sockets, MiB", pickMemory("total")),
      writeRow("The sockets' share of that, MiB", pickMemory("added")),
    ],
  );
  return [
    {
      what: "fan-out, one at a time: times bare Bun's CPU",
      measured: compare(singly, "bannock", "bare"),
      atMost: 1.25,
    },
    {
      what: "fan-out, 20 at a time: times bare Bun's CPU",
      measured: compare(inBursts, "bannock", "bare"),
      atMost: 1.25,
    },
    {
      what: "fan-out, 20 at a time: times less CPU than Socket.IO",
      measured: compare(inBursts, "socket-io", "bannock"),
      atLeast: 6,
    },
    {
      what: "10,000 idle sockets: times bare Bun's memory",
      measured: compare(pickMemory("total"), "bannock", "bare"),
      atMost: 2,
    },
  ];
}
