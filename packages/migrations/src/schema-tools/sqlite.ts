import { Database } from "bun:sqlite";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "@bannock/database";
import { withSession } from "@bannock/database/internal";
import type { SQL, TransactionSQL } from "bun";
import { firstColumn, quote, succeeds } from "./catalogue.js";
import { describeSqliteSchema } from "./sqlite-schema.js";
import { watchSoundness } from "./sqlite-soundness.js";
import { tokensOf } from "./tokens.js";
import type { ISchemaTools } from "./types.js";

function mayRebuild(script: string): boolean {
  return tokensOf(script, "sqlite").some(({ text }) => /^(drop|rename|foreign_keys)$/i.test(text));
}

function tryLock(lockFile: Database): boolean {
  try {
    lockFile.run("pragma journal_mode = memory");
    lockFile.run("begin immediate");
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === "SQLITE_BUSY") return false;
    throw error;
  }
}

export function sqliteTools(sql: SQL): ISchemaTools {
  const abandonTransaction = (): Promise<boolean> => succeeds(sql.unsafe("rollback"));
  return {
    keyType: "text",
    tableOptions: "",

    findTable: async (name) => ({
      reference: quote(name),
      columns: await firstColumn(sql`select name from pragma_table_info(${name})`),
    }),

    async exclusively(acquire, work) {
      const file = String(sql.options.filename);
      // The lock must span transactions, so it is the system's lock on a second, empty database. That
      // file stays: were it removed, a waiter and a newcomer could each lock a file of that name.
      const lockFile = new Database(file === ":memory:" ? file : `${realpathSync(file)}-migrate-lock`);
      try {
        await acquire(async () => tryLock(lockFile));
        return await withSession(sql, work);
      } finally {
        lockFile.close();
      }
    },

    canRollBack: async () => true,

    async change({ transaction, script, run }) {
      // With foreign keys on, dropping a table to rebuild it deletes its children's rows. The pragma
      // does nothing inside a transaction, so it is set first.
      const foreignKeysOff = script === undefined || mayRebuild(script);
      const [setting] = await firstColumn(sql.unsafe("pragma foreign_keys"));
      const runOn = async (tx: SQL): Promise<void> =>
        run(tx as TransactionSQL, await watchSoundness(tx, foreignKeysOff));
      await sql.unsafe(`pragma foreign_keys = ${foreignKeysOff ? "off" : "on"}`);
      try {
        await (transaction ? sql.begin(runOn) : runOn(sql));
      } finally {
        await abandonTransaction();
        await sql.unsafe(`pragma foreign_keys = ${setting}`);
      }
    },

    abandonTransaction,
    describeSchema: () => describeSqliteSchema(sql),

    async withScratch(_url, work) {
      const folder = mkdtempSync(join(tmpdir(), "bannock-verify-"));
      try {
        await using scratch = connect(Bun.pathToFileURL(join(folder, "scratch.db")));
        return await work(scratch);
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    },
  };
}
