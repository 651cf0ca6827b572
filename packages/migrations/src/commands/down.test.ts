import { describe, expect, test } from "bun:test";
import {
  migrationDown,
  migrationRedo,
  migrationRepair,
  migrationStatus,
  migrationUp,
} from "bannock/migrations";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { failure, project, script, states, table, versions } from "../fixtures/project.js";

const tablesNamed = (names) =>
  Object.fromEntries([...names].map((name, index) => [`${index + 1}_${name}.sql`, table(name)]));

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`down on ${dialect}`, () => {
    test("reverts one by default, or by steps, or to a version", async () => {
      const { options, tables } = await project(dialect, tablesNamed("abcde"));
      await migrationUp(options);
      expect(await migrationDown({ ...options, dryRun: true })).toMatchObject([
        { version: "5", sql: "drop table e;" },
      ]);
      expect(versions(await migrationDown(options))).toEqual(["5"]);
      expect(versions(await migrationDown({ ...options, steps: 2 }))).toEqual(["4", "3"]);
      expect(versions(await migrationDown({ ...options, to: "1" }))).toEqual(["2"]);
      expect(await tables()).toEqual(["a", "migrations"]);
      expect(versions(await migrationDown({ ...options, steps: 9 }))).toEqual(["1"]);
      expect(await migrationDown(options)).toEqual([]);
    });

    test("redo applies the last one again as it is now, and no pending one", async () => {
      const { options, write, query } = await project(dialect, tablesNamed("ab"));
      await migrationUp({ ...options, to: "1" });
      await write(
        "1_a.sql",
        script("create table a (id integer); insert into a values (7);", "drop table a;"),
      );
      expect((await migrationRedo(options)).map(({ direction }) => direction)).toEqual(["down", "up"]);
      expect(await query("select id from a")).toEqual([7]);
      expect(states(await migrationStatus(options))).toEqual(["applied", "pending"]);
    });

    test("a down that fails is rolled back, and stays applied", async () => {
      const { options, query } = await project(dialect, {
        "1_t.sql": script(
          "create table t (id integer); insert into t values (1);",
          "delete from t; select nothing_here;",
        ),
      });
      await migrationUp(options);
      expect((await failure(migrationDown(options))).message).toMatch(/^Reverting .* It was rolled back\.$/);
      expect(await query("select id from t")).toEqual([1]);
      expect(states(await migrationStatus(options))).toEqual(["applied"]);
    });

    test("a missing file does not stop up, and stops down until it is forgotten", async () => {
      const { options, remove, tables } = await project(dialect, tablesNamed("abc"));
      await migrationUp({ ...options, to: "2" });
      await remove("2_b.sql");
      await migrationUp(options);
      expect(states(await migrationStatus(options))).toEqual(["applied", "missing", "applied"]);
      expect((await failure(migrationDown({ ...options, steps: 2 }))).message).toContain("--forget 2");
      expect(await tables()).toContain("c");
      expect(await migrationRepair(options)).toEqual([]);
      expect((await failure(migrationRepair({ ...options, forget: "1" }))).message).toContain(
        "it is applied",
      );
      expect(await migrationRepair({ ...options, forget: "2" })).toMatchObject([
        { was: "missing", now: "forgotten" },
      ]);
      expect(versions(await migrationDown({ ...options, steps: 2 }))).toEqual(["3", "1"]);
    });
  });
}

test("down takes the last applied, though it is not the newest, and however its version is padded now", async () => {
  const { options, write, remove } = await project("sqlite", { "2_b.sql": table("b") });
  await migrationUp(options);
  await write("1_a.sql", table("a"));
  await migrationUp(options);
  await remove("1_a.sql");
  await write("001_a.sql", table("a"));
  expect(versions(await migrationDown(options))).toEqual(["001"]);
  expect(states(await migrationStatus(options))).toEqual(["pending", "applied"]);
});

test("a migration with no down stops the run before any is reverted", async () => {
  const { options, tables } = await project("sqlite", {
    "1_a.sql": "-- migrate:up\nselect 1;",
    "2_b.sql": table("b"),
  });
  await migrationUp(options);
  expect((await failure(migrationDown({ ...options, to: "0" }))).code).toBe("E_MIGRATION_IRREVERSIBLE");
  expect(await tables()).toContain("b");
});

test.each([
  { steps: 0 },
  { steps: -1 },
  { steps: 1.5 },
  { steps: Number.NaN },
  { steps: 1, to: "1" },
  { to: "7" },
  { to: "" },
])("%j reverts nothing", async (choice) => {
  const { options, tables } = await project("sqlite", tablesNamed("ab"));
  await migrationUp(options);
  expect((await failure(migrationDown({ ...options, ...choice }))).code).toBe("E_MIGRATION_OPTION");
  expect(await tables()).toEqual(["a", "b", "migrations"]);
});
