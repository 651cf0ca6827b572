import type { SQL, TransactionSQL } from "bun";

/** Takes a lock without waiting, and tells whether it did. */
type TryLockType = () => Promise<boolean>;

export type AcquireType = (tryLock: TryLockType) => Promise<void>;

type TableType = {
  /** Quoted and qualified, so that it survives a change of the current schema. */
  reference: string;
  /** Empty if the table does not exist. */
  columns: string[];
};

type ChangeType = {
  transaction: boolean;
  /** The statements to come, where they are known. */
  script: string | undefined;
  /** `verify` throws if the change left the database unsound. Call it before the commit. */
  run(tx: TransactionSQL, verify: () => Promise<void>): Promise<void>;
};

/** What changing a schema needs that differs by dialect. */
export interface ISchemaTools {
  /** A column type for an ASCII primary key, as long as the dialect allows. */
  readonly keyType: string;
  /** What follows the column list of a table that must be transactional. */
  readonly tableOptions: string;
  findTable(name: string): Promise<TableType>;
  /**
   * Runs `work` on one connection, under a lock on the whole database that dies with the process.
   * `acquire` must call its argument until that gives true: a waiter that blocked inside PostgreSQL
   * would deadlock with the holder's CREATE INDEX CONCURRENTLY.
   */
  exclusively<Result>(acquire: AcquireType, work: () => Promise<Result>): Promise<Result>;
  /** Whether a rollback undoes all that was not committed. Tables such as MyISAM's do not. */
  canRollBack(): Promise<boolean>;
  /** Only inside `exclusively`. Settings are put back, so the next change runs as it would by itself. */
  change(change: ChangeType): Promise<void>;
  /** Rolls back a transaction that was begun by hand, and tells whether there was one. */
  abandonTransaction(): Promise<boolean>;
  /** The schema as one line for each thing in it, whatever their order of creation. */
  describeSchema(): Promise<string[]>;
  /** Runs `work` on a new, empty database beside the one at `url`, and then removes it. */
  withScratch<Result>(url: string | undefined, work: (scratch: SQL) => Promise<Result>): Promise<Result>;
}
