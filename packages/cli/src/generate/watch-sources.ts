import { type FSWatcher, readdirSync, watch } from "node:fs";
import { extname, join } from "node:path";

/** An editor saves in several steps, and a checkout changes many files. */
const QUIET_MS = 60;
const MAX_FOLDERS = 5000;
const SOURCE = /^(\.([cm]?[jt]sx?|jsonc?|ya?ml|toml|sql))?$/;
const VARIABLES = /^\.env(\.[\w.-]+)?$/;

function isSkipped(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/** A name with no extension may be a folder. */
function isSource(name: string): boolean {
  if (VARIABLES.test(name)) return !name.endsWith(".swp");
  return !isSkipped(name) && !name.endsWith("~") && SOURCE.test(extname(name));
}

/**
 * Calls `onChange` with the source files under `roots` that changed, once they have settled, until `signal` aborts.
 * Each folder has its own watcher: a recursive one would spend the system's allowance on `node_modules`.
 */
export function watchSources(
  roots: readonly string[],
  isIgnored: (path: string) => boolean,
  onChange: (paths: string[]) => void,
  signal: AbortSignal,
): void {
  let watchers: FSWatcher[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  const changed = new Set<string>();
  const close = (): void => {
    for (const watcher of watchers) watcher.close();
    watchers = [];
  };
  const noticed = (folder: string, name: string): void => {
    if (!isSource(name) || isIgnored(join(folder, name))) return;
    changed.add(join(folder, name));
    clearTimeout(timer);
    timer = setTimeout(() => {
      open();
      const paths = [...changed];
      changed.clear();
      onChange(paths);
    }, QUIET_MS);
  };
  // Anew after each change, since folders may have come, gone or been replaced.
  const open = (): void => {
    close();
    const folders = new Set(roots);
    for (const folder of folders) {
      try {
        watchers.push(
          watch(folder, (_, name) => noticed(folder, name ?? "")).on("error", () => noticed(folder, "")),
        );
        for (const entry of readdirSync(folder, { withFileTypes: true })) {
          const isWanted = entry.isDirectory() && !isSkipped(entry.name) && folders.size < MAX_FOLDERS;
          if (isWanted) folders.add(join(folder, entry.name));
        }
      } catch (error) {
        if (!["ENOENT", "ENOTDIR", "EACCES"].includes((error as NodeJS.ErrnoException).code ?? "")) {
          throw error;
        }
      }
    }
  };
  open();
  signal.addEventListener("abort", () => {
    clearTimeout(timer);
    close();
  });
}
