import { describe, expect, test } from "bun:test";
import { rename } from "node:fs/promises";
import { join, relative } from "node:path";
import {
  migrationCreate,
  migrationDown,
  migrationRedo,
  migrationStatus,
  migrationUp,
} from "bannock/migrations";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { LAYOUTS } from "../fixtures/layouts.js";
import { failure, project, script, states, table, versions } from "../fixtures/project.js";

const names = (results) => results.map(({ name }) => name);
const create = (name) => `create table ${name} (id integer);`;

for (const dialect of dialects) {
  const layouts = Object.entries(LAYOUTS).filter(([, { only = dialect }]) => only === dialect);
  test.skipIf(!available(dialect)).each(layouts)(
    `%s's folder runs on ${dialect}`,
    async (_, { files, hasDown }) => {
      const { options, query, tables } = await project(dialect, {
        ...files,
        "README.md": "# Notes",
        ".gitkeep": "",
      });
      expect(await migrationUp({ ...options, onUnread: expect.unreachable })).toHaveLength(3);
      expect(await query("select body from notes")).toEqual(["é new"]);
      expect((await migrationStatus(options)).some(({ outOfOrder }) => outOfOrder)).toBe(false);
      const reverted = await failure(migrationDown({ ...options, to: "0" }));
      expect(reverted.code).toBe(hasDown ? undefined : "E_MIGRATION_IRREVERSIBLE");
      expect(await tables()).toEqual(hasDown ? ["migrations"] : ["migrations", "notes", "tags"]);
    },
  );
}

const WAYS_TO_SAVE = [
  (name, text) => [name, `\ufeff${text.replaceAll("\n", "\r\n")}`],
  (name, text) => [name, Buffer.from(`\ufeff${text}`, "utf16le")],
  (name, text) => [name, Buffer.from(text, "utf16le").swap16()],
  (name, text) => [name.toUpperCase(), text.replace(/^-- .*/gm, (comment) => comment.toUpperCase())],
];

test.each(Object.entries(LAYOUTS))(
  "%s's folder runs the same however it was saved",
  async (_, { files, hasDown }) => {
    for (const save of WAYS_TO_SAVE) {
      const saved = Object.entries(files).map(([name, text]) => save(name, text));
      const { options, query } = await project("sqlite", Object.fromEntries(saved));
      expect(await migrationUp({ ...options, onUnread: expect.unreachable })).toHaveLength(3);
      if (hasDown) await migrationRedo(options);
      expect(await query("select body from notes")).toEqual(["é new"]);
    }
  },
);

