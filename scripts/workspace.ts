import { resolve } from "node:path";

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

/** Runs a script of one of the apps in this process's place: same terminal, same signals, same exit code. */
export async function runApp(app: string, script: string): Promise<never> {
  // Bun takes its decorator flags from the working folder.
  const child = Bun.spawn([process.execPath, script, ...Bun.argv.slice(2)], {
    cwd: resolve(root, "apps", app),
    stdio: ["inherit", "inherit", "inherit"],
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  process.exit(await child.exited);
}
