import { expect, test } from "bun:test";
import { migrationVerify } from "bannock/migrations";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { classFile, failure, project, script, table } from "../fixtures/project.js";

const SCRATCH_DATABASES = {
  postgres: "select datname from pg_database where datname like 'bannock_verify%'",
  mysql: "show databases like 'bannock_verify%'",
};

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(
    `verify on ${dialect} finds each down that does not restore the schema`,
    async () => {
      const { options, tables, query } = await project(dialect, {
        "1_good.sql": script(
          "create table t (id integer primary key, a varchar(9) not null default 'x', b integer);",
          "drop table t;",
        ),
        "2_column.sql": script("alter table t add column extra integer;"),
        "3_index.sql": script("create index t_b on t (b);", "select 1;"),
        "4_default.sql": script("alter table t drop column a;", "alter table t add column a varchar(9);"),
        "5_moved.sql": script(
          "alter table t add column z integer; alter table t drop column extra;",
          "alter table t add column extra integer; alter table t drop column z;",
        ),
        "6_broken.sql": script("create view v as select id from t;", "drop view typo;"),
        "7_one_way.sql": "-- migrate:up\nselect 1;",
        "8_injected.ts": classFile("Injected", "8", {
          imports: 'import { Database } from "bannock/database";',
          body: `constructor(private sql: Database) {}
          up() { return this.sql\`create table injected (id integer)\`; }
          down() { return this.sql\`drop table injected\`; }`,
        }),
        "9_rows.sql": script("insert into t (id) values (1);"),
      });
      const verdicts = await migrationVerify(options);
      expect(Object.fromEntries(verdicts.map(({ name, problems }) => [name, problems.join("\n")]))).toEqual({
        good: "",
        column: expect.stringMatching(/^down leaves column .*t\.extra/),
        index: expect.stringMatching(/^down leaves index .*t_b/),
        default: expect.stringMatching(/down does not restore column .*t\.a .*not null default 'x'/),
        moved: "",
        broken: expect.stringMatching(/^down fails\. .*typo/),
        one_way: "it has no down",
        Injected: "",
        rows: expect.stringMatching(/^a second up, after the down, fails\. .*9_rows\.sql/),
      });
      expect(await tables()).toEqual([]);
      if (dialect !== "sqlite") expect(await query(SCRATCH_DATABASES[dialect])).toEqual([]);
    },
  );

  test.skipIf(!available(dialect))(`verify on ${dialect} rejects for an up that fails`, async () => {
    const { options } = await project(dialect, { "1_a.sql": table("a"), "2_again.sql": table("a") });
    expect((await failure(migrationVerify(options))).message).toMatch(
      /2_again\.sql failed.*scratch database\.$/,
    );
  });
}

test("on SQLite, a rebuild that restores a table passes, and one that loses its check does not", async () => {
  const rebuild = (columns) => `create table n (${columns}); drop table t; alter table n rename to t;`;
  const { options } = await project("sqlite", {
    "1_t.sql": script("CREATE TABLE t (id INTEGER CHECK (id > 0) UNIQUE);", "drop table t;"),
    "2_same.sql": script(rebuild("id integer check (id > 1)"), rebuild('"id" integer unique check("id">0)')),
    "3_lost.sql": script(rebuild("id text"), rebuild("id integer")),
  });
  expect((await migrationVerify(options)).map(({ problems }) => problems)).toEqual([
    [],
    [],
    ["down does not restore check ( id > 1 ) on t"],
  ]);
});
