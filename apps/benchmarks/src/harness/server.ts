import { cpus } from "node:os";
import { resolve } from "node:path";
import type { QuestionType, UsageType } from "./child";

export const appFolder: string = resolve(import.meta.dir, "../..");

export type ServerType = AsyncDisposable & {
  origin: string;
  ask(question: QuestionType): Promise<UsageType>;
};

export const canPin: boolean = Bun.which("taskset") !== null && navigator.hardwareConcurrency > 1;

/** Servers run on the first core and load generators on the second. */
export function pinned(role: "server" | "load", command: string[]): string[] {
  return canPin ? ["taskset", "-c", role === "server" ? "0" : "1", ...command] : command;
}

/** Starts a script that calls `announce`, in production mode. */
export async function startServer(script: string, env: Record<string, string> = {}): Promise<ServerType> {
  let answer = Promise.withResolvers<unknown>();
  const child = Bun.spawn(pinned("server", [process.execPath, script]), {
    cwd: appFolder,
    env: { ...process.env, ...env, NODE_ENV: "production", APP_ENV: "production" },
    stdio: ["ignore", "inherit", "inherit"],
    ipc: (message) => answer.resolve(message),
  });
  const nextAnswer = (): Promise<unknown> => {
    answer = Promise.withResolvers();
    return Promise.race([
      answer.promise,
      child.exited.then((code) => new Error(`${script} exited with ${code}`)),
    ]).then((message) => (message instanceof Error ? Promise.reject(message) : message));
  };
  return {
    origin: `http://127.0.0.1:${await nextAnswer()}`,
    ask(question) {
      child.send(question);
      return nextAnswer() as Promise<UsageType>;
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await child.exited;
    },
  };
}

/** Starts `<folder>/<name>.ts` for each name. `owner` stops them. */
export async function startServers<Name extends string>(
  folder: string,
  names: readonly Name[],
  owner: AsyncDisposableStack,
  env: Record<string, string> = {},
): Promise<Record<Name, ServerType>> {
  const servers = {} as Record<Name, ServerType>;
  for (const name of names) servers[name] = owner.use(await startServer(`${folder}/${name}.ts`, env));
  return servers;
}

/** Keeps this process on the load generator's core, for as long as it makes the load itself. */
export function onLoadCore(): Disposable {
  const allow = (cores: string): void => {
    if (canPin) Bun.spawnSync(["taskset", "--all-tasks", "--pid", "--cpu-list", cores, String(process.pid)]);
  };
  allow("1");
  return { [Symbol.dispose]: () => allow(`0-${cpus().length - 1}`) };
}
