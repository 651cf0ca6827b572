import { afterAll, beforeAll, beforeEach, describe, expect, test } from "bun:test";
import { afterCommit, connect, isUniqueViolation } from "bannock/database";
import { accessible, createKysely } from "bannock/kysely";
import { columnsOf } from "bannock/permission/sql";
import { CamelCasePlugin, sql as raw } from "kysely";
import { Migrator } from "kysely/migration";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";
import { typecheck } from "../../../scripts/testing/typecheck.js";
import { permit } from "../../permission/src/fixtures/rules.js";
import { wasFiltered } from "../../permission/src/internal.js";
import {
  checkAgreement,
  describeRelations,
  testKeys,
  testRelations,
} from "../../permission/src/sql/fixtures/agreement.js";
import { checkLiveList } from "../../permission/src/sql/fixtures/live-list.js";
import { createThings, listOperands, readThings } from "../../permission/src/sql/fixtures/things.js";

const undo = () => Promise.reject(new Error("undone"));

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(dialect, () => {
    let url = "";
    let sql = null;
    let db = null;
    const add = (client, id) => client.insertInto("notes").values({ id }).execute();
    const addRaw = (id) => sql`insert into notes (id) values (${id})`;
    const listIds = async () => (await sql`select id from notes order by id`).map(({ id }) => id);

    beforeAll(async () => {
      url = await freshDatabase(dialect);
      sql = connect(url, { max: 2 });
      db = createKysely(sql);
      await createThings(sql);
      await sql`create table notes (id integer primary key, author_id integer)`;
    });
    beforeEach(async () => await sql`delete from notes`);
    afterAll(() => sql.close());

    test("accessible selects the rows that can allows", async () => {
      const readColumns = async (table) => ({ ...(await columnsOf(sql, table)), value: { json: true } });
      const options = {
        sql,
        columns: await readColumns("things"),
        relations: await describeRelations(readColumns),
      };
      const things = db.selectFrom("things as t").select("id");
      for (const leaf of [testKeys(listOperands(dialect)), testRelations()]) {
        await checkAgreement({
          records: await readThings(sql),
          leaf,
          runs: 100,
          async select(permission, field) {
            const filter = accessible(permission, "read", "Row", { ...options, field, table: "t" });
            expect(wasFiltered(permission, "read", "Row")).toBe(true);
            return [
              await things.where(filter).execute(),
              await things.where((eb) => eb.not(filter)).execute(),
            ];
          },
        });
      }
    });

    test("it filters a delete, beside the camelCase plugin", async () => {
      await sql`insert into notes values (1, 7), (2, 8)`;
      const permission = permit(({ can }) => can("delete", "Note", { authorId: 7 }));
      const filter = accessible(permission, "delete", "Note", {
        sql,
        columns: await columnsOf(sql, "notes"),
      });
      const camel = createKysely(sql, { plugins: [new CamelCasePlugin()] });
      expect((await camel.deleteFrom("notes").where(filter).executeTakeFirst()).numDeletedRows).toBe(1n);
      expect(await camel.selectFrom("notes").selectAll().execute()).toEqual([{ id: 2, authorId: 8 }]);
    });

    test("a list with authorize and a live query work on top", async () => {
      await sql`insert into notes values (1, 7), (2, 8)`;
      const columns = await columnsOf(sql, "notes");
      const all = db.selectFrom("notes").select(["id", "author_id as authorId"]).orderBy("id");
      await checkLiveList({
        sql,
        list: (permission) =>
          all
            .$if(!!permission, (query) =>
              query.where(accessible(permission, "read", "Note", { sql, columns })),
            )
            .execute(),
        give: (id, author_id) =>
          db
            .transaction()
            .execute((trx) => trx.updateTable("notes").set({ author_id }).where("id", "=", id).execute()),
      });
    });

    if (dialect === "postgres") {
      test("a JSON value is stored as it is, and JSON text escapes no deny", async () => {
        await sql`create table tagged (id integer, tags jsonb, words text[])`;
        const rows = [
          { id: 1, tags: sql.json(["ham"]), words: sql.array(["a"], "text") },
          { id: 2, tags: '["spam"]' },
        ];
        await db.insertInto("tagged").values(rows).execute();
        const permission = permit(({ can, cannot }) => [
          can("read", "Note"),
          cannot("read", "Note", { tags: "spam" }),
        ]);
        const filter = accessible(permission, "read", "Note", {
          sql,
          columns: await columnsOf(sql, "tagged"),
        });
        expect(await db.selectFrom("tagged").selectAll().where(filter).execute()).toEqual([
          { id: 1, tags: ["ham"], words: ["a"] },
        ]);
      });
    }

    test("a rollback on either side undoes the other's writes", async () => {
      const write = async (trx) => [await add(trx, 1), await add(db, 2), await addRaw(3), await undo()];
      await expect(sql.begin(() => write(db))).rejects.toThrow("undone");
      for (const instance of [
        db,
        db.withoutPlugins(),
        db.withPlugin(new CamelCasePlugin()).$extendTables(),
      ]) {
        await expect(instance.transaction().execute(write)).rejects.toThrow("undone");
      }
      await expect(db.connection().execute((one) => one.transaction().execute(write))).rejects.toThrow(
        "undone",
      );
      expect(await listIds()).toEqual([]);
    });

    test("an inner transaction fails alone, and afterCommit waits for the outer one", async () => {
      const seen = [];
      await db.transaction().execute(async (trx) => {
        await add(trx, 1);
        await afterCommit(sql, async () => seen.push(await listIds()));
        await expect(sql.begin(() => add(trx, 2).then(undo))).rejects.toThrow("undone");
        await expect(db.transaction().execute(() => addRaw(3).then(undo))).rejects.toThrow("undone");
        await db.transaction().execute((inner) => add(inner, 4));
      });
      expect(seen).toEqual([[1, 4]]);
    });

    test("many transactions at once keep apart, on a pool of two", async () => {
      const write = (id) => db.transaction().execute(() => add(db, id).then(id % 2 ? undo : undefined));
      await Promise.allSettled([0, 1, 2, 3, 4, 5, 6, 7].map(write));
      expect(await listIds()).toEqual([0, 2, 4, 6]);
    });

    test("results count rows, and errors stay the driver's", async () => {
      const [inserted] = await db
        .insertInto("notes")
        .values([{ id: 1 }, { id: 2 }])
        .execute();
      expect(inserted.numInsertedOrUpdatedRows).toBe(2n);
      expect((await db.updateTable("notes").set({ author_id: 7 }).executeTakeFirst()).numUpdatedRows).toBe(
        2n,
      );
      expect((await raw`delete from notes where id = ${2}`.execute(db)).numAffectedRows).toBe(1n);
      expect(isUniqueViolation(await add(db, 1).catch((error) => error))).toBe(true);
      if (dialect === "postgres") return;
      const increment = dialect === "mysql" ? "auto_increment" : "";
      await sql.unsafe(`create table counted (id integer primary key ${increment}, at datetime)`);
      const insert = db.insertInto("counted").values({ at: new Date() });
      expect([
        (await insert.executeTakeFirst()).insertId,
        (await insert.executeTakeFirst()).insertId,
      ]).toEqual([1n, 2n]);
    });

    test("what cannot share the connection is refused with the cure", async () => {
      await expect(db.startTransaction().execute()).rejects.toThrow("Use db.transaction()");
      await expect(db.transaction().execute(() => db.startTransaction().execute())).rejects.toThrow(
        "by hand",
      );
      await expect(db.selectFrom("notes").selectAll().stream().next()).rejects.toThrow("in pages");
      await expect(db.transaction().setIsolationLevel("; drop").execute(undo)).rejects.toThrow("invalid");
    });

    if (dialect !== "sqlite") {
      test("a transaction has its isolation level and access mode", async () => {
        const readOnly = db.transaction().setAccessMode("read only");
        await expect(readOnly.execute(() => add(db, 1))).rejects.toThrow(/read.only/i);
        await expect(sql.begin(() => readOnly.execute(undo))).rejects.toThrow("outer one");
        await using other = connect(url);
        for (const [level, added] of [
          ["read committed", 1],
          ["repeatable read", 0],
        ]) {
          await readOnly.setIsolationLevel(level).execute(async () => {
            const before = await listIds();
            await other`insert into notes (id) values (${added})`;
            expect((await listIds()).length - before.length).toBe(added);
          });
        }
      });
    }

    test("Kysely's own migrator runs", async () => {
      const up = (on) => on.schema.createTable("migrated").addColumn("id", "integer").execute();
      const migrator = new Migrator({ db, provider: { getMigrations: async () => ({ first: { up } }) } });
      expect(await migrator.migrateToLatest()).toMatchObject({ results: [{ status: "Success" }] });
    });
  });
}

test("rows, actions and fields are typed", async () => {
  const start = `import { connect } from "bannock/database";
import { accessible, createKysely } from "bannock/kysely";
import { Permission } from "bannock/permission";
type NoteType = { id: number; title: string };
const sql = connect();
const db = createKysely<{ notes: NoteType }>(sql);
const permission = new Permission<{ Note: { record: NoteType; actions: "read" } }>();
const query = db.selectFrom("notes").selectAll();
`;
  const complaints = await typecheck({
    "right.ts": `${start}export const rows: NoteType[] = await query.where(accessible(permission, "read", "Note", { sql })).execute();`,
    "row.ts": `${start}export const rows: { title: number }[] = await query.execute();`,
    "action.ts": `${start}accessible(permission, "raed", "Note", { sql });`,
    "field.ts": `${start}accessible(permission, "read", "Note", { sql, field: "titel" });`,
  });
  expect(Object.keys(complaints).sort()).toEqual(["action.ts", "field.ts", "row.ts"]);
});
