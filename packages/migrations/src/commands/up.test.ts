import { describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { connect } from "bannock/database";
import {
  createMigrationTable,
  migrationDown,
  migrationRepair,
  migrationStatus,
  migrationUp,
} from "bannock/migrations";
import { SQL } from "bun";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { classFile, failure, project, script, states, table, versions } from "../fixtures/project.js";

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`up on ${dialect}`, () => {
    test("applies classes and .sql files by whole-number version, once", async () => {
      const [huge, huger] = ["900719925474099200000000000001", "900719925474099200000000000002"];
      const { options, tables } = await project(dialect, {
        "10_b.sql": table("b"),
        "9_a.ts": classFile("A", "9", { body: "up(tx) { return tx`create table a (id integer)`; }" }),
        [`${huger}_d.sql`]: table("d"),
        [`${huge}_c.sql`]: table("c"),
      });
      const reported = [];
      const applied = await migrationUp({ ...options, onMigration: (result) => reported.push(result) });
      expect(versions(applied)).toEqual(["9", "10", huge, huger]);
      expect(reported).toEqual(applied);
      expect(applied[1]).toEqual({
        version: "10",
        name: "b",
        file: `${options.dir}/10_b.sql`,
        direction: "up",
        outOfOrder: false,
        durationMs: expect.any(Number),
      });
      expect(await tables()).toEqual(["a", "b", "c", "d", "migrations"]);
      expect(await migrationUp(options)).toEqual([]);
    });

    test("writes the history in format 1", async () => {
      const { options, query } = await project(dialect, {
        "1_a.sql": "-- migrate:up\n",
        "2_b.ts": classFile("B", "2"),
      });
      await migrationUp({ ...options, tableName: 'odd "na`me"; --' });
      const name = dialect === "mysql" ? '`odd "na``me"; --`' : '"odd ""na`me""; --"';
      expect(
        await query(`select version, name, checksum, state, ordinal, format from ${name} order by ordinal`),
      ).toEqual([
        ...["1", "a", Bun.SHA256.hash("-- migrate:up", "hex"), "applied", 1, 1],
        ...["2", "B", null, "applied", 2, 1],
      ]);
      expect((await query(`select applied_at from ${name}`))[0]).toMatch(
        /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/,
      );
    });

    test("refuses another tool's table, and a newer format", async () => {
      const { options, query, tables } = await project(dialect, { "1_a.sql": table("a") });
      await query("create table theirs (version varchar(20))");
      expect((await failure(migrationUp({ ...options, tableName: "theirs" }))).message).toContain(
        "not a Bannock",
      );
      expect(await tables()).toEqual(["theirs"]);
      await migrationUp(options);
      await query("update migrations set format = 2");
      expect((await failure(migrationUp(options))).message).toContain("Upgrade Bannock");
    });

    test("a failure leaves earlier ones applied, and names file, line and cause", async () => {
      const { options, query } = await project(dialect, {
        "1_t.sql": table("t"),
        "2_rows.sql":
          "-- migrate:up\ninsert into t values (1);\ninsert into t values (2);\ninsert into t values (1);\ninsert into t values (4);\n",
        "3_later.sql": table("later"),
      });
      const error = await failure(migrationUp(options));
      expect(error.code).toBe("E_MIGRATION_FAILED");
      expect(error.message).toMatch(
        /2_rows\.sql failed at line 4: .*(unique|duplicate).* It was rolled back\.$/i,
      );
      expect(await query("select id from t")).toEqual([]);
      expect(states(await migrationStatus(options))).toEqual(["applied", "pending", "pending"]);
    });

    test("a class's queries through tx, sql and an injected repository roll back together", async () => {
      const { options, query } = await project(dialect, {
        "1_t.sql": table("t"),
        "_rows.ts": `import { injectable } from "bannock/container";
          import { Database } from "bannock/database";
          @injectable() export class Rows {
            constructor(private sql: Database) {}
            add(id) { return this.sql.begin((tx) => tx\`insert into t values (\${id})\`); }
          }`,
        "2_fill.ts": classFile("Fill", "2", {
          imports: 'import { Rows } from "./_rows";',
          body: `constructor(private rows: Rows) {}
            async up(tx, sql) {
              await tx\`insert into t values (1)\`;
              await sql\`insert into t values (2)\`;
              await this.rows.add(3);
              throw new Error("saw " + (await tx\`select id from t\`).length);
            }`,
        }),
      });
      expect((await failure(migrationUp(options))).message).toMatch(
        /Fill in .*2_fill\.ts failed: saw 3\. It was rolled back/,
      );
      expect(await query("select id from t")).toEqual([]);
    });

    test("a class may use a savepoint after DDL, and read a table that it has altered", async () => {
      const { options, query } = await project(dialect, {
        "1_t.ts": classFile("T", "1", {
          body: `async up(tx) {
            const read = () => tx\`select * from t\`;
            await tx\`create table t (id integer)\`;
            await tx.savepoint((inner) => inner\`insert into t values (1)\`);
            await read();
            await tx\`alter table t add column twice integer\`;
            for (const row of await read()) await tx\`update t set twice = \${row.twice === null ? row.id * 2 : 0}\`;
          }`,
        }),
      });
      await migrationUp(options);
      expect(await query("select * from t")).toEqual([1, 2]);
    });

    test("an edited file stops up until repair accepts it; line ends and a byte-order mark are no edit", async () => {
      const { options, write, tables } = await project(dialect, { "1_a.sql": table("a") });
      await migrationUp(options);
      await write("1_a.sql", `\ufeff${table("a").replaceAll("\n", "\r\n")}`);
      expect(states(await migrationStatus(options))).toEqual(["applied"]);
      await write("1_a.sql", table("edited"));
      await write("2_b.sql", table("b"));
      expect(states(await migrationStatus(options))).toEqual(["changed", "pending"]);
      const error = await failure(migrationUp(options));
      expect([error.code, error.message]).toEqual([
        "E_MIGRATION_CHANGED",
        expect.stringMatching(/1_a\.sql.*repair/),
      ]);
      expect(await migrationRepair(options)).toMatchObject([
        { version: "1", was: "changed", now: "applied" },
      ]);
      await migrationUp(options);
      expect(await tables()).toEqual(["a", "b", "migrations"]);
    });

    test("a late-merged older version is applied, and said to be out of order", async () => {
      const { options, write } = await project(dialect, { "2_b.sql": table("b") });
      await migrationUp(options);
      await write("1_a.sql", table("a"));
      await write("3_c.sql", table("c"));
      const late = (list) => versions(list.filter(({ outOfOrder }) => outOfOrder));
      expect(late(await migrationStatus(options))).toEqual(["1"]);
      expect(late(await migrationUp(options))).toEqual(["1"]);
      expect(late(await migrationStatus(options))).toEqual(["1"]);
    });

    test("a dry run and status write nothing, not even the history table", async () => {
      const { options, tables } = await project(dialect, {
        "1_a.sql": table("a"),
        "2_b.ts": classFile("B", "2"),
      });
      const plan = await migrationUp({ ...options, dryRun: true });
      expect(plan.map(({ sql }) => sql)).toEqual(["create table a (id integer primary key);", undefined]);
      expect(states(await migrationStatus(options))).toEqual(["pending", "pending"]);
      if (dialect === "sqlite") expect(readdirSync(dirname(options.databaseUrl.slice(9)))).toEqual([]);
      expect(await tables()).toEqual([]);
    });

    test.each([
      ["connect()", (url) => connect(url, { max: 2 })],
      ["a plain Bun.SQL", (url) => new SQL(url, { max: 2, transform: SQL.camel })],
    ])("takes a list of classes and %s, which stays open", async (_, open) => {
      const { options, tables } = await project(dialect, {});
      class Listed {
        getVersion = () => "1";
        up = (tx) => tx`create table listed (id integer)`;
        down = (tx) => tx`drop table listed`;
      }
      await using sql = open(options.databaseUrl);
      const own = { sql, migrations: [Listed], tableName: "own_history" };
      await createMigrationTable(sql, "own_history");
      await createMigrationTable(sql, "own_history");
      expect((await Promise.all([migrationUp(own), migrationUp(own), migrationUp(own)])).flat()).toHaveLength(
        1,
      );
      expect(await tables()).toEqual(["listed", "own_history"]);
      expect((await failure(sql.begin((tx) => migrationUp({ ...own, sql: tx })))).message).toContain(
        "inside a transaction",
      );
      await migrationDown(own);
      expect(await sql`select * from own_history`).toHaveLength(0);
    });
  });
}

