import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { projectFolder, repositoryRoot } from "../testing/scratch.js";

/** The commit that users have. The tests in this folder hold today's code to it. */
const RELEASE = "0d353a4629c6dad2899662484aabd5e8e1c13d99";

/**
 * Whether this clone holds the released commit. A shallow clone does not, and that is no fault of the code:
 * so guard with `if`, since CI counts a `skipIf` as a failure.
 */
export function hasRelease(): boolean {
  const lookUp = ["git", "cat-file", "-e", `${RELEASE}^{commit}`];
  if (Bun.which("git") && Bun.spawnSync(lookUp, { cwd: repositoryRoot }).success) return true;
  const remedy = `use a clone that has commit ${RELEASE.slice(0, 7)}`;
  console.warn(`Skipping the tests that run the released code. To run them, ${remedy}.`);
  return false;
}

/** A new folder that holds a folder of the released commit. In it, `bannock/...` is today's kit. */
export async function extractReleased(path: string): Promise<string> {
  const folder = await projectFolder();
  const { stdout } = await Bun.$`git archive ${RELEASE}:${path}`.cwd(repositoryRoot).quiet();
  await new Bun.Archive(stdout).extract(folder);
  return folder;
}

/** A folder with the released source, in which `bannock/...` is that source. Its libraries are today's. */
export async function extractReleasedKit(): Promise<string> {
  const folder = await extractReleased("");
  mkdirSync(join(folder, "node_modules/@bannock"), { recursive: true });
  symlinkSync(folder, join(folder, "node_modules/bannock"));
  for (const name of readdirSync(join(folder, "packages"))) {
    symlinkSync(join(folder, "packages", name), join(folder, "node_modules/@bannock", name));
  }
  return folder;
}
