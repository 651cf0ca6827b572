import type { SQL, TransactionSQL } from "bun";
import type { PositionType } from "../version.js";

/** One direction of a migration. */
export type StepType = {
  /** Its file, if that is not the migration's own. */
  file?: string;
  transaction: boolean;
  /** What its author does to run it outside a transaction, as advice. */
  optOut: string;
  /** The SQL of a `.sql` file. */
  script: string | undefined;
  /** Why it cannot be run. Kept until then, so that it does no harm once it is applied or adopted. */
  fault: string | undefined;
  run(tx: TransactionSQL, sql: SQL): Promise<void>;
};

/** A class or a `.sql` file, as the runner sees both. */
export type MigrationType = {
  version: string;
  name: string;
  file: string | undefined;
  /** The name of its file or folder with no ending, by which other tools know it. A class has none. */
  stem?: string;
  /** Where it goes in the order, if its version does not say. */
  position?: PositionType;
  /** How a history may have recorded it instead: by its first digits alone, and the rest as its name. */
  alias?: { version: string; name: string };
  /** When Drizzle generated it, by its journal, in milliseconds. */
  generatedAt?: number;
  checksum: string | undefined;
  dependencies: MigrationType[];
  up: StepType;
  down: StepType | undefined;
};

/** How messages name a migration. */
export function describeMigration({
  version,
  name,
  file,
}: {
  version: string;
  name: string;
  file?: string | undefined;
}): string {
  if (file === undefined) return `${version} ${name}`;
  return /\.(sql|go)$/i.test(file) ? file : `${name} in ${file}`;
}
