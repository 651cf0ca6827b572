import { describe, expect, test } from "bun:test";
import { migrationAdopt, migrationDown, migrationStatus, migrationUp } from "bannock/migrations";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { ALREADY_RUN, LAYOUTS } from "../fixtures/layouts.js";
import { failure, project, states, table, versions } from "../fixtures/project.js";

/** A project whose first two migrations `tool` has run, with a row added since. */
async function migratedBy(tool, dialect = "sqlite", more = "select 1") {
  const { files, history } = LAYOUTS[tool];
  const app = await project(dialect, files);
  await app.query(`${ALREADY_RUN} insert into notes values ('kept'); ${history(dialect)}; ${more}`);
  return app;
}

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`on ${dialect}`, () => {
    const tools = Object.keys(LAYOUTS).filter((tool) => (LAYOUTS[tool].only ?? dialect) === dialect);

    test.each(tools)("what %s ran is refused, then adopted, and never runs again", async (tool) => {
      const { options, query, tables } = await migratedBy(tool, dialect);
      const before = await tables();
      for (const dryRun of [true, false]) {
        expect(await failure(migrationUp({ ...options, dryRun }))).toMatchObject({
          code: "E_MIGRATION_OTHER_HISTORY",
          message: expect.stringContaining(
            'and 1 more ran already, and a second run can destroy data. Run "bannock migrate adopt"',
          ),
        });
      }
      const planned = await migrationAdopt({ ...options, dryRun: true });
      expect(await tables()).toEqual(before);
      expect(await migrationAdopt(options)).toEqual(planned);
      expect(await tables()).toEqual([...before, "migrations"].sort());
      expect(states(await migrationStatus(options))).toEqual(["applied", "applied", "pending"]);
      expect(await migrationUp(options)).toHaveLength(1);
      expect((await query("select body from notes")).sort()).toEqual(["kept", "é new"]);
    });

    test("adopts that start together record each migration once", async () => {
      const { options } = await migratedBy("goose", dialect);
      const adopted = await Promise.all([1, 2, 3].map(() => migrationAdopt(options)));
      expect(versions(adopted.flat())).toEqual(["00001", "00002"]);
    });

    test("an adopted migration can be reverted and applied again", async () => {
      const { options, tables } = await migratedBy("golang-migrate", dialect);
      await migrationAdopt(options);
      for (const _ of [1, 2]) {
        await migrationDown({ ...options, to: "9" });
        expect(await tables()).not.toContain("tags");
        expect(await migrationAdopt(options)).toEqual([]);
        expect(versions(await migrationUp(options))).toEqual(["10", "000011"]);
      }
    });

    test.each([
      ["golang-migrate", "update schema_migrations set dirty = true", /marks 10 as dirty.*migrate force/],
      ["golang-migrate", "update schema_migrations set version = 12", /lists 12, which is not in the folder/],
      ["sqlx", "update _sqlx_migrations set success = false", /marks 20240101120000 as failed/],
      [
        "Prisma",
        "update _prisma_migrations set rolled_back_at = null",
        /_tags as failed.*prisma migrate resolve/,
      ],
      ["dbmate", "insert into schema_migrations values ('7')", /lists 7, which is not in the folder/],
      [
        "dbmate",
        "drop table schema_migrations; create table schema_migrations as select 1 as step",
        /no known tool/,
      ],
      [
        "dbmate",
        "alter table schema_migrations rename to flyway_schema_history",
        /Flyway's .* cannot be copied/,
      ],
    ])(
      "a history that %s left in doubt is refused, and nothing changes (%#)",
      async (tool, damage, message) => {
        const { options, query, tables } = await migratedBy(tool, dialect, damage);
        const before = await tables();
        expect((await failure(migrationAdopt(options))).message).toMatch(message);
        expect((await failure(migrationUp(options))).code).toBe("E_MIGRATION_OTHER_HISTORY");
        expect([await tables(), await query("select body from notes")]).toEqual([before, ["kept"]]);
      },
    );
  });
}

test.each([
  ["d1_migrations", "name", "0001_a.sql"],
  ["DATABASECHANGELOG", "FILENAME", "db/changelog/0001_a.sql"],
  ["refinery_schema_history", "version", "1"],
  ["_yoyo_migration", "migration_id", "0001_a"],
])("a plain SQL file that %s lists does not run again", async (history, column, entry) => {
  const { options, query } = await project("sqlite", { "0001_a.sql": "drop table if exists a;" });
  await query(`create table ${history} as select '${entry}' as ${column}; create table a as select 'kept'`);
  expect((await failure(migrationUp(options))).code).toBe("E_MIGRATION_OTHER_HISTORY");
  expect(await query("select * from a")).toEqual(["kept"]);
});

test("with no history to read, --to adopts by hand, files that cannot be run included", async () => {
  const { options, tables } = await project("sqlite", {
    "1_a.sql": "-- +migrate Up\ncreate table a (id integer);\n-- +migrate Down\ndrop table a;",
    "2_b.sql": "-- +goose Up",
    "3_c.go": "package migrations",
    "4_d.sql": table("d"),
  });
  expect((await failure(migrationAdopt(options))).message).toMatch(/no history .* --to <version>/);
  expect((await failure(migrationAdopt({ ...options, to: "9" }))).code).toBe("E_MIGRATION_OPTION");
  expect(versions(await migrationAdopt({ ...options, to: "3" }))).toEqual(["1", "2", "3"]);
  await migrationUp(options);
  expect(await tables()).toEqual(["d", "migrations"]);
});

test("what the other tool runs after an adopt is refused too", async () => {
  const { options, query } = await migratedBy("dbmate");
  await migrationAdopt(options);
  await query("insert into schema_migrations values ('20240103120000')");
  expect((await failure(migrationUp(options))).message).toContain("20240103120000_seed.sql ran already");
  expect(versions(await migrationAdopt(options))).toEqual(["20240103120000"]);
});

test("a squashed folder is refused until the user says what has run", async () => {
  const { options, query } = await project("sqlite", { "1_all.sql": ALREADY_RUN });
  await query(LAYOUTS.dbmate.history());
  expect((await failure(migrationUp(options))).message).toMatch(
    /1_all\.sql may have run already.*--ignore-other/,
  );
  expect(await migrationUp({ ...options, ignoreOtherHistory: true })).toHaveLength(1);
});

test("an empty history, or one that is older than every file, stops nothing", async () => {
  const { options, query } = await project("sqlite", { "20250101120000_a.sql": table("a") });
  await query(`${LAYOUTS.dbmate.history()}; create table _sqlx_migrations (version bigint, success boolean)`);
  expect(await migrationUp(options)).toHaveLength(1);
});

test("Bannock's own history may be called schema_migrations", async () => {
  const { options, write } = await project("sqlite", { "1_a.sql": table("a") });
  await migrationUp({ ...options, tableName: "schema_migrations" });
  await write("2_b.sql", table("b"));
  expect(await migrationUp({ ...options, tableName: "schema_migrations" })).toHaveLength(1);
});
