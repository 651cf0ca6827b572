import type { SQL } from "bun";
import { firstColumn } from "./catalogue.js";

const TABLES = "sqlite_schema t";

async function serialKeys(sql: SQL): Promise<string[]> {
  return firstColumn(
    sql.unsafe(`select t.name || '.' || c.name from ${TABLES}, pragma_table_info(t.name) c
      where t.type = 'table' and t.sql like '%serial%' and c.pk > 0 and c.type like '%serial%'`),
  );
}

/** How many rows lack their parent, by the pair of tables. */
async function orphans(sql: SQL): Promise<Map<string, number>> {
  const query = `select '"' || "table" || '" to "' || parent || '"', count(*) from pragma_foreign_key_check group by 1`;
  return new Map(await sql.unsafe<[string, number][]>(query).values());
}

/** Each table that exists or is referred to, with the tables that refer to it if it does not exist. */
async function referrersOfMissing(sql: SQL): Promise<Map<string, string | null>> {
  const query = `select lower(name), null from ${TABLES} where type = 'table'
    union all select lower(k."table"), lower(t.name) from ${TABLES}, pragma_foreign_key_list(t.name) k
    where t.type = 'table' and lower(k."table") not in (select lower(name) from sqlite_schema)`;
  return new Map(await sql.unsafe<[string, string | null][]>(query).values());
}

/**
 * Notes what is wrong with the database now, and gives a check that throws for anything newly wrong.
 * Old faults are let be, or no change could be made until they were all mended.
 */
export async function watchSoundness(sql: SQL, foreignKeysOff: boolean): Promise<() => Promise<void>> {
  const serialsBefore = await serialKeys(sql);
  const tablesBefore = foreignKeysOff ? await referrersOfMissing(sql) : undefined;
  // The check itself fails on a foreign key to columns that are not unique, which this change may mend.
  const orphansBefore = foreignKeysOff ? await orphans(sql).catch(() => undefined) : undefined;

  return async () => {
    const serial = (await serialKeys(sql)).find((key) => !serialsBefore.includes(key));
    if (serial) {
      throw new Error(
        `${serial} is a SERIAL PRIMARY KEY, which SQLite accepts but fills with NULL. Write INTEGER PRIMARY KEY`,
      );
    }
    if (!tablesBefore) return;
    for (const [parent, child] of await referrersOfMissing(sql)) {
      if (child === null || tablesBefore.has(parent) || !tablesBefore.has(child)) continue;
      throw new Error(
        `A foreign key of "${child}" now refers to "${parent}", which does not exist. To rebuild a table, ` +
          "create the new one, copy the rows, drop the old one, and rename last",
      );
    }
    const orphansAfter = orphansBefore ? await orphans(sql) : await orphans(sql).catch(() => []);
    for (const [pair, count] of orphansAfter) {
      const added = Number(count) - Number(orphansBefore?.get(pair) ?? 0);
      if (added <= 0) continue;
      throw new Error(
        `The foreign key from ${pair} is broken in ${added} ${added === 1 ? "row" : "rows"}. ` +
          "Foreign keys are off during this migration, so ON DELETE and ON UPDATE actions do not run",
      );
    }
  };
}
