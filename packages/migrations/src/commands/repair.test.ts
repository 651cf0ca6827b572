import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { migrationDown, migrationRepair, migrationStatus, migrationUp } from "bannock/migrations";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { classFile, failure, project, script, states, table } from "../fixtures/project.js";

const OPT_OUT = " transaction:false";
const HALF = "create table half (id integer);\ncreat table typo (id integer);";

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`unfinished work on ${dialect}`, () => {
    test("a CREATE TABLE, then a typo: the message says what became of the table", async () => {
      const { options, tables } = await project(dialect, { "1_half.sql": script(HALF) });
      const { message } = await failure(migrationUp(options));
      const remains = dialect === "mysql";
      expect((await tables()).includes("half")).toBe(remains);
      expect(/table.*may remain.*migrate repair/.test(message)).toBe(remains);
      expect(message.includes("was rolled back")).toBe(!remains);
      expect(states(await migrationStatus(options))).toEqual([remains ? "unfinished" : "pending"]);
    });

    test("a failed opt-out stops later runs until it is undone and repaired", async () => {
      const { options, query, write, tables } = await project(dialect, {
        "1_half.sql": script(HALF, "", OPT_OUT),
      });
      expect((await failure(migrationUp(options))).code).toBe("E_MIGRATION_UNFINISHED");
      await write("1_half.sql", table("half"));
      for (const later of [migrationUp, migrationDown]) {
        expect((await failure(later(options))).message).toMatch(/1_half\.sql is unfinished.*migrate repair/);
      }
      await query("drop table half");
      expect(await migrationRepair(options)).toMatchObject([{ was: "unfinished", now: "pending" }]);
      await migrationUp(options);
      expect(await tables()).toEqual(["half", "migrations"]);
    });

    test("a class can opt out, and be completed by hand in either direction", async () => {
      const { options, tables } = await project(dialect, {
        "1_half.ts": classFile("Half", "1", {
          body: `transaction = false;
            async up(tx) { await tx\`create table half (id integer)\`; throw new Error("no"); }
            async down() { throw "no"; }`,
        }),
      });
      const repaired = async (completed) => (await migrationRepair({ ...options, completed }))[0].now;
      await failure(migrationUp(options));
      expect(await tables()).toContain("half");
      expect(await repaired(true)).toBe("applied");
      await failure(migrationDown(options));
      expect(await repaired(false)).toBe("applied");
      await failure(migrationDown(options));
      expect(await repaired(true)).toBe("pending");
    });

    test("a class that commits and then fails is not said to be rolled back", async () => {
      const { options } = await project(dialect, {
        "1_t.sql": table("t"),
        "2_sly.ts": classFile("Sly", "2", {
          body: "async up(tx) { await tx`insert into t values (1)`; await tx`commit`; throw new Error('no'); }",
        }),
      });
      expect((await failure(migrationUp(options))).code).toBe("E_MIGRATION_UNFINISHED");
    });

    test("a class that rolls itself back is not recorded as applied", async () => {
      const { options } = await project(dialect, {
        "1_sly.ts": classFile("Sly", "1", { body: "up(tx) { return tx`rollback`; }" }),
      });
      expect(await failure(migrationUp(options))).toBeInstanceOf(Error);
      expect(states(await migrationStatus(options))).toEqual(["pending"]);
    });

    test("a class that rolls itself back can write nothing more", async () => {
      const { options, tables } = await project(dialect, {
        "1_sly.ts": classFile("Sly", "1", {
          body: "async up(tx) { await tx`rollback`; await tx`create table half (id integer)`; }",
        }),
      });
      expect((await failure(migrationUp(options))).code).toBe("E_MIGRATION_FAILED");
      expect(await tables()).toEqual(["migrations"]);
    });

    test("a class that rolls itself back unseen, writes and fails is not said to be rolled back", async () => {
      const { options, query } = await project(dialect, {
        "1_t.sql": table("t"),
        "2_sly.ts": classFile("Sly", "2", {
          body: "async up(tx) { await tx.unsafe('select 1; rollback'); await tx`create table half (id integer)`; throw new Error('no'); }",
        }),
      });
      const { code } = await failure(migrationUp(options));
      const remains = Array.isArray(await query("select id from half").catch(() => undefined));
      expect([code, remains]).toEqual(
        dialect === "sqlite" ? ["E_MIGRATION_FAILED", false] : ["E_MIGRATION_UNFINISHED", true],
      );
    });

    test("what a rolled-back class left running writes nothing", async () => {
      const { options, query } = await project(dialect, { "1_t.sql": table("t") });
      const failed = Promise.withResolvers();
      let stragglers = [];
      class Branches {
        getVersion = () => "2";
        up(_tx, sql) {
          stragglers = [
            failed.promise.then(() => sql`insert into t values (1)`),
            failed.promise.then(() => sql.begin((tx) => tx`insert into t values (2)`)),
          ];
          return Promise.all([...stragglers, Promise.reject(new Error("no"))]);
        }
      }
      await using sql = connect(options.databaseUrl, { max: 2 });
      const error = await failure(migrationUp({ sql, dir: options.dir, migrations: [Branches] }));
      expect(error.message).toEndWith("It was rolled back.");
      failed.resolve();
      await Promise.allSettled(stragglers);
      await sql`insert into t values (3)`;
      expect(await query("select id from t")).toEqual([3]);
    });

    test("an opt-out may run its own transactions, but not leave one open", async () => {
      const { options, query } = await project(dialect, {
        "1_t.sql": table("t"),
        "2_own.sql": script("begin; insert into t values (1); commit;", "", OPT_OUT),
        "3_open.sql": script("begin; insert into t values (2);", "", OPT_OUT),
      });
      expect((await failure(migrationUp(options))).message).toContain("did not commit");
      expect(await query("select id from t")).toEqual([1]);
      expect(states(await migrationStatus(options))).toEqual(["applied", "applied", "unfinished"]);
    });
  });
}

test.skipIf(!available("mysql"))("rows in a MyISAM table are not said to be rolled back", async () => {
  const { options, query } = await project("mysql", {
    "1_t.sql": script("create table t (id integer) engine = MyISAM;"),
    "2_rows.sql": script("insert into t values (1); select nothing_here;"),
  });
  expect((await failure(migrationUp(options))).code).toBe("E_MIGRATION_UNFINISHED");
  expect(await query("select id from t")).toEqual([1]);
});

test.skipIf(!available("postgres"))("a lost connection is not said to be a rollback", async () => {
  const { options } = await project("postgres", {
    "1_cut.sql": script("select pg_terminate_backend(pg_backend_pid());"),
  });
  expect((await failure(migrationUp(options))).message).toMatch(/1_cut\.sql failed.*could not be asked/);
  expect(states(await migrationStatus(options))).toEqual(["pending"]);
});
