// The process that `dev` and `start` spawn. Its one argument is its settings, as JSON.
import type { AppOptionsType } from "@bannock/app";
import { paint, print } from "../frame/output.js";
import { reportError } from "../frame/report-error.js";
import { UsageError } from "../frame/usage-error.js";
import { generate } from "../generate/generate.js";
import { loadApp } from "../load-app.js";
import { migrateAll, migrateWritten } from "./migrate.js";
import { needsRestart } from "./needs-restart.js";
import type { ServeSettingsType } from "./settings.js";

/** Puts a failure to listen in the terms of someone who ran a command. */
function explained(error: Error & { syscall?: string }, file: string, host: string | undefined): Error {
  const isUnknownHost = error.syscall === "getaddrinfo" && error.message.endsWith(` ${host}`);
  if (error.syscall === "listen" || isUnknownHost) {
    return new UsageError(
      `Cannot listen (${error.message}). --host must be an address of this machine, such as 127.0.0.1, and --port one that you may open.`,
    );
  }
  if (!error.message.includes("is already listening")) return error;
  return new UsageError(`${file} calls listen itself. Remove that call: this command makes it.`);
}

function answerAboutChanges(options: AppOptionsType, env: string): void {
  const hasPage = typeof options.static === "object" && options.static.entry !== undefined;
  const bundlesOnce = hasPage && env !== "development" && env !== "local";
  process.on("message", (paths: string[]) => {
    process.send?.(needsRestart(paths, options, bundlesOnce) ? "stale" : "fresh");
  });
  process.send?.("ready");
  process.channel?.unref();
}

async function serve({ mode, app: file, port, host, migrate, out }: ServeSettingsType): Promise<void> {
  const { app, options } = await loadApp(file);
  // In development these failures leave the app up, since the cure may change no file and so restart nothing.
  if (migrate && mode === "development") await migrateWritten(options).catch(reportError);
  if (migrate && mode === "production") await migrateAll(options);
  if (out) await generate({ app: file, out }).catch(reportError);
  const { url } = await app.listen({ port, hostname: host }).catch((error) => {
    throw explained(error, file, host);
  });
  if (mode === "development") answerAboutChanges(options, app.env);
  print(`${paint("green", "Listening")} on ${paint("cyan", url.origin)} (${app.env})`);
}

process.on("disconnect", () => process.kill(process.pid, "SIGTERM"));
// An app with a signal handler of its own ends by running out of work.
process.channel?.unref();

serve(JSON.parse(process.argv[2] ?? "")).catch((error) => {
  reportError(error);
  process.exit(1);
});
