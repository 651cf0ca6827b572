import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { SQL } from "bun";
import { DatabaseException } from "./errors.js";
import { Lock } from "./lock.js";

const BUSY_TIMEOUT_MS = 5000;

const locks = new Map<string, WeakRef<Lock>>();
const unusedLocks = new FinalizationRegistry<string>((filename) => {
  if (!locks.get(filename)?.deref()) locks.delete(filename);
});

/**
 * SQLite waits for a busy file by blocking the thread. Two connections of one process therefore share a
 * lock: otherwise the waiter would block the very transaction that it waits for.
 */
export function shareFileLock(filename: string): Lock {
  const shared = locks.get(filename)?.deref();
  if (shared) return shared;
  const lock = new Lock();
  locks.set(filename, new WeakRef(lock));
  unusedLocks.register(lock, filename);
  return lock;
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

export async function openSqlite(filename: string, options: SQL.SQLiteOptions, wal: boolean): Promise<SQL> {
  const inMemory = filename === ":memory:";
  let client: SQL | undefined;
  try {
    if (!inMemory && options.create) mkdirSync(dirname(filename), { recursive: true });
    // As a URL, since Bun takes a ? in a plain path for the start of options.
    client = new SQL({ ...options, filename: inMemory ? ":memory:" : Bun.pathToFileURL(filename) });
    await client.unsafe(`pragma busy_timeout = ${BUSY_TIMEOUT_MS}; pragma foreign_keys = on`);
    if (wal) await enableWal(client);
    return client;
  } catch (cause) {
    await client?.close();
    const message = `Cannot open the SQLite database ${filename}: ${(cause as Error).message}.`;
    throw new DatabaseException("E_DATABASE_UNAVAILABLE", message, { cause });
  }
}
