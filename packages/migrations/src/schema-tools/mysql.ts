import { withSession } from "@bannock/database/internal";
import type { SQL, TransactionSQL } from "bun";
import { firstColumn, linesFrom, quote, succeeds } from "./catalogue.js";
import { abandonServerTransaction, withServerScratch } from "./server.js";
import type { ISchemaTools } from "./types.js";

// Named locks are server-wide, and their names have at most 64 characters. Every release must use this one.
const TRY_LOCK = "select get_lock(concat('bannock.', left(sha2(database(), 256), 48)), 0)";

/** Those that dumps and hand-written scripts change. */
const SAVE_SETTINGS = `set @bannock_keys = @@foreign_key_checks, @bannock_unique = @@unique_checks,
  @bannock_mode = @@sql_mode, @bannock_zone = @@time_zone`;
const RESTORE_SETTINGS = `set foreign_key_checks = @bannock_keys, unique_checks = @bannock_unique,
  sql_mode = @bannock_mode, time_zone = @bannock_zone`;

const SCHEMA_QUERIES = [
  `select concat_ws(' ', 'table', table_name, engine, table_collation)
   from information_schema.tables where table_schema = database() and table_type <> 'VIEW'`,
  `select concat_ws(' ', 'column', concat(table_name, '.', column_name), column_type, collation_name,
     if(is_nullable = 'NO', 'not null', null), concat('default ', nullif(column_default, 'NULL')), extra, generation_expression)
   from information_schema.columns where table_schema = database()`,
  `select concat_ws(' ', if(non_unique, 'index', 'unique index'), index_name, 'on', table_name,
     group_concat(column_name, coalesce(concat('(', sub_part, ')'), '') order by seq_in_index))
   from information_schema.statistics where table_schema = database() group by table_name, index_name, non_unique`,
  `select concat_ws(' ', 'foreign key', concat(k.table_name, '.', k.column_name), 'references',
     concat(k.referenced_table_name, '.', k.referenced_column_name), 'on update', update_rule, 'on delete', delete_rule)
   from information_schema.key_column_usage k join information_schema.referential_constraints r
     on r.constraint_schema = database() and r.constraint_name = k.constraint_name and r.table_name = k.table_name
   where k.table_schema = database() and k.referenced_table_name is not null`,
  `select concat('check ', check_clause) from information_schema.check_constraints where constraint_schema = database()`,
  `select concat_ws(' ', 'view', table_name, view_definition) from information_schema.views where table_schema = database()`,
  `select concat_ws(' ', 'trigger', trigger_name, action_timing, event_manipulation, 'on', event_object_table, action_statement)
   from information_schema.triggers where trigger_schema = database()`,
  `select concat_ws(' ', lower(routine_type), routine_name, dtd_identifier, routine_definition)
   from information_schema.routines where routine_schema = database()`,
  `select concat_ws(' ', 'event', event_name, event_definition) from information_schema.events where event_schema = database()`,
];

export function mysqlTools(sql: SQL): ISchemaTools {
  const currentDatabase = async (): Promise<string> =>
    (await firstColumn(sql.unsafe("select database()"))).join();
  return {
    keyType: "varchar(3000) character set ascii",
    tableOptions: "engine = InnoDB row_format = dynamic default charset = utf8mb4",

    async findTable(name) {
      const parts = name.split(".");
      const [schema, table] = [parts.at(-2) ?? (await currentDatabase()), parts.at(-1) ?? ""];
      const columns = await firstColumn(
        sql`select column_name from information_schema.columns where table_schema = ${schema} and table_name = ${table}`,
      );
      return { reference: `${quote(schema, "`")}.${quote(table, "`")}`, columns };
    },

    exclusively: (acquire, work) =>
      withSession(sql, async () => {
        await acquire(async () => (await firstColumn(sql.unsafe(TRY_LOCK)))[0] === "1");
        return work();
      }),

    async canRollBack() {
      const tables = await sql.unsafe(
        `select 1 from information_schema.tables t join information_schema.engines e on e.engine = t.engine
         where t.table_schema = database() and e.transactions <> 'YES' limit 1`,
      );
      return tables.length === 0;
    },

    async change({ transaction, run }) {
      const database = await currentDatabase();
      await sql.unsafe(SAVE_SETTINGS);
      const runOn = (tx: SQL): Promise<void> => run(tx as TransactionSQL, async () => {});
      // DDL commits by itself. With autocommit off a new transaction follows it, and savepoints work.
      if (transaction) await sql.unsafe("set autocommit = 0");
      try {
        await (transaction ? sql.begin(runOn) : runOn(sql));
      } finally {
        if (transaction) await succeeds(sql.unsafe("set autocommit = 1"));
      }
      await sql.unsafe(`use ${quote(database, "`")}`);
      await sql.unsafe(RESTORE_SETTINGS);
    },

    abandonTransaction: () => abandonServerTransaction(sql),
    describeSchema: () => linesFrom(sql, SCHEMA_QUERIES),
    withScratch: (url, work) =>
      withServerScratch(sql, { url, currentDatabase: "database()", dropOptions: "" }, work),
  };
}