describe("versions", () => {
  test.each([
    ["2026-01-15_a", "20260115", "a"],
    ["2026_01_15_103045_a", "20260115103045", "a"],
    ["2026.01.15-a", "20260115", "a"],
    ["2026-01-15T10-30-45_a", "20260115103045", "a"],
    ["20260115T103045_a", "20260115103045", "a"],
    ["2026-01-15_2fa", "20260115", "2fa"],
    ["2026-01-15", "20260115", ""],
    ["001-2-factor", "001", "2-factor"],
    ["2026_plans", "2026", "plans"],
    ["3_12-2025_prices", "3", "12-2025_prices"],
    ["40-50-2000_limits", "40", "50-2000_limits"],
  ])("%s.sql has the version %s", async (stem, version, name) => {
    const { options } = await project("sqlite", { [`${stem}.sql`]: table("a") });
    expect(await migrationUp(options)).toMatchObject([{ version, name }]);
  });

  test("a history that holds only a date's year goes on working", async () => {
    const { options, query, write } = await project("sqlite", { "2026-01-15_a.sql": table("a") });
    await migrationUp(options);
    await query("update migrations set version = '2026', name = '01-15_a'");
    await write("2026-01-14_late.sql", table("b"));
    expect(versions(await migrationUp(options))).toEqual(["20260114"]);
    expect(states(await migrationStatus(options))).toEqual(["applied", "applied"]);
    await migrationRedo({ ...options, steps: 2 });
    expect(await query("select version from migrations order by 1")).toEqual(["20260114", "20260115"]);
  });

  test.each(["15-01-2026_a", "01-15-2026_a", "5_1_2026_a", "15-01-2026"])(
    "%s.sql is refused, since its year is last",
    async (stem) => {
      const { options } = await project("sqlite", { "0_first.sql": table("b"), [`${stem}.sql`]: table("a") });
      const error = await failure(migrationUp(options));
      expect(error.code).toBe("E_MIGRATION_INVALID");
      expect(error.message).toContain(`${stem}.sql`);
      expect(error.message).toContain("Put the year first");
      expect(states(await migrationStatus(options))).toEqual(["pending", "pending"]);
    },
  );

  test("a history that holds a date with its year last goes on working, also once the file is renamed", async () => {
    const { options, query, write } = await project("sqlite", { "15_a.sql": table("a") });
    const move = (from, to) => rename(join(options.dir, from), join(options.dir, to));
    await migrationUp(options);
    await query("update migrations set name = '01-2026_a'");
    await move("15_a.sql", "15-01-2026_a.sql");
    await write("2026-02-01_b.sql", table("b"));
    expect(versions(await migrationUp(options))).toEqual(["20260201"]);
    await move("15-01-2026_a.sql", "2026-01-15_a.sql");
    expect(await migrationUp(options)).toEqual([]);
    expect(states(await migrationStatus(options))).toEqual(["applied", "applied"]);
    await migrationRedo({ ...options, steps: 2 });
    expect(await query("select version from migrations order by 1")).toEqual(["20260115", "20260201"]);
  });

  test("dates of several lengths run in order of time, and a new migration follows them", async () => {
    const stems = ["2019-01-01-120000-0001_a", "2019-01-02_b", "20190103120000_c", "2019-01-04_170000_d"];
    const { options } = await project(
      "sqlite",
      Object.fromEntries(stems.map((stem) => [`${stem}/up.sql`, ""])),
    );
    await migrationCreate({ dir: options.dir, name: "e", sql: true });
    expect(names(await migrationUp({ ...options, to: "2019-01-02" }))).toEqual(["a", "b"]);
    expect(await migrationUp(options)).toMatchObject(
      ["c", "d", "e"].map((name) => ({ name, outOfOrder: false })),
    );
  });

  test("Supabase's days and timestamps run in the order of their names", async () => {
    const stems = ["001_a", "20240101120000_b", "20240101_c", "2024010209_d", "20240103120000_e"];
    const { options } = await project(
      "sqlite",
      Object.fromEntries(stems.map((stem) => [`${stem}.sql`, "select 1"])),
    );
    expect(names(await migrationUp(options))).toEqual(["a", "b", "c", "d", "e"]);
  });

  test("two of Prisma's folders may share a time, even if one comes later", async () => {
    const { options, write } = await project("sqlite", { "20240101120000_b/migration.sql": create("b") });
    await migrationUp(options);
    await write("20240101120000_a/migration.sql", create("a"));
    await write("20240102120000_c/migration.sql", create("c"));
    expect(names(await migrationUp(options))).toEqual(["a", "c"]);
    expect(states(await migrationStatus(options))).toEqual(["applied", "applied", "applied"]);
  });

  test("Drizzle's journal gives the order, and which files count", async () => {
    const tags = ["0000_z", "0002_y", "0001_x", "0001_w"];
    const { options } = await project("sqlite", {
      ...Object.fromEntries(
        [...tags, "0001_stale", "0003_new"].map((tag) => [`${tag}.sql`, create(tag.slice(5))]),
      ),
      "meta/_journal.json": JSON.stringify({ entries: tags.map((tag, when) => ({ tag, when })) }),
      "schema.ts": "throw new Error('not to be imported')",
    });
    const unread = [];
    const applied = await migrationUp({
      ...options,
      onUnread: (path) => unread.push(relative(options.dir, path)),
    });
    expect(names(applied)).toEqual(["z", "y", "x", "w", "new"]);
    expect(unread).toEqual(["0001_stale.sql", "schema.ts"]);
  });
});

