import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { AppOptionsType, IApp, MountedRouteType } from "@bannock/app";
import { Exception } from "@bannock/exception";
import { UsageError } from "./frame/usage-error.js";

export const appArgument = {
  type: "string",
  valueHint: "file",
  default: "src/app.ts",
  description: "The module whose default export is the app",
} as const;

export type LoadedAppType = { app: IApp; options: AppOptionsType; routes: MountedRouteType[] };

type PositionType = { file: string; line: number };

/** The message and the place, without the frames of Bun and of libraries. */
function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(causeOf).join("\n");
  const { name, message, stack, position } = Object(error) as Partial<
    Error & { position: PositionType | null }
  >;
  if (message === undefined) return Bun.inspect(error);
  const frames = [...(stack ?? "").matchAll(/^\s+at (?:.* \()?(.+?:\d+):\d+\)?$/gm)].map((frame) => frame[1]);
  const own = frames.find((frame) => frame?.startsWith(process.cwd()) && !frame.includes("node_modules"));
  const place = position ? `${position.file}:${position.line}` : own;
  const kind = error instanceof Exception || name === "Error" || name?.endsWith("Message") ? "" : `${name}: `;
  return `${kind}${message}${place ? `\n  at ${place.replace(`${process.cwd()}/`, "")}` : ""}`;
}

/** Imports an app's module, and the controllers that it names. It opens nothing. */
export async function loadApp(path: string): Promise<LoadedAppType> {
  const file = resolve(path);
  if (!existsSync(file)) {
    throw new UsageError(`There is no ${path}. Name the module whose default export is the app with --app.`);
  }
  const failed = (cause: unknown): never => {
    throw new Exception(`${path} could not be loaded: ${causeOf(cause)}`, {
      code: "E_APP_IMPORT",
      cause,
      expose: false,
    });
  };
  const { default: app } = await import(file).catch(failed);
  if (typeof app?.getRoutes !== "function" || typeof app.listen !== "function") {
    throw new UsageError(
      `The default export of ${path} is not an app. End it with: export default createApp({ … });`,
    );
  }
  return { app, options: app.options, routes: await app.getRoutes().catch(failed) };
}
