import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** The folder of the `bannock` package that this command runs from: a clone, or an installed copy. */
export const kitFolder: string = resolve(import.meta.dir, "../../..");

export function kitVersion(folder = kitFolder): string {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).version;
}
