import { DatabaseException, dialectOf } from "@bannock/database";
import { isInTransaction, withSession } from "@bannock/database/internal";
import type { SQL } from "bun";
import type { ConnectionBuilder, Kysely, TransactionBuilder, TransactionSettings } from "kysely";
import type { JoiningDriver } from "./driver.js";
import { kysely } from "./peer.js";

type WorkType<Result> = (transaction: SQL) => Promise<Result>;

/** Each of these gives a new instance, whose transactions must join too. */
const deriving = [
  "withPlugin",
  "withoutPlugins",
  "withSchema",
  "$extendTables",
  "$omitTables",
  "$pickTables",
] as const;

async function begin<Result>(
  sql: SQL,
  settings: TransactionSettings,
  work: WorkType<Result>,
): Promise<Result> {
  const { isolationLevel, accessMode = "" } = settings;
  const dialect = dialectOf(sql);
  // In an object, so that `sql.begin` does not take a list that `work` gives for queries to run.
  const run = async (transaction: SQL): Promise<{ result: Result }> => ({ result: await work(transaction) });
  // SQLite is always serializable, and Kysely's own driver for it ignores the settings too.
  if (dialect === "sqlite" || (!isolationLevel && !accessMode)) return (await sql.begin(run)).result;
  if (isInTransaction(sql)) {
    throw new DatabaseException(
      "E_DATABASE_TRANSACTION",
      "A transaction inside another cannot have its own isolation level or access mode. Set it on the outer one.",
    );
  }
  if (!isolationLevel) return (await sql.begin(accessMode, run)).result;
  if (dialect === "postgres") {
    return (await sql.begin(`isolation level ${isolationLevel} ${accessMode}`, run)).result;
  }
  // MySQL takes the level only before the transaction, on the same connection.
  using reserved = await sql.reserve();
  await reserved.unsafe(`set transaction isolation level ${isolationLevel}`);
  return (await reserved.begin(accessMode, run)).result;
}

/** Makes the transactions of `db`, and of every instance that is derived from it, transactions of `sql`. */
export function joinTransactions<Tables>(
  db: Kysely<Tables>,
  sql: SQL,
  driver: JoiningDriver,
): Kysely<Tables> {
  type BuilderType = TransactionBuilder<Tables>;

  const joinBuilder = (builder: BuilderType, settings: TransactionSettings): BuilderType => {
    const { setAccessMode, setIsolationLevel, execute } = builder;
    builder.setAccessMode = (accessMode) =>
      joinBuilder(setAccessMode.call(builder, accessMode), { ...settings, accessMode });
    builder.setIsolationLevel = (isolationLevel) =>
      joinBuilder(setIsolationLevel.call(builder, isolationLevel), { ...settings, isolationLevel });
    builder.execute = async (callback) => {
      // The settings become SQL text.
      kysely.validateTransactionSettings(settings);
      return begin(sql, settings, (transaction) =>
        driver.provide(transaction, () => execute.bind(builder)(callback)),
      );
    };
    return builder;
  };

  const joinConnection = (builder: ConnectionBuilder<Tables>): ConnectionBuilder<Tables> => {
    const execute = builder.execute.bind(builder);
    builder.execute = (callback, options) => {
      const work = () => execute((single) => callback(joinTransactions(single, sql, driver)), options);
      return isInTransaction(sql) ? work() : withSession(sql, work);
    };
    return builder;
  };

  const { transaction, connection } = db;
  db.transaction = () => joinBuilder(transaction.call(db), {});
  db.connection = () => joinConnection(connection.call(db));
  for (const name of deriving) {
    const derive = db[name] as (...parameters: unknown[]) => Kysely<Tables>;
    Object.assign(db, {
      [name]: (...parameters: unknown[]) => joinTransactions(derive.apply(db, parameters), sql, driver),
    });
  }
  return db;
}
