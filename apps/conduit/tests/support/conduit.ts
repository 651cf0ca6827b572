import { join } from "node:path";
import { eventually } from "../../../../scripts/testing/run";
import { afterRun } from "../../../../scripts/testing/scratch";
import { freshDatabase } from "../../../../scripts/testing/services";
import { type ApiType, apiAt } from "./api";

export const appFolder = join(import.meta.dir, "../..");

export type ConduitType = ApiType & {
  databaseUrl: string;
  /** Sends SIGTERM, and gives the exit code. */
  stop(): Promise<number>;
  [Symbol.asyncDispose](): Promise<void>;
};

/** Runs the app as `bun start` does, in a process of its own on a free loopback port. */
export async function startConduit(env: Record<string, string> = {}, cwd = appFolder): Promise<ConduitType> {
  const databaseUrl = env.DATABASE_URL ?? (await freshDatabase("sqlite"));
  const child = Bun.spawn([process.execPath, join(appFolder, "src/main.ts")], {
    cwd,
    env: {
      PORT: "0",
      BIND_ADDRESS: "127.0.0.1",
      APP_SECRET: "a secret that only these tests use",
      ...env,
      DATABASE_URL: databaseUrl,
    },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const stop = () => {
    child.kill("SIGTERM");
    return child.exited;
  };
  afterRun(async () => void (await stop()));

  const printed: string[] = [];
  const output = () => printed.join("");
  for (const stream of [child.stdout, child.stderr]) {
    stream
      .pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write: (text) => void printed.push(text) }));
  }
  const url = await eventually(() => {
    if (child.exitCode !== null) throw new Error(`Conduit did not start:\n${output()}`);
    return /running at (\S+)\/\n/.exec(output())?.[1];
  }, "Conduit to start");
  return {
    ...apiAt(url),
    databaseUrl,
    stop,
    [Symbol.asyncDispose]: async () => void (await stop()),
  };
}
