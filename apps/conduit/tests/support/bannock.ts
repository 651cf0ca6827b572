import { join } from "node:path";
import { run } from "../../../../scripts/testing/run";
import { repositoryRoot } from "../../../../scripts/testing/scratch";
import { appFolder } from "./conduit";

/** Runs the `bannock` command in the app's folder. */
export function bannock(...words: string[]) {
  return run([process.execPath, join(repositoryRoot, "packages/cli/src/bin.ts"), ...words], {
    cwd: appFolder,
  });
}
