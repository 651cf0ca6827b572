import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import type { ServeSettingsType } from "./settings.js";

const ENV_FILES = ["", ".development", ".production", ".test"].flatMap((mode) => [
  `.env${mode}`,
  `.env${mode}.local`,
]);

/**
 * This process's variables, less those that Bun read from `.env` files. The server reads the files itself,
 * so it sees edits, and the files of its own mode.
 */
function inheritedVariables(): Record<string, string | undefined> {
  const files = ENV_FILES.filter(existsSync).map((file) => parseEnv(readFileSync(file, "utf8")));
  const isFromFile = (name: string, value: string | undefined): boolean =>
    files.some((file) => name in file && (file[name] === value || expand(file[name] ?? "") === value));
  return Object.fromEntries(Object.entries(process.env).filter(([name, value]) => !isFromFile(name, value)));
}

/** Bun expands `$NAME` in a value, and `parseEnv` does not. */
function expand(text: string): string {
  return text.replace(/\$\{(\w+)\}|\$(\w+)/g, (_, braced, bare) => process.env[braced ?? bare] ?? "");
}

/** Gives a function that starts the app in a process of its own, each time afresh. */
export function serverSpawner(settings: ServeSettingsType): () => Bun.Subprocess {
  const command = [
    process.execPath,
    Bun.resolveSync("./server.js", import.meta.dir),
    JSON.stringify(settings),
  ];
  const env = { ...inheritedVariables(), NODE_ENV: settings.mode };
  // The channel carries nothing. It closes when this process dies, however it dies, and the server then stops.
  return () => Bun.spawn(command, { env, stdio: ["ignore", "inherit", "inherit"], ipc() {} });
}

/** Aborts when the user or the system asks this process to end. */
export function stopRequest(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => controller.abort());
  return controller.signal;
}
