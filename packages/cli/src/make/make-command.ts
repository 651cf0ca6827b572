import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { IApp } from "@bannock/app";
import { type AnyCommandType, defineCommand } from "../frame/command.js";
import { paint, print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { appArgument, loadApp } from "../load-app.js";
import { refuseSubfolder } from "../refuse-subfolder.js";
import type { BlueprintType, RouteClaimType } from "./blueprints.js";
import { type NameType, readName } from "./name.js";

type KindType = {
  kind: string;
  description: string;
  example: string;
  folder: string;
  blueprint(name: NameType): BlueprintType;
};

export const HOW_TO_SERVE =
  "To serve it, have createApp({ controllers }) list its class, or match its file with a glob.";

export function refuseExisting(path: string): void {
  if (existsSync(path)) {
    throw new UsageError(`${path} already exists, and was left alone. Choose another name.`);
  }
}

export function createFile(path: string, source: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, source, { flag: "wx" });
  print(`${paint("green", "Created")} ${path}`);
}

/** A second route of one name or path would stop the whole app. */
function refuseClash({ router }: IApp, { name, path }: RouteClaimType): void {
  const taken =
    router.findRouteByName(name) ?? router.findRouteByPath(path)?.find(({ method }) => method === "GET");
  if (!taken) return;
  throw new UsageError(`The app already has the route ${taken.name} at ${taken.path}. Choose another name.`);
}

/** Gives undefined for an app that does not load, which may be just because it has no controller yet. */
export async function loadUnlessTaken(file: string, route: RouteClaimType): Promise<IApp | undefined> {
  const { app } = await loadApp(file).catch(() => ({ app: undefined }));
  if (app) refuseClash(app, route);
  return app;
}

async function reportRoute(app: IApp | undefined, { name }: RouteClaimType): Promise<void> {
  const route = (await app?.getRoutes())?.find((served) => served.name === name);
  if (route) print(`It serves ${route.isSocket ? "a socket at" : "GET"} ${route.fullPath}, to anyone.`);
  else print(HOW_TO_SERVE);
}

export function makeCommand({ kind, description, example, folder, blueprint }: KindType): AnyCommandType {
  return defineCommand({
    description,
    examples: [`bannock make ${kind} ${example}`],
    args: {
      name: { type: "positional", required: true, description: `In any style, such as ${example}` },
      dir: { type: "string", valueHint: "folder", default: folder, description: "Where to write" },
      app: appArgument,
    },
    async run({ args }) {
      if (args.dir === folder) refuseSubfolder(args.app);
      const made = blueprint(readName(args.name, kind));
      const path = join(args.dir, made.file);
      refuseExisting(path);
      if ("usage" in made) {
        createFile(path, made.source);
        return print(`Use it in a route's config: ${made.usage}`);
      }
      const app = await loadUnlessTaken(args.app, made.route);
      createFile(path, made.source);
      await reportRoute(app, made.route);
    },
  });
}
