import { container } from "@bannock/container";
import { provideDatabase } from "@bannock/database/internal";
import type { SQL } from "bun";
import { describeError, MigrationException } from "../errors.js";
import type { DirectionType, IMigration, MigrationClassType } from "../types.js";
import { versionFrom } from "../version.js";
import type { MigrationType, StepType } from "./migration.js";

/** Each class, with the file that it was found in. */
export type FoundClassesType = Map<MigrationClassType, string | undefined>;

function createClassStep(instance: IMigration, direction: DirectionType): StepType {
  return {
    transaction: instance.transaction !== false,
    optOut: "set transaction = false in the class",
    script: undefined,
    fault: undefined,
    async run(tx, sql) {
      const result = await instance[direction]?.(tx, sql);
      // As in `sql.begin`, queries that are returned in an array are run.
      if (Array.isArray(result)) for (const query of result) await query;
    },
  };
}

function describe(instance: IMigration, name: string, file: string | undefined): MigrationType {
  const given = instance.getVersion();
  const version = versionFrom(given);
  if (version === undefined) {
    throw new Error(`getVersion() must give a string of digits, not ${Bun.inspect(given)}`);
  }
  if (typeof instance.up !== "function") throw new Error("it has no up()");
  const down = instance.down && createClassStep(instance, "down");
  return {
    version,
    name,
    file,
    checksum: undefined,
    dependencies: [],
    up: createClassStep(instance, "up"),
    down,
  };
}

async function readDependencies(instance: IMigration): Promise<readonly MigrationClassType[]> {
  const classes = (await instance.getDependencies?.()) ?? [];
  if (Array.isArray(classes) && classes.every((item) => typeof item === "function")) return classes;
  throw new Error("getDependencies() must give an array of migration classes");
}

/** Makes each class and each that it depends on, with `sql` as the connection that is injected. */
export async function instantiate(classes: FoundClassesType, sql: SQL): Promise<MigrationType[]> {
  const scope = container.createChild();
  provideDatabase(scope, sql);
  const made = new Map<MigrationClassType, MigrationType>();
  const wanted = new Map<MigrationType, readonly MigrationClassType[]>();
  const queue = new Set(classes.keys());
  for (const migrationClass of queue) {
    const file = classes.get(migrationClass);
    const name = migrationClass?.name;
    try {
      const instance = scope.resolve(migrationClass);
      const migration = describe(instance, name, file);
      const dependencies = await readDependencies(instance);
      made.set(migrationClass, migration);
      wanted.set(migration, dependencies);
      for (const dependency of dependencies) queue.add(dependency);
    } catch (cause) {
      const message = `Cannot load ${name}${file ? ` in ${file}` : ""}: ${describeError(cause)}`;
      throw new MigrationException("E_MIGRATION_INVALID", message, { cause });
    }
  }
  for (const [migration, dependencies] of wanted) {
    migration.dependencies = dependencies.flatMap((dependency) => made.get(dependency) ?? []);
  }
  return [...made.values()];
}
