import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { migrationStatus, migrationUp } from "bannock/migrations";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { classFile, failure, project, script, states, table } from "../fixtures/project.js";

const NOTES = "create table notes (body varchar(40)); create table copies (body varchar(40));";
const COPY_TWICE = `insert into copies values (case when 1 = 1 then new.body end); insert into copies values ('end;');`;
const TRIGGERS = {
  sqlite: [`create trigger copy after insert on notes begin ${COPY_TWICE} end;`],
  postgres: [
    `create function copy() returns trigger as $$ begin ${COPY_TWICE} return new; end; $$ language plpgsql;
     create trigger copy after insert on notes for each row execute function copy();`,
    `create rule copy as on insert to notes do also (${COPY_TWICE});`,
  ],
  mysql: [
    `create trigger copy after insert on notes for each row begin if true then ${COPY_TWICE} end if; end;`,
    `DELIMITER $$\ncreate trigger copy after insert on notes for each row begin ${COPY_TWICE} end$$\nDELIMITER ;`,
  ],
};

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`scripts on ${dialect}`, () => {
    test("one that starts with SELECT runs to its end, and one of comments is recorded", async () => {
      const { options, tables } = await project(dialect, {
        "1_select.sql": script("SELECT 1;\n;; create table a (id integer) -- it's last; no semicolon"),
        "2_comments.sql": script("-- nothing; yet\n/* or; here */"),
        "3_bare.sql": "-- not even a marker\n",
      });
      expect(await migrationUp(options)).toHaveLength(3);
      expect(await tables()).toEqual(["a", "migrations"]);
    });

    test.each(TRIGGERS[dialect])("inner semicolons are kept (%#)", async (trigger) => {
      const { options, query } = await project(dialect, {
        "1_trigger.sql": script(
          `${NOTES}\n${trigger}\ninsert into notes values ('a;b -- ? $1 ''c''');\n-- done`,
        ),
      });
      await migrationUp(options);
      expect(await query("select body from copies order by body")).toEqual(["a;b -- ? $1 'c'", "end;"]);
    });

    test("a failure after a trigger is not swallowed", async () => {
      const { options } = await project(dialect, {
        "1_trigger.sql": script(
          `${NOTES}\n${TRIGGERS[dialect][0]}\nselect 1;\ninsert into nowhere values (1);\nselect 2;\n`,
        ),
      });
      expect((await failure(migrationUp(options))).message).toContain("nowhere");
    });

    test("a byte-order mark, CRLF and UTF-16 give the same result", async () => {
      const text = script("insert into notes values ('é😀\nж');");
      const windows = text.replaceAll("\n", "\r\n");
      const utf16 = (content) => Buffer.from(content, "utf16le");
      const forms = [
        text,
        `\ufeff${text}`,
        windows,
        text.replaceAll("\n", "\r"),
        utf16(`\ufeff${windows}`),
        utf16(`\ufeff${text}`).swap16(),
        utf16(text),
        utf16(text).swap16(),
      ];
      const files = Object.fromEntries(forms.map((form, index) => [`${index + 2}_form.sql`, form]));
      const { options, query } = await project(dialect, { "1_notes.sql": script(NOTES), ...files });
      await migrationUp(options);
      expect(await query("select body from notes")).toEqual(forms.map(() => "é😀\nж"));
      expect(await query("select distinct checksum from migrations where name = 'form'")).toHaveLength(1);
    });

    test("BEGIN and COMMIT may wrap a whole script, but not cut it", async () => {
      const { options, write, query } = await project(dialect, {
        "1_t.sql": table("t"),
        "2_wrapped.sql": script(
          "BEGIN;\ninsert into t values (1); savepoint s; insert into t values (9); rollback to savepoint s;\nCOMMIT;",
        ),
      });
      await migrationUp(options);
      await write("3_fine.sql", script("insert into t values (2);"));
      await write("4_cut.sql", script("insert into t values (3);\ncommit;\ninsert into t values (4);"));
      expect((await failure(migrationUp(options))).message).toMatch(
        /4_cut\.sql: line 3 begins or ends a transaction/,
      );
      expect(await query("select id from t")).toEqual([1]);
    });
  });
}

