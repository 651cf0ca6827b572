import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "../harness/rounds";
import { pinned, type ServerType } from "../harness/server";
import type { CallType } from "./workloads";

export type LoadResultType = { requests: number; perSecond: number; cpuPerRequest: number; failures: number };

const CONNECTIONS = 64;
const WARM_UP_REQUESTS = 150_000;

function wireText({ method, path, headers, body }: CallType): string {
  const fields = {
    host: "127.0.0.1",
    ...headers,
    ...(body && { "content-length": Buffer.byteLength(body) }),
  };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  return `${method} ${path} HTTP/1.1\r\n${lines.join("")}\r\n${body ?? ""}`;
}

/** A callback for each request slows `wrk` down enough to hide the fastest servers' differences. */
function sending(calls: readonly CallType[]): string {
  const texts = calls.map((call) => JSON.stringify(wireText(call)));
  if (texts.length === 1) return `function wrk.format() return ${texts[0]} end`;
  return `local calls = { ${texts.join(",\n")} }
local at = 0
function request() at = at % #calls + 1; return calls[at] end`;
}

function luaScript(calls: readonly CallType[]): string {
  return `${sending(calls)}
function done(summary)
  local e = summary.errors
  io.write(string.format("\\n[%d, %d, %d]", summary.requests, summary.duration, e.connect + e.read + e.write + e.status + e.timeout))
end`;
}

/** Sends `calls` in a circle over loopback, for whole `seconds`. */
export async function load(
  server: ServerType,
  calls: readonly CallType[],
  seconds: number,
): Promise<LoadResultType> {
  if (!Bun.which("wrk")) throw new Error("This benchmark needs wrk. On Debian: apt install wrk");
  await using cleanup = new AsyncDisposableStack();
  const folder = cleanup.adopt(await mkdtemp(join(tmpdir(), "wrk-")), (made) =>
    rm(made, { recursive: true }),
  );
  const script = join(folder, "calls.lua");
  await Bun.write(script, luaScript(calls));

  const before = await server.ask("usage");
  const output =
    await Bun.$`${pinned("load", ["wrk", "-t1", `-c${CONNECTIONS}`, `-d${seconds}s`, "-s", script, server.origin])}`.text();
  const after = await server.ask("usage");
  const [requests, microseconds, failures] = JSON.parse(output.slice(output.lastIndexOf("\n")));
  return {
    requests,
    failures,
    perSecond: (requests * 1e6) / microseconds,
    cpuPerRequest: (after.cpuMicroseconds - before.cpuMicroseconds) / requests,
  };
}

export async function loadWithoutFailure(
  name: string,
  server: ServerType,
  calls: readonly CallType[],
  seconds: number,
): Promise<LoadResultType> {
  const result = await load(server, calls, seconds);
  if (result.failures > 0) {
    throw new Error(`${name} failed ${result.failures} requests to ${calls[0]?.path}.`);
  }
  return result;
}

export function findMedian<Name extends string>(
  rounds: Record<Name, LoadResultType>[],
  name: Name,
  key: keyof LoadResultType,
): number {
  return median(rounds.map((round) => round[name][key]));
}

/** Ratios are taken within each round, where the machine was in one state. */
export function compareSpeed<Name extends string>(
  rounds: Record<Name, LoadResultType>[],
  name: Name,
  base: Name,
): number {
  return median(rounds.map((round) => round[name].perSecond / round[base].perSecond));
}

/**
 * The compiler's last tier starts after about 100,000 calls, and shares the server's core. So a warm-up counts
 * requests: in a fixed time, a slow minute would leave the server with the most code still compiling. The servers
 * take turns, so that none has idled much longer than the others when measuring begins.
 */
export async function warmUp(
  servers: readonly ServerType[],
  calls: readonly CallType[],
  mostSeconds: number,
): Promise<void> {
  const served = new Map(servers.map((server) => [server, 0]));
  for (let second = 0; second < mostSeconds; second++) {
    for (const [server, count] of served) {
      if (count < WARM_UP_REQUESTS) served.set(server, count + (await load(server, calls, 1)).requests);
    }
  }
}
