import { chownSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eventually, freePort } from "../run.js";
import { afterRun } from "../scratch.js";

export type PrivateServerType = {
  url: string;
  /** Resolves once the process has gone. Its data stays. */
  stop(): Promise<void>;
  /** Starts it again, on the same port and data. Resolves once it answers. */
  start(): Promise<void>;
};

export type RecipeType = {
  url(port: number): string;
  /** A command that makes the data folder, run once. */
  initialise?(folder: string): Promise<string[]>;
  command(folder: string, port: number): string[];
  stopSignal: "INT" | "TERM" | "KILL";
  /** What the server logs once it accepts connections. */
  readyLine: RegExp;
};

// PostgreSQL and MariaDB refuse to run as root.
const NOBODY = 65534;
const owner = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

// The server's parent. A line on its input stops the server. The input ends without one only when
// the test process has died, even by SIGKILL, and then nobody else is left to remove the folder.
const SUPERVISOR = `
signal=$1 folder=$2; shift 2
trap '' INT HUP
exec 3<&0
"$@" >>"$folder/log" 2>&1 </dev/null &
server=$!
(read -r _ <&3 || touch "$folder/orphaned"; kill -s "$signal" $server) &
wait $server
if [ -e "$folder/orphaned" ]; then rm -rf "$folder"; fi
`;

async function initialise(command: string[], folder: string): Promise<void> {
  const child = Bun.spawn(command, { ...owner, cwd: folder, stdout: "ignore", stderr: "pipe" });
  const complaint = await new Response(child.stderr).text();
  if ((await child.exited) !== 0) throw new Error(`${command[0]} failed:\n${complaint}`);
}

/** Starts a server on a free loopback port, with a temporary folder. Both go when the test run ends. */
export async function startPrivateServer(recipe: RecipeType): Promise<PrivateServerType> {
  const folder = mkdtempSync(join(tmpdir(), "bannock-server-"));
  const log = join(folder, "log");
  let supervisor: Bun.Subprocess<"pipe", "ignore", "ignore"> | undefined;

  async function stop(): Promise<void> {
    const stopping = supervisor;
    supervisor = undefined;
    if (!stopping || stopping.exitCode !== null) return;
    stopping.stdin.write("stop\n");
    await stopping.stdin.end();
    await stopping.exited;
  }

  async function start(): Promise<void> {
    if (supervisor) return;
    await Bun.write(log, "");
    if (owner) chownSync(log, owner.uid, owner.gid);
    const command = recipe.command(folder, port);
    const started = Bun.spawn(["sh", "-c", SUPERVISOR, "sh", recipe.stopSignal, folder, ...command], {
      ...owner,
      cwd: folder,
      stdio: ["pipe", "ignore", "ignore"],
    });
    supervisor = started;
    await eventually(() => {
      const logged = readFileSync(log, "utf8");
      if (started.exitCode !== null) throw new Error(`${command[0]} did not start:\n${logged}`);
      return recipe.readyLine.test(logged);
    }, `${command[0]} to start`);
  }

  afterRun(async () => {
    await stop();
    rmSync(folder, { recursive: true, force: true });
  });
  if (owner) chownSync(folder, owner.uid, owner.gid);
  if (recipe.initialise) await initialise(await recipe.initialise(folder), folder);
  // Chosen late, so that little time is left for another process to take it.
  const port = freePort();
  await start();
  return { url: recipe.url(port), stop, start };
}
