import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root as repositoryRoot } from "../workspace.js";

export { repositoryRoot };

const cleanups: (() => void | Promise<void>)[] = [];

/** Registers work for the end of the test run; `preload.ts` runs it, latest first. */
export function afterRun(cleanup: () => void | Promise<void>): void {
  cleanups.push(cleanup);
}

export async function cleanUp(): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

function folderIn(parent: string, files: Record<string, string | Uint8Array>): Promise<string> {
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, "bannock-"));
  afterRun(() => rmSync(folder, { recursive: true, force: true }));
  const writes = Object.entries(files).map(([name, content]) => Bun.write(join(folder, name), content));
  return Promise.all(writes).then(() => folder);
}

/** A new folder outside the checkout, holding `files`. */
export function outsideFolder(files: Record<string, string | Uint8Array> = {}): Promise<string> {
  return folderIn(tmpdir(), files);
}

/** A new folder where `bannock/...` resolves and decorators work, as in a user's project. */
export function projectFolder(files: Record<string, string | Uint8Array> = {}): Promise<string> {
  return folderIn(join(repositoryRoot, ".scratch"), {
    "tsconfig.json": JSON.stringify({ extends: "../../tsconfig.base.json" }),
    "package.json": JSON.stringify({ name: "project", private: true, type: "module" }),
    ...files,
  });
}
