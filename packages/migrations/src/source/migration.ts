import type { SQL, TransactionSQL } from "bun";

/** One direction of a migration. */
export type StepType = {
  transaction: boolean;
  /** The SQL of a `.sql` file. */
  script: string | undefined;
  /** Why it cannot be run. Kept until then, so that a stricter release does not reject applied files. */
  fault: string | undefined;
  run(tx: TransactionSQL, sql: SQL): Promise<void>;
};

/** A class or a `.sql` file, as the runner sees both. */
export type MigrationType = {
  version: string;
  name: string;
  file: string | undefined;
  checksum: string | undefined;
  dependencies: MigrationType[];
  up: StepType;
  down: StepType | undefined;
};

/** How messages name a migration. */
export function labelOf({
  version,
  name,
  file,
}: {
  version: string;
  name: string;
  file?: string | undefined;
}): string {
  if (file === undefined) return `${version} ${name}`;
  return file.endsWith(".sql") ? file : `${name} in ${file}`;
}
