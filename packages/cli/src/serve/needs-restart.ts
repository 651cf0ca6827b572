// Runs in the server's process, which alone knows the modules that it has loaded.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import type { AppOptionsType } from "@bannock/app";
import { isTest } from "./ignore.js";

const CODE = /\.[cm]?[jt]sx?$/;
/** The server may have read these with no import: catalogues, queries and settings. */
const DATA = /\.(jsonc?|ya?ml|toml|sql)$|(^|[\\/])\.env[^\\/]*$/;
/** A Worker's modules are not among this thread's. */
const WORKER = /worker/i;

function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder + sep);
}

/** A folder that was moved here is reported by its name alone. */
function listFiles(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  return readdirSync(path, { recursive: true, encoding: "utf8" }).map((name) => join(path, name));
}

/** The folders around `file` that hold a page or another project. */
function listFrontEnds(file: string, { static: served }: AppOptionsType): string[] {
  const { dir, entry } = typeof served === "string" ? { dir: served, entry: undefined } : (served ?? {});
  const folders = [dir, entry && dirname(entry)].flatMap((folder) => (folder ? resolve(folder) : []));
  for (let folder = dirname(file); isWithin(dirname(folder), process.cwd()); folder = dirname(folder)) {
    if (["package.json", "index.html"].some((name) => existsSync(join(folder, name)))) folders.push(folder);
    if (folder === dirname(folder)) break;
  }
  return folders.filter((folder) => isWithin(file, folder));
}

/** Whether a change to `paths` makes this server stale. `bundlesOnce` is true if its page is not rebuilt on an edit. */
export function needsRestart(paths: string[], options: AppOptionsType, bundlesOnce: boolean): boolean {
  const loaded = Object.keys(require.cache).filter((module) => !module.endsWith(".html"));
  const holdsModules = (path: string): boolean => loaded.some((module) => isWithin(module, path));
  const controllers = typeof options.controllers === "string" && new Bun.Glob(resolve(options.controllers));

  const mayBeRead = (file: string): boolean => {
    if (isTest(file) || !(CODE.test(file) || DATA.test(file))) return false;
    if (bundlesOnce || isWithin(file, resolve("migrations"))) return true;
    if (controllers && CODE.test(file) && controllers.match(file)) return true;
    if (listFrontEnds(file, options).some((folder) => !holdsModules(folder))) return false;
    return DATA.test(file) || WORKER.test(basename(dirname(file)) + basename(file));
  };
  return paths.some((path) => holdsModules(path) || listFiles(path).some(mayBeRead));
}
