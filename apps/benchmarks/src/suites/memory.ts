import type { UsageType } from "../harness/child";
import { printTable, type TargetType } from "../harness/report";
import { startServer } from "../harness/server";
import { type CallType, workloads } from "../http/workloads";
import { load } from "../http/wrk";
import { labels } from "./http";

const WARM_UP_REQUESTS = 300_000;
const REQUESTS = 1_000_000;
const MIB = 1024 * 1024;
const COLUMNS = ["Resident, MiB", "Live heap, MiB"];

/** Every workload in equal shares, with refusals, unknown paths and ever different language headers among them. */
function mixedCalls(): CallType[] {
  const { ping, query, body, guarded } = workloads;
  const plain = [ping, query, body].flatMap(({ calls }) => calls.map(({ call }) => call));
  const refused = [query, body, guarded].flatMap(({ refusals }) => refusals.map(({ call }) => call));
  return guarded.calls.flatMap(({ call }, index) => [
    ...plain,
    call,
    refused[index % refused.length] as CallType,
    ...[1, 2].map((copy) => ({
      method: "GET",
      path: `/none/${index}`,
      headers: { "accept-language": `fr-x-${copy}${index}` },
    })),
  ]);
}

async function printIdleMemory(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const name of ["bare", "bannock", "elysia", "hono", "nest"] as const) {
    await using server = await startServer(`src/http/servers/${name}.ts`);
    const { rssBytes, heapBytes } = await server.ask("settled usage");
    rows.push([name === "bannock" ? "Bannock" : labels[name], rssBytes / MIB, heapBytes / MIB]);
  }
  printTable("Memory of each HTTP server, after collection", ["Idle server", ...COLUMNS], rows);
}

export async function memorySuite(): Promise<TargetType[]> {
  await printIdleMemory();
  await using server = await startServer("src/http/servers/bannock.ts");
  const calls = mixedCalls();
  const samples: (UsageType & { sent: number })[] = [];
  let sent = 0;
  for (let part = 0; part <= 4; part++) {
    const goal = part === 0 ? WARM_UP_REQUESTS : (samples[0]?.sent ?? 0) + (REQUESTS * part) / 4;
    while (sent < goal) {
      const { requests } = await load(server, calls, 1);
      if (requests === 0) throw new Error("The server stopped answering.");
      sent += requests;
    }
    samples.push({ sent, ...(await server.ask("settled usage")) });
  }
  const rows = samples.map(({ sent, rssBytes, heapBytes }) => [sent, rssBytes / MIB, heapBytes / MIB]);
  printTable("Memory under mixed requests, after collection", ["Requests served", ...COLUMNS], rows);
  const growth = (samples.at(-1)?.rssBytes as number) / (samples[0]?.rssBytes as number);
  return [
    { what: "memory after a million requests: times that after warm-up", measured: growth, atMost: 1.1 },
  ];
}
