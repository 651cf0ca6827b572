import { withDeadline } from "@bannock/common/deadline";
import { connect, DatabaseException, dialectOf, isDatabaseUnavailable } from "@bannock/database";
import { addressOf, isInTransaction, managed } from "@bannock/database/internal";
import type { SQL } from "bun";
import { describeError, MigrationException } from "../errors.js";
import { connectToChange, connectToRead } from "../schema-tools/connect.js";
import { schemaToolsFor } from "../schema-tools/index.js";
import type { ISchemaTools } from "../schema-tools/types.js";
import { loadMigrations } from "../source/load.js";
import type { MigrationRunOptionsType } from "../types.js";
import { type EntryType, matchHistory } from "./entries.js";
import { History } from "./history.js";

const LOCK_TIMEOUT_SECONDS = 3600;
const LOCK_POLL_MS = 50;

export type ContextType = {
  sql: SQL;
  address: string;
  tools: ISchemaTools;
  history: History;
  entries: EntryType[];
  /** A database that is about to be dropped, and so needs no advice on recovery. */
  isScratch?: boolean;
};

/** Bun says only "Failed to connect" when nothing answers, and "Authentication failed" when MySQL lacks TLS. */
function describeRefusal(error: unknown, sql: SQL): string {
  const code = String((error as { code?: unknown }).code);
  if (code.endsWith("CONNECTION_REFUSED")) {
    return "the connection was refused, or the host cannot be reached. Check the address, and that the server is running.";
  }
  const mayLackTls = code === "ERR_MYSQL_AUTHENTICATION_FAILED" && "tls" in sql.options && sql.options.tls;
  return describeError(error) + (mayLackTls ? " The URL asks for TLS, which the server may not offer." : "");
}

/** A pooler or proxy may take the login with no server behind it, and Bun's time-out ends at the login. */
async function expectAnswer(sql: SQL): Promise<void> {
  const limitMs = (sql.options as SQL.PostgresOrMySQLOptions).connectionTimeout;
  if (dialectOf(sql) === "sqlite" || !limitMs) return;
  await withDeadline(sql.unsafe("select 1"), limitMs, () => {
    void sql.close({ timeout: 0 });
    throw new Error(`it accepted the login, but did not answer a query within ${limitMs / 1000} s`);
  });
}

export function announceDatabase({ address }: ContextType, { onDatabase }: MigrationRunOptionsType): void {
  onDatabase?.(address);
}

/**
 * Connects now, so that a refusal is told apart from a migration's own failure. A caller's connection
 * (`isBorrowed`) may be slow only because it is busy, and must stay open, so it gets no timed query.
 */
export async function reach(sql: SQL, { isBorrowed = false } = {}): Promise<void> {
  try {
    await sql.connect();
    if (!isBorrowed) await expectAnswer(sql);
  } catch (cause) {
    const message =
      cause instanceof DatabaseException
        ? cause.message
        : `Cannot connect to ${addressOf(sql)}: ${describeRefusal(cause, sql)}`;
    throw new MigrationException("E_MIGRATION_CONNECTION", message, { cause });
  }
}

async function waitForLock(tryLock: () => Promise<boolean>, options: MigrationRunOptionsType): Promise<void> {
  const { lockTimeout = LOCK_TIMEOUT_SECONDS } = options;
  const deadline = Date.now() + lockTimeout * 1000;
  for (let tries = 0; !(await tryLock()); tries++) {
    if (!(Date.now() < deadline)) {
      const message = `Another runner has been migrating this database for over ${lockTimeout} s. Nothing was changed.`;
      throw new MigrationException("E_MIGRATION_LOCKED", message);
    }
    if (tries === 0) options.onWait?.();
    await Bun.sleep(LOCK_POLL_MS);
  }
}

function explain(error: unknown, sql: SQL): unknown {
  if (error instanceof MigrationException) return error;
  if (isDatabaseUnavailable(error)) {
    const message = `Cannot use ${addressOf(sql)}: ${describeError(error)}`;
    return new MigrationException("E_MIGRATION_CONNECTION", message, { cause: error });
  }
  if (!(error instanceof Error && /^(SQLite|Postgres|MySQL)Error$/.test(error.name))) return error;
  const message = `Cannot keep the migration history in ${addressOf(sql)}: ${describeError(error)}`;
  return new MigrationException("E_MIGRATION_HISTORY", message, { cause: error });
}

/**
 * Loads the migrations, then reads the history. To `write`, it does so under the lock, which `work`
 * keeps; to `read`, it takes no lock and creates nothing.
 */
export async function withContext<Result>(
  options: MigrationRunOptionsType,
  access: "read" | "write",
  work: (context: ContextType) => Promise<Result>,
): Promise<Result> {
  if (options.sql && options.databaseUrl) {
    throw new MigrationException("E_MIGRATION_OPTION", "Give either sql or databaseUrl, not both.");
  }
  if (options.sql && access === "write" && isInTransaction(options.sql)) {
    const message = "Migrations cannot run inside a transaction, since each has its own.";
    throw new MigrationException("E_MIGRATION_OPTION", message);
  }
  const open = access === "read" ? connectToRead : connectToChange;
  const sql = options.sql ? managed(options.sql) : open(options.databaseUrl);
  try {
    const migrations = await loadMigrations(options, sql);
    await reach(sql, { isBorrowed: options.sql !== undefined });
    const tools = schemaToolsFor(sql);
    // To be read, an SQLite file that is missing is replaced by an empty database in memory.
    await using named = options.sql || dialectOf(sql) !== "sqlite" ? undefined : connect(options.databaseUrl);
    const address = addressOf(named ?? sql);
    const start = async (): Promise<Result> => {
      const history = await History.open(sql, options.tableName);
      return work({ sql, address, tools, history, entries: matchHistory(migrations, await history.rows()) });
    };
    return await (access === "read"
      ? start()
      : tools.exclusively((tryLock) => waitForLock(tryLock, options), start));
  } catch (error) {
    throw explain(error, sql);
  } finally {
    if (!options.sql) await sql.close();
  }
}
