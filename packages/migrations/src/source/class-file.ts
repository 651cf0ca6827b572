import { readFileSync, realpathSync } from "node:fs";
import { basename, relative } from "node:path";
import { registeredClasses } from "../decorator.js";
import type { MigrationClassType } from "../types.js";
import { checkUtf8 } from "./decode.js";

function isMigrationClass(value: unknown): value is MigrationClassType {
  if (typeof value !== "function") return false;
  const hasMethods = typeof value.prototype?.getVersion === "function" && "up" in value.prototype;
  return hasMethods || registeredClasses().includes(value as MigrationClassType);
}

/** Bun's syntax errors keep their place apart from their message, and several come as one aggregate. */
function withPosition(error: unknown): unknown {
  const first = error instanceof AggregateError ? error.errors[0] : error;
  if (!(first instanceof BuildMessage) || !first.position) return first;
  const { file, line } = first.position;
  return new Error(`${first.message} (line ${line} of ${relative(".", file)})`, { cause: error });
}

/** The classes that a file decorates or exports, alone or in an array. */
export async function importClasses(file: string): Promise<MigrationClassType[]> {
  const path = realpathSync(file);
  checkUtf8(readFileSync(path));
  const exports: object = await import(path).catch((error) => Promise.reject(withPosition(error)));
  const classes = [...registeredClasses(path), ...Object.values(exports).flat().filter(isMigrationClass)];
  if (classes.length === 0 && /^\d/.test(basename(file))) {
    throw new Error(
      "it has no migration class. Export one with up() and getVersion(), under @decorator.migration()",
    );
  }
  return classes;
}