const SETTINGS = {
  postgres: [
    "set lock_timeout = 7; set timezone = 'Asia/Tokyo'; set check_function_bodies = off;",
    "concat(current_setting('lock_timeout'), current_setting('timezone'), current_setting('check_function_bodies'), current_setting('client_connection_check_interval'))",
  ],
  mysql: [
    "set foreign_key_checks = 0, unique_checks = 0, sql_mode = '', time_zone = '+09:00';",
    "concat(@@foreign_key_checks, @@unique_checks, @@sql_mode, @@time_zone)",
  ],
};

for (const [dialect, [change, read]] of Object.entries(SETTINGS)) {
  test.skipIf(!available(dialect))(`one script's settings do not reach the next on ${dialect}`, async () => {
    const note = `insert into seen values (${read});`;
    const { options, query } = await project(dialect, {
      "1_before.sql": script(`create table seen (settings text); ${note}`),
      "2_change.sql": script(`${change} ${note}`),
      "3_after.sql": script(note),
    });
    await migrationUp(options);
    const [before, during, after] = await query("select settings from seen");
    expect(during).not.toBe(before);
    expect(after).toBe(before);
  });
}

describe.skipIf(!available("postgres"))("PostgreSQL", () => {
  test("CREATE INDEX CONCURRENTLY in a transaction says how to opt out", async () => {
    const { options } = await project("postgres", {
      "1_t.sql": table("t"),
      "2_i.sql": script("create index concurrently i on t (id);"),
    });
    expect((await failure(migrationUp(options))).message).toContain("transaction:false");
  });

  test("an error has the server's detail and hint, but never a whole row", async () => {
    const { options, write } = await project("postgres", {
      "1_t.sql": script(`create table t (email text not null, secret text); insert into t values ('a'), ('a');
        create view v as select * from t; create view w as select * from t;`),
    });
    const messageOf = async (statement) => {
      await write("2_x.sql", script(statement));
      return (await failure(migrationUp(options))).message;
    };
    expect(await messageOf("create unique index u on t (email);")).toEndWith(
      'could not create unique index "u". Key (email)=(a) is duplicated. It was rolled back.',
    );
    expect(await messageOf("drop table t;")).toContain(
      "view v depends on table t; view w depends on table t. Use DROP ... CASCADE",
    );
    expect(await messageOf("insert into t values (null, 'hunter2');")).toEndWith(
      "violates not-null constraint. It was rolled back.",
    );
  });

  test("a dump that empties the search path harms neither the history nor the next file", async () => {
    const { options, tables } = await project("postgres", {
      "1_dump.sql": script(
        "select pg_catalog.set_config('search_path', '', false); create table public.a (id integer);",
      ),
      "2_b.sql": table("b"),
    });
    await migrationUp(options);
    expect(await tables()).toEqual(["a", "b", "migrations"]);
  });

  test("the history is found after a migration makes a schema that comes first in the path", async () => {
    const { options } = await project("postgres", {
      "1_schema.sql": script("create schema authorization current_user;"),
    });
    await migrationUp(options);
    expect(await migrationUp(options)).toEqual([]);
  });

  test("the history may be in another schema", async () => {
    const { options, query } = await project("postgres", { "1_a.sql": table("a") });
    await query("create schema meta");
    await migrationUp({ ...options, tableName: "meta.History" });
    expect(await query('select version from meta."History"')).toEqual(["1"]);
  });
});

