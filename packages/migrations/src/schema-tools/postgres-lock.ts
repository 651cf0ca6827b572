// A pooler in transaction mode lends a server's connection for one transaction at a time. A session's lock would
// stay on that connection after the runner has left, and be shared with whoever borrows it next. So the lock
// belongs to a transaction, which a second connection keeps open for the whole run. It ends with that connection.
import { isBehindPooler, withSession } from "@bannock/database/internal";
import type { ReservedSQL, SQL } from "bun";
import { MigrationException } from "../errors.js";
import { firstColumn, succeeds } from "./catalogue.js";
import type { AcquireType } from "./types.js";

/** "bannock" in ASCII. Every release must use the same key, or two could migrate at once. */
const LOCK_KEY = 0x62616e6e6f636bn;

// At a stricter level the transaction would keep a snapshot, which CREATE INDEX CONCURRENTLY waits for.
const BEGIN = `begin isolation level read committed;
  select set_config(name, '0', true) from pg_settings
  where name in ('idle_in_transaction_session_timeout', 'transaction_timeout')`;

async function isGranted(sql: SQL, lockFunction: string): Promise<boolean> {
  const [granted] = await firstColumn(sql.unsafe(`select ${lockFunction}(${LOCK_KEY})`));
  return granted === "true";
}

async function letGo(holder: ReservedSQL): Promise<void> {
  if (await succeeds(holder.unsafe("rollback"))) holder.release();
  else await holder.close();
}

async function holdInTransaction<Result>(
  sql: SQL,
  acquire: AcquireType,
  work: () => Promise<Result>,
): Promise<Result> {
  await using held = new AsyncDisposableStack();
  // A waiter keeps no connection between its tries, since the runner that it waits for may need it.
  await acquire(async () => {
    await using attempt = new AsyncDisposableStack();
    const holder = attempt.adopt(await sql.reserve(), letGo);
    await holder.unsafe(BEGIN);
    const isLocked = await isGranted(holder, "pg_try_advisory_xact_lock");
    if (isLocked) held.use(attempt.move());
    return isLocked;
  });
  return await withSession(sql, work);
}

function holdInSession<Result>(sql: SQL, acquire: AcquireType, work: () => Promise<Result>): Promise<Result> {
  return withSession(sql, async () => {
    await acquire(() => isGranted(sql, "pg_try_advisory_lock"));
    try {
      return await work();
    } finally {
      await succeeds(isGranted(sql, "pg_advisory_unlock"));
    }
  });
}

/** A pool of one has no second connection, so there the lock is the session's. Either kind shuts out the other. */
export function withPostgresLock<Result>(
  sql: SQL,
  acquire: AcquireType,
  work: () => Promise<Result>,
): Promise<Result> {
  const { max } = sql.options as SQL.PostgresOrMySQLOptions;
  if (max !== 1) return holdInTransaction(sql, acquire, work);
  if (!isBehindPooler(sql)) return holdInSession(sql, acquire, work);
  throw new MigrationException(
    "E_MIGRATION_OPTION",
    "Behind a pooler, migrations need a second connection for their lock. Raise the connection's max above 1.",
  );
}
