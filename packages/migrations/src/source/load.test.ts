import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { migrationStatus, migrationUp } from "bannock/migrations";
import { run } from "../../../../scripts/testing/run.js";
import { projectFolder } from "../../../../scripts/testing/scratch.js";
import { classFile, failure, project, script, table, versions } from "../fixtures/project.js";

const latin1 = (text) => Buffer.from(text, "latin1");

test.each([
  [
    "a duplicate version",
    { "01_again.ts": classFile("Again", "01") },
    /1_good\.sql and Again in .* both have the version/,
  ],
  [
    "a cycle",
    {
      "2_a.ts": classFile("A", "2", { imports: 'import { B } from "./3_b";', needs: "B" }),
      "3_b.ts": classFile("B", "3", { imports: 'import { A } from "./2_a";', needs: "A" }),
    },
    /cycle: A → B → A/,
  ],
  ["a syntax error", { "2_bad.ts": "\nexport class {{ =" }, /2_bad\.ts: .*line 2/],
  ["an import that is not there", { "2_bad.ts": 'import "./nowhere";' }, /2_bad\.ts: .*nowhere/],
  ["a numbered file with no class", { "2_bad.ts": "export async function up() {}" }, /no migration class/],
  [
    "a version that is no number",
    { "2_bad.ts": classFile("Bad", "v2") },
    /Bad in .*string of digits, not "v2"/,
  ],
  ["a version that has lost digits", { "2_bad.ts": classFile("Bad", 2 ** 60) }, /string of digits/],
  [
    "a dependency that is no class",
    { "2_bad.ts": classFile("Bad", "2", { needs: '"1"' }) },
    /array of migration classes/,
  ],
  ["a .sql file with no version", { "users.sql": table("users") }, /users\.sql: its name is not/],
  ["SQL in no section", { "2_bad.sql": "drop table good;\n-- migrate:up" }, /migrate:up/],
  ["a down alone", { "2_bad.sql": "-- migrate:down\nselect 1;" }, /no "-- migrate:up"/],
  [
    "a mistyped marker",
    { "2_bad.sql": "-- migrate:up\n-- migrate:dwon\ndrop table good;" },
    /line 2 has "-- migrate:dwon"/,
  ],
  ["a mistyped option", { "2_bad.sql": script("", "", " transaction:no") }, /unknown option/],
  ["two up sections", { "2_bad.sql": table("a") + table("b") }, /line 5 starts a second up/],
  [
    "a legacy code page",
    { "2_bad.sql": latin1(script("select 'café';")) },
    /line 2 is not valid UTF-8.*Windows-1252/,
  ],
  [
    "a class in a legacy code page",
    { "2_bad.ts": latin1(`${classFile("Bad", "2")} // café`) },
    /not valid UTF-8/,
  ],
  ["UTF-32", { "2_bad.sql": new Uint8Array([0xff, 0xfe, 0, 0, 45, 0, 0, 0]) }, /UTF-32/],
])("%s stops the run before anything changes", async (_, files, message) => {
  const { options } = await project("sqlite", { "1_good.sql": table("good"), ...files });
  expect((await failure(migrationUp(options))).message).toMatch(message);
  expect(existsSync(options.databaseUrl.slice("sqlite://".length))).toBe(false);
});

test("two folders in one process keep their own classes, exported or not", async () => {
  const first = await project("sqlite", {
    "1_a.ts": classFile("A", "1"),
    "a (copy).ts": classFile("Hidden", "2").replace("export ", ""),
  });
  const second = await project("sqlite", { "1_b.ts": classFile("B", "1").replace("export ", "") });
  const names = async ({ options }) => (await migrationStatus(options)).map(({ name }) => name);
  for (const _ of [1, 2]) {
    expect(await Promise.all([names(first), names(second)])).toEqual([["A", "Hidden"], ["B"]]);
  }
});

test("a file may re-export a library's classes, and gets only those and their dependencies", async () => {
  const classWithFields =
    '@decorator.migration() export class Three { getVersion = () => "3"; up = () => {}; }';
  const library = (name, version, needs = "") => classFile(name, version, { needs }).replace(/^import.*/, "");
  const { options } = await project("sqlite", {
    "lib/index.ts": `${classFile("One", "1")} ${library("Two", "2", "One")} ${classWithFields} ${library("Unused", "4")}
      export const list = [Three];`,
    "library.ts": 'export { Two, list } from "./lib";',
    "helper.ts": "export const size = 3;",
    "README.md": "Not a migration",
    "5_a.test.ts": "throw new Error('not to be imported')",
    "_draft.sql": "not a migration",
  });
  expect(versions(await migrationUp(options))).toEqual(["1", "2", "3"]);
});

test("with no folder, the decorated classes run; getMigrations() lists them in order", async () => {
  const cwd = await projectFolder({
    "late.ts": classFile("Late", "10"),
    "early.ts": classFile("Early", "9"),
    "main.ts": `import "./late"; import "./early";
      import { getMigrations, migrationUp } from "bannock/migrations";
      console.log(getMigrations().map((migration) => migration.getVersion()).join());
      console.log((await migrationUp({ databaseUrl: ":memory:" })).map(({ name }) => name).join());`,
  });
  expect((await run([process.execPath, "main.ts"], { cwd })).output).toBe("9,10\nEarly,Late\n");
});

test("the program's decorated classes run beside the default folder, and a bundle's copies run once", async () => {
  const cwd = await projectFolder({
    "migrations/1_a.sql": table("a"),
    "migrations/2_b.ts": classFile("B", "2"),
    "copy.ts": classFile("B", "2"),
    "own.ts": classFile("Own", "3"),
    "main.ts": `import "./copy"; import "./own";
      import { migrationUp } from "bannock/migrations";
      const names = async (options) => (await migrationUp({ databaseUrl: ":memory:", ...options })).map(({ name }) => name);
      console.log([await names(), await names({ dir: "migrations" })].join(" "));`,
  });
  expect((await run([process.execPath, "main.ts"], { cwd })).output).toBe("a,B,Own a,B\n");
});
