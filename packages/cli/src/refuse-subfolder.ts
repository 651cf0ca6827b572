import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { UsageError } from "./frame/usage-error.js";

/** Stops a command that was run below its project's folder, where it would miss `path` or make a second one. */
export function refuseSubfolder(path: string): void {
  if (existsSync(path)) return;
  let project = process.cwd();
  while (!existsSync(join(project, "package.json"))) {
    if (project === dirname(project)) return;
    project = dirname(project);
  }
  if (existsSync(join(project, path))) {
    throw new UsageError(`${path} is not here but in ${project}. Run this command in that folder.`);
  }
}
