import { MigrationException } from "../errors.js";
import { byOrder, byVersion } from "../version.js";
import { describeMigration, type MigrationType } from "./migration.js";

export function checkUnique(migrations: MigrationType[]): void {
  const sorted = migrations.toSorted(byVersion);
  for (const [index, migration] of sorted.entries()) {
    const next = sorted[index + 1];
    if (!next || byVersion(migration, next) !== 0) continue;
    throw new MigrationException(
      "E_MIGRATION_DUPLICATE",
      `${describeMigration(migration)} and ${describeMigration(next)} both have the version ${migration.version}. ` +
        "Give another to the one that has not been applied.",
    );
  }
}

/** `migrations` and all that they depend on: dependencies first, otherwise by version. */
export function withDependencies(migrations: MigrationType[]): MigrationType[] {
  const ordered = new Set<MigrationType>();
  const path = new Set<MigrationType>();
  const visit = (migration: MigrationType): void => {
    if (ordered.has(migration)) return;
    if (path.has(migration)) {
      const circle = [...[...path].slice([...path].indexOf(migration)), migration].map(({ name }) => name);
      const message = `These migrations depend on each other in a cycle: ${circle.join(" → ")}.`;
      throw new MigrationException("E_MIGRATION_CYCLE", message);
    }
    path.add(migration);
    migration.dependencies.toSorted(byOrder).forEach(visit);
    path.delete(migration);
    ordered.add(migration);
  };
  migrations.toSorted(byOrder).forEach(visit);
  return [...ordered];
}
