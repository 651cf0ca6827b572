import { dialectOf } from "@bannock/database";
import { managed } from "@bannock/database/internal";
import type { SQL } from "bun";
import type { Dialect, Kysely, KyselyConfig } from "kysely";
import { JoiningDriver } from "./driver.js";
import { kysely } from "./peer.js";
import { joinTransactions } from "./transactions.js";

/** Kysely's own options, such as `plugins` and `log`. */
export type KyselyOptionsType = Omit<KyselyConfig, "dialect">;

/** `connect` already makes queries take turns, and Kysely's own lock would deadlock with that queue. */
class SharedSqliteAdapter extends kysely.SqliteAdapter {
  override get supportsMultipleConnections(): boolean {
    return true;
  }
}

const partsByDialect = {
  sqlite: [SharedSqliteAdapter, kysely.SqliteQueryCompiler, kysely.SqliteIntrospector],
  postgres: [kysely.PostgresAdapter, kysely.PostgresQueryCompiler, kysely.PostgresIntrospector],
  mysql: [kysely.MysqlAdapter, kysely.MysqlQueryCompiler, kysely.MysqlIntrospector],
} as const;

/**
 * A Kysely on a `connect()`. Its transactions and `sql.begin` join each other, and `sql` stays yours to close.
 *
 * @example
 * const db = createKysely<{ articles: { id: number; title: string } }>(sql);
 * await db.selectFrom("articles").select("title").execute();
 */
export function createKysely<Tables>(sql: SQL, options: KyselyOptionsType = {}): Kysely<Tables> {
  if (typeof sql !== "function" || !sql.options) {
    throw new TypeError('createKysely needs the result of connect(), from "bannock/database"');
  }
  const client = managed(sql);
  const driver = new JoiningDriver(client);
  const [Adapter, QueryCompiler, Introspector] = partsByDialect[dialectOf(sql)];
  const dialect: Dialect = {
    createDriver: () => driver,
    createAdapter: () => new Adapter(),
    createQueryCompiler: () => new QueryCompiler(),
    createIntrospector: (db) => new Introspector(db),
  };
  return joinTransactions(new kysely.Kysely<Tables>({ ...options, dialect }), client, driver);
}
