import { addEnvFiles } from "../env/env-files.js";
import { readRealVariables } from "../env/real-variables.js";
import type { ServeSettingsType } from "./settings.js";

/** Gives a function that starts the app in a process of its own, with the `.env` files as they are then. */
export function serverSpawner(
  settings: ServeSettingsType,
): (onMessage?: (message: unknown) => void) => Bun.Subprocess {
  const server = Bun.resolveSync("./server.js", import.meta.dir);
  const command = [process.execPath, "--no-env-file", server, JSON.stringify(settings)];
  // It has the app's `static.entry` take each edit while it runs.
  const BANNOCK_HOT_PAGE = settings.mode === "development" ? "1" : undefined;
  const real = { ...readRealVariables(), NODE_ENV: settings.mode, BANNOCK_HOT_PAGE };
  // The channel closes when this process dies, however it dies, and the server then stops.
  return (ipc = () => {}) =>
    Bun.spawn(command, { env: addEnvFiles(real), stdio: ["ignore", "inherit", "inherit"], ipc });
}

/** Aborts when the user or the system asks this process to end. */
export function stopRequest(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => controller.abort());
  return controller.signal;
}
