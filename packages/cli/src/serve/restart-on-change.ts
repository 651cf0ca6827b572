import { dirname, resolve } from "node:path";
import { paint, print } from "../frame/output.js";
import { reportError } from "../frame/report-error.js";
import { isOutput } from "../generate/output-folder.js";
import { watchSources } from "../generate/watch-sources.js";
import type { ServeSettingsType } from "./settings.js";
import { serverSpawner } from "./spawn-server.js";

/** A handler stuck in a loop must not hold up the edit that mends it. */
const GRACE_MS = 3000;

/** Folders that the app and its tools write to. Watching them would restart it for ever. */
const WRITTEN_FOLDERS = ["data", "dist", "coverage"];

async function stop(server: Bun.Subprocess): Promise<void> {
  server.kill("SIGTERM");
  const timer = setTimeout(() => server.kill("SIGKILL"), GRACE_MS);
  await server.exited;
  clearTimeout(timer);
}

/** Serves the app, and again after each change, a failed start included, until `stopping` aborts. */
export async function restartOnChange(settings: ServeSettingsType, stopping: AbortSignal): Promise<void> {
  const spawnServer = serverSpawner(settings);
  const written = WRITTEN_FOLDERS.map((folder) => resolve(folder));
  const isGenerated = settings.out ? isOutput(settings.out) : undefined;
  const isIgnored = (path: string): boolean =>
    isGenerated?.(path) || written.some((folder) => `${path}/`.startsWith(`${folder}/`));
  let changed = Promise.withResolvers<void>();
  const wake = (): void => changed.resolve();
  stopping.addEventListener("abort", wake);
  watchSources([process.cwd(), dirname(resolve(settings.app))], isIgnored, wake, stopping);
  while (!stopping.aborted) {
    changed = Promise.withResolvers();
    const server = await Promise.try(spawnServer).catch(reportError);
    const hasEnded = !server || (await Promise.race([server.exited.then(() => true), changed.promise]));
    if (hasEnded && !stopping.aborted)
      print(paint("yellow", "The app has stopped. Save a file to try again."));
    await changed.promise;
    if (!stopping.aborted) print(paint("dim", "\nA file changed. Restarting..."));
    if (server) await stop(server);
  }
}
