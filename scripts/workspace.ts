import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";

export const root: string = resolve(import.meta.dir, "..");

/** Installs the locked dependencies, which takes a moment when they are already there. */
export function install(...flags: string[]): void {
  const { exitCode, stderr } = Bun.spawnSync([process.execPath, "install", "--frozen-lockfile", ...flags], {
    cwd: root,
  });
  if (exitCode === 0) return;
  console.error(`The dependencies could not be installed:\n${stderr}`);
  process.exit(1);
}

const LAUNCHER_CHECK_MS = 250;

/** Empty if the process has gone, or the system has no `/proc`. */
function processFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

/** The shells and the npx between npm and this script: the ancestors whose command line names it. */
function launchers(pid = process.ppid): number[] {
  if (!processFile(pid, "cmdline").includes(`scripts/${basename(Bun.main)}`)) return [];
  return [pid, ...launchers(Number(/^PPid:\s*(\d+)/m.exec(processFile(pid, "status"))?.[1]))];
}

/** npm passes a signal to its shell, and Debian's dies without passing it on. The server would keep its port. */
function whenLauncherDies(stop: () => void): void {
  if (!process.env.npm_lifecycle_event) return;
  const watched = launchers();
  const timer = setInterval(() => {
    if (watched.every((pid) => processFile(pid, "cmdline"))) return;
    clearInterval(timer);
    stop();
  }, LAUNCHER_CHECK_MS);
}

/** Runs a script of one of the apps in this process's place: same terminal, same signals, same exit code. */
export async function runApp(app: string, script: string): Promise<never> {
  // Bun takes its decorator flags from the working folder.
  const child = Bun.spawn([process.execPath, script, ...Bun.argv.slice(2)], {
    cwd: resolve(root, "apps", app),
    env: process.env,
    stdio: ["inherit", "inherit", "inherit"],
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  whenLauncherDies(() => child.kill("SIGTERM"));
  process.exit(await child.exited);
}
