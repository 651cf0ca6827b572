import { dirname, resolve } from "node:path";
import type { GenerateOptionsType } from "./generate.js";
import { isOutput } from "./output-folder.js";
import { watchSources } from "./watch-sources.js";

/** Generates in a new process, which imports the app afresh and prints its own report. Gives its success. */
async function generateAfresh({ app, out }: GenerateOptionsType, signal?: AbortSignal): Promise<boolean> {
  const bin = Bun.resolveSync("../bin.js", import.meta.dir);
  const child = Bun.spawn([process.execPath, bin, "generate", `--app=${app}`, `--out=${out}`], {
    stdio: ["ignore", "inherit", "inherit"],
    signal,
  });
  return (await child.exited) === 0;
}

/** Generates now and after each change, a failed run included, until `signal` aborts. */
export async function generateOnChange(options: GenerateOptionsType, signal: AbortSignal): Promise<void> {
  let changed = Promise.withResolvers<void>();
  const wake = (): void => changed.resolve();
  signal.addEventListener("abort", wake);
  watchSources([process.cwd(), dirname(resolve(options.app))], isOutput(options.out), wake, signal);
  while (!signal.aborted) {
    await generateAfresh(options, signal);
    await changed.promise;
    changed = Promise.withResolvers();
  }
}
