import { describe, expect, test } from "bun:test";
import { migrationRepair, migrationStatus, migrationUp } from "bannock/migrations";
import { eventually } from "../../../../../scripts/testing/run.js";
import { available, dialects } from "../../../../../scripts/testing/services.js";
import {
  classFile,
  failure,
  project,
  script,
  states,
  table,
} from "../../../../migrations/src/fixtures/project.js";
import { bannock, command } from "../../fixtures/bannock.js";

const up = ({ cwd, options }, env) => bannock(cwd, ["migrate", "up", "--url", options.databaseUrl], env);

/** Holds each runner, as it loads the folder, until all of them are there. */
const startingLine = (runners) => `import { readdirSync, writeFileSync } from "node:fs";
  writeFileSync("ready-" + process.pid, "");
  const arrived = () => readdirSync(".").filter((name) => name.startsWith("ready-")).length;
  for (let tries = 0; arrived() < ${runners} && tries < 6000; tries++) await Bun.sleep(10);`;

async function expectEachAppliedOnce(place, runners, versions) {
  const results = await Promise.all(Array.from({ length: runners }, () => up(place)));
  expect(results.map(({ exitCode, stderr }) => [exitCode, stderr])).toEqual(results.map(() => [0, ""]));
  const applied = results.flatMap(({ stdout }) =>
    Array.from(stdout.matchAll(/^Applied +(\d+)/gm), ([, version]) => version),
  );
  expect(applied.sort()).toEqual(versions);
}

const KILLABLE = {
  "1_t.sql": script("create table t (id integer primary key); insert into t values (1);"),
  "2_work.ts": classFile("Work", "2", {
    imports: `const point = (name) => process.env.KILL_AT === name && process.kill(process.pid, "SIGKILL");`,
    body: `transaction = !process.env.OPT_OUT;
      async up(tx) {
        point("the start");
        await tx\`update t set id = 2\`;
        point("a changed row");
        await tx\`create table made (id integer)\`;
        point("a new table");
        await tx\`insert into t values (3)\`;
        point("the end");
      }`,
  }),
  "3_last.sql": table("last"),
};

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`runner processes on ${dialect}`, () => {
    test("eight that start together apply each migration once, and all succeed", async () => {
      const count = script("update t set id = id + 1;");
      const place = await project(dialect, {
        "starting-line.ts": startingLine(8),
        "1_t.sql": script("create table t (id integer); insert into t values (0);"),
        "2_count.sql": count,
        "3_slow.ts": classFile("Slow", "3", {
          body: "async up(tx) { await Bun.sleep(150); await tx`update t set id = id + 1`; }",
        }),
        "4_count.sql": script("update t set id = id + 1;", "", " transaction:false"),
        "5_count.sql": count,
      });
      await expectEachAppliedOnce(place, 8, ["1", "2", "3", "4", "5"]);
      expect(await place.query("select id from t")).toEqual([4]);
    });

    test.each([
      ["the start", "", false],
      ["a changed row", "", false],
      ["a new table", "", dialect === "mysql"],
      ["the end", "", dialect === "mysql"],
      ["a new table", "opt out", true],
    ])("killed at %s %s: the next run completes or names it", async (KILL_AT, OPT_OUT, isUnfinished) => {
      const place = await project(dialect, KILLABLE);
      const { options, query } = place;
      expect((await up(place, { KILL_AT, OPT_OUT })).exitCode).toBe(137);
      const next = { ...options, lockTimeout: 30 };
      if (isUnfinished) {
        expect((await failure(migrationUp(next))).message).toMatch(/2_work\.ts is unfinished/);
        expect(await query("select id from t")).toEqual([2]);
        await query("drop table made");
        await migrationRepair(next);
      } else expect(await query("select id from t")).toEqual([1]);
      await migrationUp(next);
      expect(await query("select id from t order by id")).toEqual([2, 3]);
      expect(states(await migrationStatus(options))).toEqual(["applied", "applied", "applied"]);
    });

    test("killed from outside, again and again: every migration counts exactly once", async () => {
      const numbers = Array.from({ length: 60 }, (_, index) => index + 2);
      const files = Object.fromEntries(
        numbers.map((n) => [`${n}_row.sql`, script(`insert into t values (${n});`)]),
      );
      const { cwd, options, query } = await project(dialect, {
        "1_t.sql": script("create table t (id integer);"),
        ...files,
      });
      for (const _ of [1, 2, 3]) {
        const child = Bun.spawn(command(["migrate", "up", "--url", options.databaseUrl]), { cwd });
        await child.stdout.getReader().read();
        child.kill("SIGKILL");
        await child.exited;
      }
      await migrationUp({ ...options, lockTimeout: 30 });
      expect(await query("select id from t order by id")).toEqual(numbers);
    });
  });
}

describe.skipIf(!available("postgres"))("PostgreSQL", () => {
  test("two runners add an enum value, use it, and build indexes concurrently, with no deadlock", async () => {
    const place = await project("postgres", {
      "starting-line.ts": startingLine(2),
      "1_type.sql": script(
        "create type mood as enum ('sad'); create table t (feeling mood); select pg_sleep(0.2);",
      ),
      "2_value.sql": script("alter type mood add value 'glad';"),
      "3_use.sql": script("insert into t values ('glad');"),
      "4_index.sql": script(
        "create index concurrently a on t (feeling);\ncreate index concurrently b on t (feeling);",
        "",
        " transaction:false",
      ),
    });
    await expectEachAppliedOnce(place, 2, ["1", "2", "3", "4"]);
    expect(await place.query("select indisvalid from pg_index where indrelid = 't'::regclass")).toEqual([
      true,
      true,
    ]);
  });

  test("a runner killed during a long statement frees the lock before that would end", async () => {
    const { cwd, options, query, write } = await project("postgres", {
      "1_slow.sql": script("select pg_sleep(100);"),
    });
    const child = Bun.spawn(command(["migrate", "up", "--url", options.databaseUrl]), { cwd });
    const sleeping =
      "select 1 from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()";
    await eventually(async () => (await query(sleeping)).length);
    child.kill("SIGKILL");
    await write("1_slow.sql", table("quick"));
    expect(await migrationUp({ ...options, lockTimeout: 50 })).toHaveLength(1);
  });
});
