import type { SQL, TransactionSQL } from "bun";
import { firstColumn, linesFrom, quote } from "./catalogue.js";
import { withPostgresLock } from "./postgres-lock.js";
import { abandonServerTransaction, withServerScratch } from "./server.js";
import type { ISchemaTools } from "./types.js";

const SESSION_SETTINGS = `select name, setting from pg_settings where source = 'session' and context = 'user'
    and name not like 'transaction%'
  union all select 'role', current_setting('role') where current_setting('role') <> 'none'`;

/** Or its statement would hold up the next runner until it ends. Older servers, and Windows, lack the setting. */
const NOTICE_A_KILLED_RUNNER = `select set_config(name, '1000', true) from pg_settings
  where name = 'client_connection_check_interval' and version() ~* 'linux|darwin|bsd'`;

const OURS = "n.nspname !~ '^pg_' and n.nspname <> 'information_schema'";
const RELATION = "join pg_namespace n on n.oid = c.relnamespace";
const NAME = "n.nspname || '.' || c.relname";
const SCHEMA_QUERIES = [
  `select 'schema ' || n.nspname from pg_namespace n where ${OURS}`,
  "select 'extension ' || extname from pg_extension",
  `select concat_ws(' ', case c.relkind when 'S' then 'sequence' when 'v' then 'view' when 'm' then 'materialized view'
     when 'c' then 'type' else 'table' end, ${NAME}, pg_get_viewdef(c.oid),
     case when c.relrowsecurity then 'with row security' end)
   from pg_class c ${RELATION} where ${OURS} and c.relkind not in ('i', 'I')`,
  `select concat_ws(' ', 'column', ${NAME} || '.' || a.attname, format_type(a.atttypid, a.atttypmod),
     case when a.attnotnull then 'not null' end, 'default ' || pg_get_expr(d.adbin, d.adrelid),
     case when a.attidentity <> '' then 'identity' end,
     (select 'collate ' || collname from pg_collation where oid = a.attcollation and collname <> 'default'))
   from pg_attribute a join pg_class c on c.oid = a.attrelid ${RELATION}
   left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
   where ${OURS} and c.relkind in ('r', 'p', 'f', 'c') and a.attnum > 0 and not a.attisdropped`,
  `select 'index ' || pg_get_indexdef(c.oid) from pg_class c ${RELATION} where ${OURS} and c.relkind in ('i', 'I')`,
  `select concat_ws(' ', 'constraint', k.conname, 'on', coalesce(nullif(k.conrelid, 0)::regclass::text, k.contypid::regtype::text),
     pg_get_constraintdef(k.oid))
   from pg_constraint k join pg_namespace n on n.oid = k.connamespace where ${OURS}`,
  `select concat_ws(' ', 'type', n.nspname || '.' || t.typname, format_type(nullif(t.typbasetype, 0), t.typtypmod),
     (select '(' || string_agg(enumlabel, ', ' order by enumsortorder) || ')' from pg_enum where enumtypid = t.oid))
   from pg_type t join pg_namespace n on n.oid = t.typnamespace where ${OURS} and t.typtype in ('e', 'd', 'r')`,
  `select 'function ' || case when p.prokind = 'a' then p.oid::regprocedure::text else pg_get_functiondef(p.oid) end
   from pg_proc p join pg_namespace n on n.oid = p.pronamespace
   where ${OURS} and not exists (select from pg_depend where objid = p.oid and deptype = 'e')`,
  "select 'trigger ' || pg_get_triggerdef(oid) from pg_trigger where not tgisinternal",
  "select concat_ws(' ', 'policy', policyname, 'on', tablename, permissive, cmd, roles, qual, with_check) from pg_policies",
];

export function postgresTools(sql: SQL): ISchemaTools {
  return {
    keyType: "text",
    tableOptions: "",

    async findTable(name) {
      const parts = name.split(".");
      const [schema] = await firstColumn(
        sql`select coalesce(
          (select n.nspname::text from pg_class c join pg_namespace n on n.oid = c.relnamespace
           where c.oid = to_regclass(${parts.map((part) => quote(part)).join(".")})),
          ${parts.at(-2) ?? null}, current_schema()::text, 'public')`,
      );
      const reference = `${quote(schema ?? "")}.${quote(parts.at(-1) ?? "")}`;
      const columns = await firstColumn(
        sql`select attname::text from pg_attribute where attrelid = to_regclass(${reference}) and attnum > 0`,
      );
      return { reference, columns };
    },

    exclusively: (acquire, work) => withPostgresLock(sql, acquire, work),
    canRollBack: async () => true,
    async change({ transaction, run }) {
      // All in one transaction where there is one, or a pooler would hand the script's settings to other clients.
      const runOn = async (tx: SQL): Promise<void> => {
        const settings = await tx.unsafe<[string, string][]>(SESSION_SETTINGS).values();
        if (transaction) await tx.unsafe(NOTICE_A_KILLED_RUNNER);
        await run(tx as TransactionSQL, async () => {});
        // Deferred triggers run first, while the script's role and search path hold.
        await tx.unsafe(`${transaction ? "set constraints all immediate; " : ""}reset role; reset all`);
        for (const [name, value] of settings) await tx`select set_config(${name}, ${value}, false)`;
      };
      await (transaction ? sql.begin(runOn) : runOn(sql));
    },
    abandonTransaction: () => abandonServerTransaction(sql),
    describeSchema: () => linesFrom(sql, SCHEMA_QUERIES),
    withScratch: (url, work) =>
      withServerScratch(
        sql,
        { url, currentDatabase: "current_database()", dropOptions: "with (force)" },
        work,
      ),
  };
}
