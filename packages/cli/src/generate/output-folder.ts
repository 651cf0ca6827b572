import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { isGenerated } from "@bannock/codegen/internal";
import { UsageError } from "../frame/usage-error.js";

const OUTPUT_NAMES = ["index.ts", "hooks.ts", "routes.d.ts", "openapi.json"];

export const outArgument = {
  type: "string",
  valueHint: "folder",
  default: "src/api",
  description: "Where to write the generated client",
} as const;

/** Tells the absolute paths that generating into `out` changes, which a watcher must not answer. */
export function isOutput(out: string): (path: string) => boolean {
  const paths = new Set(["", ...OUTPUT_NAMES].map((name) => resolve(out, name)));
  return (path) => paths.has(path);
}

/** Without what a checkout on Windows or an editor may have added. */
async function readNormalisedText(path: string): Promise<string | undefined> {
  try {
    return (await readFile(path, "utf8")).replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return undefined;
    if (code !== "ENOTDIR" && code !== "EISDIR") throw error;
    throw new UsageError(`${path} cannot be a file. --out names a folder for the generated files.`);
  }
}

/** The names of the files that differ from what `folder` holds. Refuses if one there is somebody else's. */
export async function staleFiles(folder: string, files: Record<string, string>): Promise<string[]> {
  const stale: string[] = [];
  for (const [name, wanted] of Object.entries(files)) {
    const path = join(folder, name);
    const present = await readNormalisedText(path);
    if (present === wanted) continue;
    if (present !== undefined && !isGenerated(present)) {
      throw new UsageError(
        `${path} was not written by bannock generate, so nothing was changed. Move it, or choose another folder with --out.`,
      );
    }
    stale.push(name);
  }
  return stale;
}

/** Writes all of them before it replaces any, so that a full disk leaves the last output whole. */
export async function replaceFiles(folder: string, files: [name: string, text: string][]): Promise<void> {
  const draftOf = (name: string): string => join(folder, `.${name}.${process.pid}.tmp`);
  await mkdir(folder, { recursive: true });
  try {
    for (const [name, text] of files) await writeFile(draftOf(name), text);
    for (const [name] of files) await rename(draftOf(name), join(folder, name));
  } finally {
    await Promise.all(files.map(([name]) => rm(draftOf(name), { force: true })));
  }
}
