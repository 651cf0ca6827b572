import { fileURLToPath } from "node:url";
import { container } from "@bannock/container";
import { markInjectable } from "@bannock/container/internal";
import type { IMigration, MigrationClassType } from "./types.js";
import { compareVersions } from "./version.js";

const registered = new Set<MigrationClassType>();
const registeredByFile = new Map<string, Set<MigrationClassType>>();

function filesOnStack(): string[] {
  const frames = (new Error().stack ?? "").matchAll(/^\s*at (?:[^/\\(]*\()?(.+?)(?::\d+){1,2}\)?$/gm);
  return Array.from(frames, ([, file = ""]) => (file.startsWith("file:") ? fileURLToPath(file) : file));
}

export const decorator = {
  /**
   * Marks a class as a migration, and lets it have dependencies injected.
   *
   * @example
   * \@decorator.migration()
   * export class CreateUsers implements IMigration { ... }
   */
  migration(): (target: MigrationClassType, ...rest: unknown[]) => void {
    return (target, ...rest) => {
      markInjectable(target, rest);
      registered.add(target);
      // So that a class which its file forgets to export is still found, and only for that file's folder.
      for (const file of filesOnStack()) {
        registeredByFile.set(file, (registeredByFile.get(file) ?? new Set<MigrationClassType>()).add(target));
      }
    };
  },
};

/** The decorated classes of this process, or those of the file at the real path `file`. */
export function registeredClasses(file?: string): MigrationClassType[] {
  return [...(file === undefined ? registered : (registeredByFile.get(file) ?? []))];
}

/**
 * An instance of every class that `@decorator.migration()` has marked in this process, oldest first.
 *
 * @example
 * getMigrations().map((migration) => migration.getVersion());
 */
export function getMigrations(): IMigration[] {
  return registeredClasses()
    .map((migrationClass) => container.resolve(migrationClass))
    .sort((a, b) => compareVersions(String(a.getVersion()), String(b.getVersion())));
}