test("what looks like a migration and is not read is named, and archive/ is not run", async () => {
  const { options, tables } = await project("sqlite", {
    "1_a.sql": table("a"),
    "2_b.sql.bak": table("b"),
    "3_c/schema.sql": create("c"),
    "4_d/up.sql": create("d"),
    "4_d/more.sql": create("e"),
    "archive/0_old.sql": table("old"),
    "archive/5_older/migration.sql": create("older"),
    "_drafts/6_f.sql": table("f"),
    "helpers/names.ts": "",
    "seed.sql": create("seed"),
  });
  const unread = [];
  await migrationUp({ ...options, onUnread: (path) => unread.push(relative(options.dir, path)) });
  expect(unread).toEqual(["2_b.sql.bak", "3_c", "4_d/more.sql", "archive", "seed.sql"]);
  expect(await tables()).toEqual(["a", "d", "migrations"]);
});

test.each([
  [{ "2_b.down.sql": "" }, /2_b\.down\.sql: there is no 2_b\.up\.sql/],
  [{ "2_b.up.sql": "", "2_b.down.sql": "", "02_c.up.sql": "", "02_c.down.sql": "" }, /both have the version/],
  [{ "V2__b.sql": create("b") }, /V2__b\.sql: its name is not/],
  [{ "migration_lock.toml": "", "init/migration.sql": "" }, /init: .* Rename it, as in 0_init/],
  [{ "meta/_journal.json": '{"entries":[{"tag":"0002_gone"}]}' }, /_journal\.json: it lists 0002_gone\.sql/],
  [{ "meta/_journal.json": "<<<<<<< HEAD" }, /_journal\.json: JSON/],
  [{ "2_b/up.sql": "", "2_b/metadata.toml": "= =" }, /^Cannot read \S*metadata\.toml/],
  [
    { "2_b.up.sql": "", "2_b.down.sql": Buffer.from("select 'é'", "latin1") },
    /2_b\.down\.sql: line 1 is not valid/,
  ],
  [{ "2_b.sql": "-- +goose Up\n-- +goose Dwon\ndrop table a;" }, /line 2 has "-- \+goose Dwon"/],
  [{ "2_b.sql": "-- +goose Up\n-- goose Down\ndrop table a;" }, /Write "-- \+goose Down"/],
  [{ "2_b.sql": "-- +goose Up", "3_c.go": "package migrations" }, /3_c\.go: it is written in Go/],
  [{ "2_b.sql": "-- +goose ENVSUB ON\n-- +goose Up\nselect '$NOT_SET';" }, /NOT_SET, which is not set/],
  [{ "2_b.up.sql": "select 1;\n-- Down\ndrop table a;" }, /line 2 has "-- Down"/],
  ...["-- +migrate Down", "-- migrate down", "-- DOWN --", "--//@UNDO", "-- !Downs", "-- Rollback:"].map(
    (marker) => [
      { "2_b.sql": `select 1;\n${marker}\ndrop table a;` },
      /line 2 has .* which does not start a section/,
    ],
  ),
])("a doubtful folder is refused before anything runs (%#)", async (files, message) => {
  const { options, tables } = await project("sqlite", { "1_a.sql": table("a"), ...files });
  expect((await failure(migrationUp(options))).message).toMatch(message);
  expect(await tables()).toEqual([]);
});

