import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { SQL } from "bun";
import type { IDriver } from "./driver.js";
import { DatabaseException } from "./errors.js";
import { Gate } from "./gate.js";
import type { StatementType } from "./lazy-query.js";
import type { SqliteLocationType } from "./location.js";

const BUSY_TIMEOUT_MS = 5000;
const MAY_BEGIN = /\b(begin|savepoint)\b/i;

// SQLite waits for a lock by blocking the thread. Two connections of one process therefore share a
// gate: otherwise the waiter would block the very transaction that it waits for.
const gates = new Map<string, WeakRef<Gate>>();
const unusedGates = new FinalizationRegistry<string>((filename) => {
  if (!gates.get(filename)?.deref()) gates.delete(filename);
});

function gateOf(filename: string): Gate {
  const shared = gates.get(filename)?.deref();
  if (shared) return shared;
  const gate = new Gate();
  gates.set(filename, new WeakRef(gate));
  unusedGates.register(gate, filename);
  return gate;
}

/** Changing the journal mode ignores the busy time-out, which matters when processes start together. */
async function enableWal(client: SQL): Promise<void> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      await client`pragma journal_mode = wal`;
      return;
    } catch (error) {
      const busy = error instanceof SQL.SQLiteError && error.code.startsWith("SQLITE_BUSY");
      if (!busy || Date.now() > deadline) throw error;
      await Bun.sleep(10);
    }
  }
}

/** A transaction begun by hand would take in every other request's queries, so none may stay open. */
async function sendLeavingNoTransaction(client: SQL, statement: StatementType): Promise<unknown> {
  const query = statement.build(client).execute();
  if (statement.fromFile) await Promise.allSettled([query]);
  const [outcome, rollback] = await Promise.allSettled([query, client`rollback`.execute()]);
  if (outcome.status === "rejected") throw outcome.reason;
  if (rollback.status === "rejected") return outcome.value;
  throw new DatabaseException(
    "E_DATABASE_TRANSACTION",
    "This query left a transaction open, so it was rolled back. Use sql.begin(async (tx) => { ... }).",
  );
}

export class SqliteDriver implements IDriver {
  client: SQL | undefined;
  readonly options: SQL.SQLiteOptions;
  readonly gate: Gate;
  readonly beginMode: string;
  readonly #filename: string;
  readonly #wal: boolean;
  #opening: Promise<SQL> | undefined;
  #closed = false;

  /** With `wal` off the file's journal mode stays as it is, so that opening it writes nothing. */
  constructor({ filename, mode }: SqliteLocationType, options: SQL.SQLiteOptions, wal = true) {
    this.options = {
      readonly: mode === "ro",
      create: mode === "rwc",
      ...options,
      adapter: "sqlite",
      filename,
    };
    this.gate = filename === ":memory:" || this.options.readonly ? new Gate() : gateOf(filename);
    // A deferred transaction that reads and then writes fails at once if another process wrote between.
    this.beginMode = this.options.readonly ? "" : "immediate";
    this.#filename = filename;
    this.#wal = wal && !this.options.readonly;
  }

  open(): Promise<SQL> {
    this.#opening ??= this.#open().catch((error) => {
      this.#opening = undefined;
      throw error;
    });
    return this.#opening;
  }

  async #open(): Promise<SQL> {
    if (this.#closed) throw new DatabaseException("E_DATABASE_CLOSED", "The database connection is closed.");
    const inMemory = this.#filename === ":memory:";
    let client: SQL | undefined;
    try {
      if (!inMemory && this.options.create) mkdirSync(dirname(this.#filename), { recursive: true });
      // As a URL, since Bun takes a ? in a plain path for the start of options.
      client = new SQL({ ...this.options, filename: inMemory ? ":memory:" : pathToFileURL(this.#filename) });
      await client.unsafe(`pragma busy_timeout = ${BUSY_TIMEOUT_MS}; pragma foreign_keys = on`);
      if (this.#wal) await enableWal(client);
    } catch (cause) {
      await client?.close();
      const message = `Cannot open the SQLite database ${this.#filename}: ${(cause as Error).message}.`;
      throw new DatabaseException("E_DATABASE_UNAVAILABLE", message, { cause });
    }
    this.client = client;
    return client;
  }

  send(client: SQL, statement: StatementType): Promise<unknown> {
    if (statement.fromFile || statement.text.some((piece) => MAY_BEGIN.test(piece))) {
      return sendLeavingNoTransaction(client, statement);
    }
    return statement.build(client).execute();
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([this.#opening]);
    await this.client?.close();
  }
}
