import { relative, resolve } from "node:path";

/** Folders that the app and its tools write to. Watching them would restart it for ever. */
const WRITTEN_FOLDERS = ["data", "dist", "coverage"];
const TEST =
  /[._](test|spec)\.[cm]?[jt]sx?$|(^|[\\/])(__tests__|__snapshots__|test-results|playwright-report)([\\/]|$)/;

export function isTest(path: string): boolean {
  return TEST.test(relative(".", path));
}

/** A pattern covers all that is below what it matches. One with no slash, such as `*.json`, holds in every folder. */
function toGlobs(pattern: string): string[] {
  const path = relative(".", resolve(pattern)).replaceAll("\\", "/");
  const anywhere = /[\\/]/.test(pattern) ? path : `**/${path}`;
  return [anywhere, `${anywhere}/**`];
}

/** Gives a test of whether `dev` pays no attention to a path at all. */
export function createIgnore(patterns: string[]): (path: string) => boolean {
  const all = [...WRITTEN_FOLDERS.map((folder) => `./${folder}`), ...patterns];
  const globs = all.flatMap(toGlobs).map((glob) => new Bun.Glob(glob));
  return (path) =>
    isTest(path) || globs.some((glob) => glob.match(relative(".", path).replaceAll("\\", "/")));
}