test("headings in a pair, notes on undoing, empty files and a marked .up.sql are all fine", async () => {
  const { options, tables } = await project("sqlite", {
    "1_a.up.sql": `-- Up migration\n-- Revert\n${create("a")}`,
    "1_a.down.sql": "-- Down migration\ndrop table a;",
    "2_b.sql": `${create("b")}\n-- Rollback:\n-- drop table b;`,
    "3_c.up.sql": "",
    "3_c.down.sql": "",
    "4_d.up.sql": table("d"),
  });
  expect(await migrationUp(options)).toHaveLength(4);
  await migrationDown({ ...options, steps: 2 });
  expect(await tables()).toEqual(["a", "b", "migrations"]);
});

test("goose's ENVSUB fills in variables only where it is on, and a dry run does not show them", async () => {
  process.env.BANNOCK_TEST_WORD = "secret";
  const values = "insert into a values ('$BANNOCK_TEST_WORD'), ('$" + "{NOT_SET:-other}');";
  const { options, query } = await project("sqlite", {
    "1_a.sql": `-- +goose Up\ncreate table a (word text);\n-- +goose ENVSUB ON\n${values}\n-- +goose ENVSUB OFF
      insert into a values ('$PLAIN');`,
  });
  expect((await migrationUp({ ...options, dryRun: true }))[0].sql).not.toContain("secret");
  await migrationUp(options);
  expect(await query("select word from a")).toEqual(["secret", "other", "$PLAIN"]);
});

test.each([
  "PRAGMA defer_foreign_keys=ON;\nPRAGMA foreign_keys=OFF;\nREBUILD\nPRAGMA foreign_key_check;\nPRAGMA foreign_keys=ON;",
  "COMMIT;\nPRAGMA foreign_keys=OFF;\nBEGIN;\nREBUILD\nCOMMIT;\nPRAGMA foreign_keys=ON;\nBEGIN;",
  "REBUILD\nVACUUM;",
])("on SQLite, a rebuild in another tool's style keeps the children's rows (%#)", async (style) => {
  const rebuild = `create table next (id integer primary key); insert into next select id from parents;
    drop table parents; alter table next rename to parents;`;
  const { options, query } = await project("sqlite", {
    "1_a.sql": script(`create table parents (id integer primary key); insert into parents values (1);
      create table children (parent integer references parents on delete cascade); insert into children values (1);`),
    "2_b/migration.sql": style.replace("REBUILD", rebuild),
  });
  await migrationUp(options);
  expect(await query("select parent from children")).toEqual([1]);
});

describe.skipIf(!available("postgres"))("transactions on PostgreSQL", () => {
  const GROW = "alter type mood add value 'sad'; insert into a values (1, 'sad');";
  const upAfterFirst = async (files) => {
    const first = "create type mood as enum ('ok'); create table a (id integer, mood mood);";
    const app = await project("postgres", { "1_a.sql": first, ...files });
    return { ...app, outcome: await failure(migrationUp(app.options)) };
  };

  test.each([
    { "2_b.sql": `-- no-transaction\n${GROW}` },
    { "2_b.sql": `-- +goose NO TRANSACTION\n-- +goose Up\n${GROW}` },
    { "2_b/up.sql": GROW, "2_b/metadata.toml": "run_in_transaction = false" },
    { "2_b.up.sql": "create unique index concurrently i on a (id); insert into a values (1);" },
    { "2_b/migration.sql": `BEGIN; ${GROW.replace(";", "; COMMIT;")}` },
    { "2_b.up.sql": "BEGIN; insert into a values (1); COMMIT;" },
    { "2_b.sql": "select 1\n--> statement-breakpoint\ninsert into a values (1)" },
  ])("a script gets the transaction that it needs (%#)", async (files) => {
    const { outcome, query } = await upAfterFirst(files);
    expect(outcome).toBe("no error");
    expect(await query("select id from a")).toEqual([1]);
  });

  test("otherwise a failure is rolled back, and says how to opt out", async () => {
    const { outcome } = await upAfterFirst({ "2_b.up.sql": GROW });
    expect(outcome.message).toMatch(
      /2_b\.up\.sql failed at line 1.*"-- no-transaction"\. It was rolled back/,
    );
  });
});
