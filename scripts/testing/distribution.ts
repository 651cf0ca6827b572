import { expect } from "bun:test";
import { join } from "node:path";
import manifest from "../../package.json";
import { run } from "./run.js";
import { afterRun, outsideFolder, repositoryRoot } from "./scratch.js";

export const browserEntries: string[] = [
  "client",
  "exception",
  "permission",
  "react",
  "translation",
  "translation/icu",
].map((name) => `bannock/${name}`);

/** The peers that some entry imports. Those that only an option loads are left out: all must work without them. */
export const entryPeers: Record<string, string> = Object.fromEntries(
  Object.entries(manifest.peerDependencies).filter(([name]) => !/^@(opentelemetry|scalar)\//.test(name)),
);

/** A user's shell: none of the test run's settings. */
export const plainEnvironment: Record<string, undefined> = Object.fromEntries(
  ["NODE_ENV", "APP_ENV", "APP_SECRET", "DATABASE_URL", "REDIS_URL", "PORT", "FORCE_COLOR"].map((name) => [
    name,
    undefined,
  ]),
);

/** Runs a command that must succeed, and gives what it printed. */
export async function succeed(cwd: string, ...command: string[]): Promise<string> {
  const { exitCode, stdout, output } = await run(command, { cwd, env: plainEnvironment });
  expect(exitCode, `${command.join(" ")}\n${output}`).toBe(0);
  return stdout;
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** The URL of a repository that holds the working tree as it is now, less what git ignores. */
export const gitUrl: () => Promise<string> = once(async () => {
  const folder = await outsideFolder();
  const settings = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  const git = ["git", ...settings.flatMap((setting) => ["-c", setting]), `--git-dir=${folder}/.git`];
  await succeed(folder, "git", "init");
  await succeed(repositoryRoot, ...git, "--work-tree=.", "add", "--all");
  await succeed(repositoryRoot, ...git, "--work-tree=.", "commit", "--no-verify", "--message=The kit");
  return `git+file://${folder}`;
});

/** A new clone of that repository, with nothing installed. */
export async function freshClone(): Promise<string> {
  const folder = await outsideFolder();
  await succeed(folder, "git", "clone", (await gitUrl()).replace("git+", ""), ".");
  return folder;
}

/** The path of what `bun run pack` builds. */
export const releaseTarball: () => Promise<string> = once(async () => {
  return (await succeed(repositoryRoot, process.execPath, "scripts/pack.ts", await outsideFolder())).trim();
});

/** Every look-up of an inner package by an install in a folder from `watchedFolder`. */
export const lookUps: string[] = [];

const emptyRegistry = once(() => {
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch(request) {
      lookUps.push(request.url);
      return new Response(null, { status: 404 });
    },
  });
  afterRun(() => server.stop(true));
  return server.url;
});

/** Makes installs in `folder` ask a loopback registry, and no other, for `@bannock/*`. */
export async function watchedFolder(folder: string): Promise<string> {
  await Bun.write(join(folder, ".npmrc"), `@bannock:registry=${emptyRegistry()}\n`);
  return folder;
}
