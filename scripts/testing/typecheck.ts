import { join } from "node:path";
import { run } from "./run.js";
import { projectFolder, repositoryRoot } from "./scratch.js";

/** Runs `tsc` on the project in `folder`, and gives its complaints by file name. */
export async function typecheckFolder(folder: string): Promise<Record<string, string>> {
  const tsc = join(repositoryRoot, "node_modules/.bin/tsc");
  const { exitCode, output } = await run([tsc, "-p", ".", "--pretty", "false"], { cwd: folder });
  const complaints: Record<string, string> = {};
  for (const complaint of output.split(/^(?=\S)/m).filter((text) => text.trim())) {
    const file = /^(.+?)\(\d+,\d+\): /.exec(complaint)?.[1] ?? "tsc";
    complaints[file] = (complaints[file] ?? "") + complaint;
  }
  if (exitCode !== 0 && output.trim() === "") complaints.tsc = `exit code ${exitCode}`;
  return complaints;
}

/** Compiles `files` together as a user's strict project. `{}` means that all of them compile. */
export async function typecheck(files: Record<string, string>): Promise<Record<string, string>> {
  return typecheckFolder(await projectFolder(files));
}