test("dependencies go first, also past `to`, and are not out of order", async () => {
  const { options } = await project("sqlite", {
    "1_a.ts": classFile("A", "1", { imports: 'import { C } from "./3_c";', needs: "C" }),
    "2_b.sql": table("b"),
    "3_c.ts": classFile("C", "3"),
  });
  expect(versions(await migrationUp({ ...options, to: "1" }))).toEqual(["3", "1"]);
  expect(versions(await migrationUp(options))).toEqual(["2"]);
  expect((await migrationStatus(options)).filter(({ outOfOrder }) => outOfOrder)).toEqual([]);
  expect(versions(await migrationDown({ ...options, to: "1" }))).toEqual(["2"]);
  expect(versions(await migrationDown({ ...options, to: "0" }))).toEqual(["1", "3"]);
});

test.each(["5", "1x", ""])("`to` %j names no migration, and nothing is applied", async (to) => {
  const { options, tables } = await project("sqlite", { "1_a.sql": table("a") });
  expect((await failure(migrationUp({ ...options, to }))).code).toBe("E_MIGRATION_OPTION");
  expect(await tables()).toEqual([]);
});

test("a dry run leaves an existing SQLite file byte for byte", async () => {
  const { options } = await project("sqlite", { "1_a.sql": script("select 1;") });
  const plain = new SQL(options.databaseUrl);
  await plain`create table mine (id integer)`;
  await plain.close();
  const bytes = () => Bun.file(plain.options.filename).bytes();
  const before = await bytes();
  await migrationUp({ ...options, dryRun: true });
  expect(await bytes()).toEqual(before);
  expect(readdirSync(dirname(plain.options.filename))).toEqual(["test.db"]);
});
