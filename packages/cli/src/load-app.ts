import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { AppOptionsType, IApp, MountedRouteType } from "@bannock/app";
import { explainImportCircle } from "@bannock/container/internal";
import { Exception } from "@bannock/exception";
import { causeOf } from "./cause-of.js";
import { UsageError } from "./frame/usage-error.js";
import { refuseSubfolder } from "./refuse-subfolder.js";

export const appArgument = {
  type: "string",
  valueHint: "file",
  default: "src/app.ts",
  description: "The module whose default export is the app",
} as const;

export type LoadedAppType = { app: IApp; options: AppOptionsType; routes: MountedRouteType[] };

/** Deep enough to reach the user's line from within a schema's parser. */
const STACK_FRAMES = 100;

/** Imports an app's module, and the controllers that it names. It opens nothing. */
export async function loadApp(path: string): Promise<LoadedAppType> {
  refuseSubfolder(path);
  const file = resolve(path);
  if (!existsSync(file)) {
    throw new UsageError(`There is no ${path}. Name the module whose default export is the app with --app.`);
  }
  const throwLoadFailure = (cause: unknown): never => {
    throw new Exception(`${path} could not be loaded: ${causeOf(explainImportCircle(cause))}`, {
      code: "E_APP_IMPORT",
      cause,
      expose: false,
    });
  };
  using restore = new DisposableStack();
  restore.adopt(Error.stackTraceLimit, (limit) => {
    Error.stackTraceLimit = limit;
  });
  Error.stackTraceLimit = STACK_FRAMES;
  const { default: app } = await import(file).catch(throwLoadFailure);
  if (typeof app?.getRoutes !== "function" || typeof app.listen !== "function") {
    throw new UsageError(
      `The default export of ${path} is not an app. End it with: export default createApp({ … });`,
    );
  }
  return { app, options: app.options, routes: await app.getRoutes().catch(throwLoadFailure) };
}

/** What the app prints while it loads goes to stderr, so that the output can be piped. */
export async function loadAppQuietly(file: string): Promise<LoadedAppType> {
  const { log, info, debug, error } = console;
  Object.assign(console, { log: error, info: error, debug: error });
  return loadApp(file).finally(() => Object.assign(console, { log, info, debug }));
}
