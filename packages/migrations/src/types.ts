import type { SQL, TransactionSQL } from "bun";

/**
 * One change to a database. Queries through `tx`, through `sql` and through injected repositories all
 * run in its transaction.
 */
export interface IMigration {
  /** `false` runs it outside a transaction, as `CREATE INDEX CONCURRENTLY` needs. */
  readonly transaction?: boolean;
  up(tx: TransactionSQL, sql: SQL): unknown;
  /** Leave it out if the change cannot be undone. */
  down?(tx: TransactionSQL, sql: SQL): unknown;
  /** A whole number of any length, such as `"20260115103045"`. */
  getVersion(): string;
  /** Migrations that must be applied first, whatever their versions. */
  getDependencies?(): readonly MigrationClassType[] | Promise<readonly MigrationClassType[]>;
}

export type MigrationClassType = new (...dependencies: never[]) => IMigration;

export type MigrationOptionsType = {
  /** Defaults to `DATABASE_URL`, else the SQLite file `./data/app.db`. */
  databaseUrl?: string;
  /** A connection to use in place of `databaseUrl`. It is left open. */
  sql?: SQL;
  /** The history table. Defaults to `migrations`. */
  tableName?: string;
  /** Defaults to `migrations`, unless `migrations` is given. */
  dir?: string;
  /** Classes to run, in place of the folder's or, with `dir`, beside them. */
  migrations?: readonly MigrationClassType[];
  /** Called for each file or subfolder that looks like a migration, and is not read. */
  onUnread?(path: string, reason: string): void;
};

export type MigrationRunOptionsType = MigrationOptionsType & {
  /** Seconds to wait for another runner. Defaults to 3600. */
  lockTimeout?: number;
  /** Called once if another runner has the lock. */
  onWait?(): void;
  /** Called with the database's address, which holds no password, before anything is changed. */
  onDatabase?(address: string): void;
  /** Called as each migration is finished. */
  onMigration?(result: MigrationResultType): void;
};

export type DirectionType = "up" | "down";

/** A migration that was run or, in a dry run, would be. */
export type MigrationResultType = {
  version: string;
  name: string;
  /** `undefined` for a class that was given directly. */
  file: string | undefined;
  direction: DirectionType;
  /** Whether it is applied after a newer one. */
  outOfOrder: boolean;
  /** 0 in a dry run. */
  durationMs: number;
  /** In a dry run, the SQL of a `.sql` file. */
  sql?: string;
};

export type MigrationStatusType = {
  version: string;
  name: string;
  file: string | undefined;
  state: "applied" | "pending" | "changed" | "unfinished" | "missing";
  /** An ISO time, in UTC. */
  appliedAt: string | undefined;
  /** Whether it was, or will be, applied after a newer one. */
  outOfOrder: boolean;
};
