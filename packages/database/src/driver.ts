import type { ReservedSQL, SQL } from "bun";
import type { BunAdapterType } from "./bun-adapter.js";
import type { Lock } from "./lock.js";
import type { Statement } from "./statement.js";
import type { TimeLimit } from "./time-limit.js";

/** One connection out of a pool, with its `queryTimeout` if there is one. */
export type ReservationType = { client: ReservedSQL; timeLimit: TimeLimit | undefined };

/** What differs between a pool of server connections and SQLite's single one. */
export interface IDriver {
  /** Bun's client. It can change, so read it for each use. Before `open` it only builds values and streams. */
  readonly client: SQL;
  readonly adapter: BunAdapterType;
  readonly options: SQL.Options;
  /** What follows `BEGIN` when the caller does not say. */
  readonly beginMode: string;
  /** Set when there is one connection, which a transaction must have to itself. */
  readonly lock?: Lock;
  /** Whether `queryTimeout` applies, for which work must have a connection of its own. */
  readonly isTimed?: boolean;

  /** Comes before the first statement, and is called again only if it failed. */
  open(): Promise<void>;
  /** Starts a statement that is outside any transaction or reservation. */
  send(statement: Statement): Promise<unknown>;
  /** Starts a statement on the client of a transaction or reservation. */
  sendOn(client: SQL, statement: Statement): Promise<unknown>;
  /** Whether the database, in failing a statement with `error`, ended the transaction on `client`. */
  hasEndedTransaction(client: SQL, error: unknown): boolean | Promise<boolean>;
  reserve(signal?: AbortSignal): Promise<ReservationType>;
  close(options?: { timeout?: number }): Promise<void>;

  /** Hears of each failure in a transaction or reservation, which may show that connections must be renewed. */
  noteFailure?(error: unknown): void;
  /** Rejects unless the server answers in time, and gives up the connections that do not. */
  ping?(seconds: number): Promise<void>;
  /** The client for `LISTEN`, where that is not `client`. */
  openListener?(): SQL;
}
