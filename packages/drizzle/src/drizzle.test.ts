import { afterAll, beforeAll, beforeEach, describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { subject } from "bannock/permission";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";
import { typecheck } from "../../../scripts/testing/typecheck.js";
import { permit, thrownBy } from "../../permission/src/fixtures/rules.js";
import { wasFiltered } from "../../permission/src/internal.js";
import {
  checkAgreement,
  describeRelations,
  testKeys,
  testRelations,
} from "../../permission/src/sql/fixtures/agreement.js";
import { checkLiveList } from "../../permission/src/sql/fixtures/live-list.js";
import { createThings, listOperands, readThings } from "../../permission/src/sql/fixtures/things.js";
import { defineTables } from "./fixtures/tables.js";
import { versions } from "./fixtures/versions.js";

const allowIf = (condition) => permit(({ can }) => can("read", "Note", condition));
const denyIf = (condition) =>
  permit(({ can, cannot }) => [can("read", "Note"), cannot("read", "Note", condition)]);
const undo = () => Promise.reject(new Error("undone"));
const noteColumns = {
  sqlite: "tags text, due integer",
  postgres: "tags jsonb, due timestamptz",
  mysql: "tags json, due datetime(6)",
};

for (const [version, { orm, cores, accessible, connectors }] of Object.entries(versions)) {
  for (const dialect of dialects) {
    describe.skipIf(!available(dialect))(`Drizzle ${version} on ${dialect}`, () => {
      const tables = defineTables(dialect, cores[dialect]);
      const { things, notes } = tables;
      let sql = null;
      let db = null;
      const listIds = (rows) => rows.map(({ id }) => id);
      const select = async (permission) =>
        listIds(
          await db
            .select()
            .from(notes)
            .where(accessible(permission, "read", "Note", notes))
            .orderBy(notes.id),
        );

      beforeAll(async () => {
        sql = connect(await freshDatabase(dialect), { max: 2 });
        const options = version === "1.0" ? { relations: orm.defineRelations(tables) } : { schema: tables };
        db = await connectors[dialect](sql, options);
        await createThings(sql);
        await sql.unsafe(
          `create table notes (id integer primary key, author_id integer, ${noteColumns[dialect]})`,
        );
      });
      beforeEach(async () => await sql`delete from notes`);
      afterAll(() => sql.close());

      test("accessible selects the rows that can allows", async () => {
        const columns = dialect === "postgres" ? { value: { json: true } } : undefined;
        const relations = await describeRelations(
          () => undefined,
          (name) => tables[name],
        );
        const find = (filter) => db.select({ id: things.id }).from(things).where(filter);
        for (const leaf of [testKeys(listOperands(dialect)), testRelations()]) {
          await checkAgreement({
            records: await readThings(sql),
            leaf,
            runs: 80,
            async select(permission, field) {
              const filter = accessible(permission, "read", "Row", things, { columns, relations, field });
              expect(wasFiltered(permission, "read", "Row")).toBe(true);
              return [await find(filter), await find(orm.not(filter))];
            },
          });
        }
      });

      test("JSON and dates that Drizzle wrote meet the rules as its rows do", async () => {
        const written = [
          { id: 1, authorId: 7, tags: ["spam"], due: new Date("2026-01-01T00:00:00Z") },
          { id: 2, authorId: 8, tags: ["ham"], due: new Date("2026-01-01T00:00:01Z") },
          { id: 3, authorId: null, tags: [], due: null },
        ];
        await db.insert(notes).values(written);
        const rows = await db.select().from(notes).orderBy(notes.id);
        expect(rows).toEqual(written);
        const halfway = new Date("2026-01-01T00:00:00.500Z");
        for (const condition of [
          { authorId: 7 },
          { tags: "spam" },
          { tags: { $size: 1 } },
          { due: written[0].due },
          { due: { $lt: halfway } },
          { due: { $gte: halfway.toISOString() } },
        ]) {
          for (const permission of [allowIf(condition), denyIf(condition)]) {
            const allowed = rows.filter((row) => permission.can("read", subject("Note", row)));
            expect(allowed.length).toBeWithin(1, 3);
            expect(await select(permission)).toEqual(listIds(allowed));
          }
        }
      });

      if (dialect === "postgres") {
        test("JSON that was encoded twice escapes no deny", async () => {
          await sql.unsafe(`insert into notes (id, tags)
          values (1, to_jsonb('["spam"]'::text)), (2, '["spam"]'), (3, '["ham"]'), (4, '"[broken"'), (5, '"ham"')`);
          expect(await select(denyIf({ tags: "spam" }))).toEqual([3, 5]);
        });
      }

      test("it filters a relational query and an alias, through a relation whose table has the same keys", async () => {
        await db.insert(notes).values([
          { id: 1, authorId: 2 },
          { id: 2, authorId: 7 },
        ]);
        const relations = { parent: { table: notes, on: { authorId: "id" } } };
        const filter = (table) =>
          accessible(allowIf({ "parent.authorId": 7 }), "read", "Note", table, { relations });
        const where = version === "1.0" ? { RAW: filter } : filter(notes);
        expect(listIds(await db.query.notes.findMany({ where }))).toEqual([1]);
        const other = cores[dialect].alias(notes, "other");
        expect(listIds(await db.select().from(other).where(filter(other)))).toEqual([1]);
      });

      test("a list with authorize and a live query work on top", async () => {
        await sql`insert into notes (id, author_id) values (1, 7), (2, 8)`;
        await checkLiveList({
          sql,
          list: (permission) =>
            db
              .select()
              .from(notes)
              .where(permission && accessible(permission, "read", "Note", notes))
              .orderBy(notes.id),
          give: (id, authorId) =>
            db.transaction((tx) => tx.update(notes).set({ authorId }).where(orm.eq(notes.id, id))),
        });
      });

      test("a rollback on either side undoes the other's writes", async () => {
        const write = async (tx) => {
          await tx.insert(notes).values({ id: 1 });
          await db.insert(notes).values({ id: 2 });
          await sql`insert into notes (id) values (3)`;
          await undo();
        };
        await expect(sql.begin(() => write(db))).rejects.toThrow("undone");
        await expect(db.transaction(write)).rejects.toThrow("undone");
        const twice = () => [1, 1].map((id) => db.insert(notes).values({ id }));
        await expect(sql.begin(twice)).rejects.toThrow();
        await db.transaction(async (tx) => {
          await tx.insert(notes).values({ id: 9 });
          await expect(tx.transaction(write)).rejects.toThrow("undone");
        });
        expect(listIds(await sql`select id from notes`)).toEqual([9]);
      });
    });
  }

  test(`with Drizzle ${version}, each mistake is an error that names it`, () => {
    const { sqliteTable, customType, integer } = cores.sqlite;
    const reversed = customType({ dataType: () => "text", toDriver: (text) => [...text].reverse().join("") });
    const secrets = sqliteTable("secrets", { id: integer(), word: reversed() });
    const explain = (condition, table) =>
      thrownBy(() => accessible(denyIf(condition), "read", "Note", table)).message;
    expect(explain({ idd: 1 }, secrets)).toContain('"idd" is no column of secrets');
    expect(explain({ word: "a" }, secrets)).toContain('"word" is converted');
    for (const table of ["secrets", undefined, {}]) {
      expect(explain({ id: 1 }, table)).toContain("needs a table");
    }
  });
}

test.each(["drizzle-orm", "drizzle-orm-1"])("with %s, rows, actions and fields are typed", async (name) => {
  const folder = `../../node_modules/${name}`;
  const paths = { "drizzle-orm": [`${folder}/index.d.ts`], "drizzle-orm/*": [`${folder}/*/index.d.ts`] };
  const start = `import { accessible } from "bannock/drizzle";
import { Permission } from "bannock/permission";
import { drizzle } from "drizzle-orm/bun-sql";
import { integer, pgTable, text } from "drizzle-orm/pg-core";
const notes = pgTable("notes", { id: integer().primaryKey(), title: text().notNull() });
const permission = new Permission<{ Note: { record: typeof notes.$inferSelect; actions: "read" } }>();
const query = drizzle.mock().select().from(notes).where(accessible(permission, "read", "Note", notes));
`;
  const complaints = await typecheck({
    "tsconfig.json": JSON.stringify({ extends: "../../tsconfig.base.json", compilerOptions: { paths } }),
    "right.ts": `${start}export const rows: { id: number; title: string }[] = await query;`,
    "row.ts": `${start}export const rows: { title: number }[] = await query;`,
    "action.ts": `${start}accessible(permission, "raed", "Note", notes);`,
    "field.ts": `${start}accessible(permission, "read", "Note", notes, { field: "titel" });`,
  });
  expect(Object.keys(complaints).sort()).toEqual(["action.ts", "field.ts", "row.ts"]);
});