describe("SQLite", () => {
  const FAMILY = script(`create table parents (id integer primary key);
    create table children (parent integer references parents (id) on delete cascade);
    insert into parents values (1), (2); insert into children values (1), (2);`);
  const rebuild = (where = "") => `create table next (id integer primary key, name text);
    insert into next (id) select id from parents ${where}; drop table parents; alter table next rename to parents;`;

  test.each([
    ["2_rebuild.sql", script(rebuild())],
    ["2_rebuild.sql", script(rebuild(), "", " transaction:false")],
    [
      "2_rebuild.sql",
      script(`pragma foreign_keys = off; begin transaction; ${rebuild()} commit; pragma foreign_keys = on;`),
    ],
    ["2_rebuild.ts", classFile("Rebuild", "2", { body: `up(tx) { return tx\`${rebuild()}\`; }` })],
  ])(
    "a table rebuild keeps its children's rows, and foreign keys come back on (%#)",
    async (name, content) => {
      const { options, query } = await project("sqlite", { "1_family.sql": FAMILY, [name]: content });
      await using sql = connect(options.databaseUrl);
      await migrationUp({ sql, dir: options.dir });
      expect(await query("select parent from children")).toEqual([1, 2]);
      await sql`delete from parents where id = 1`;
      expect(await query("select parent from children")).toEqual([2]);
    },
  );

  test.each([
    [rebuild("where id = 1"), /from "children" to "parents" is broken in 1 row\./],
    [
      "alter table parents rename to old; create table parents (id integer primary key); drop table old;",
      /rename last/,
    ],
    ["create table users (id SERIAL PRIMARY KEY);", /users\.id is a SERIAL PRIMARY KEY.*INTEGER PRIMARY KEY/],
    ["create table users (id bigserial not null, primary key (id));", /users\.id is a SERIAL/],
  ])("an unsound change is rolled back (%#)", async (up, message) => {
    const { options, query, tables } = await project("sqlite", {
      "1_family.sql": FAMILY,
      "2_bad.sql": script(up),
    });
    expect((await failure(migrationUp(options))).message).toMatch(message);
    expect(await query("select id from parents")).toEqual([1, 2]);
    expect(await tables()).toEqual(["children", "migrations", "parents"]);
  });

  test("a script that drops nothing cascades as usual, and the word serial is no fault", async () => {
    const { options, query } = await project("sqlite", {
      "1_family.sql": FAMILY,
      "2_prune.sql": script(
        "delete from parents where id = 1; create table parts (serial text primary key); -- serial primary key\nselect 'drop'; -- rename",
      ),
    });
    await migrationUp(options);
    expect(await query("select parent from children")).toEqual([2]);
  });

  test("rows that were orphans already do not block a rebuild", async () => {
    const { options, query, write } = await project("sqlite", { "1_family.sql": FAMILY });
    await migrationUp(options);
    await query("pragma foreign_keys = off; insert into children values (9)");
    await write("2_rebuild.sql", script(rebuild()));
    await migrationUp(options);
    expect(states(await migrationStatus(options))).toEqual(["applied", "applied"]);
  });
});

test.each([
  "\n-- migrate down",
  "\n--migrate-down",
  "\n-- migration:down",
  "\n--- migrate:down ---",
  "\n# migrate:down",
  "\n/* migrate:down */",
  "\n-- +migrate Down",
  "\n-- +goose Down",
  "\n-- Down Migration",
  "\n-- migrate_down transaction:false",
  " -- migrate:down",
])("%j is refused, so that the down does not run as part of the up", async (marker) => {
  const { options, query, tables } = await project("sqlite", {
    "1_a.sql": `-- migrate:up\nalter table a add column b text;${marker}\ndrop table a;`,
  });
  await query("create table a (id integer)");
  expect((await failure(migrationUp(options))).message).toMatch(
    /line [23] has .* does not start a section\. Write "-- migrate:down" on a line of its own/,
  );
  expect(await tables()).toEqual(["a"]);
});

test("comments and texts that only mention a direction are no markers", async () => {
  const { options, query } = await project("sqlite", {
    "1_a.sql": `-- migrate:up
      -- Up migration
      -- migrate down to one table
      create table a (body text); -- down
      insert into a values ('-- migrate:down');`,
  });
  await migrationUp(options);
  expect(await query("select body from a")).toEqual(["-- migrate:down"]);
});
