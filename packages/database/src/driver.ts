import type { SQL } from "bun";
import type { Gate } from "./gate.js";
import type { StatementType } from "./lazy-query.js";

/** What differs between a pool of server connections and SQLite's single one. */
export interface IDriver {
  /** Bun's client, or `undefined` until `open` has made it. */
  readonly client: SQL | undefined;
  readonly options: SQL.Options;
  /** Set when there is one connection, which a transaction must have to itself. */
  readonly gate: Gate | undefined;
  /** What follows `BEGIN` when the caller does not say. */
  readonly beginMode: string;
  open(): Promise<SQL>;
  /** Starts a statement that is outside any transaction. */
  send(client: SQL, statement: StatementType): Promise<unknown>;
  close(options?: { timeout?: number }): Promise<void>;
}

export function poolDriver(client: SQL): IDriver {
  return {
    client,
    options: client.options,
    gate: undefined,
    beginMode: "",
    open: async () => client,
    send: (pool, statement) => statement.build(pool).execute(),
    close: (options) => client.close(options),
  };
}
