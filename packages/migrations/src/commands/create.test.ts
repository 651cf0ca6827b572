import { afterEach, expect, setSystemTime, test } from "bun:test";
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { generateMigrationVersion, migrationCreate, migrationDown, migrationUp } from "bannock/migrations";
import { outsideFolder } from "../../../../scripts/testing/scratch.js";
import { typecheckFolder } from "../../../../scripts/testing/typecheck.js";
import { failure, project } from "../fixtures/project.js";

afterEach(() => setSystemTime());

test("a version is the time in UTC", () => {
  setSystemTime(new Date("2026-01-15T12:30:45+02:00"));
  expect(generateMigrationVersion()).toBe("20260115103045");
});

test("calls in one instant give rising versions, in a folder that is made for them", async () => {
  setSystemTime(new Date("2026-12-31T23:59:59Z"));
  const dir = `${await outsideFolder()}/db/migrations`;
  const paths = await Promise.all([
    migrationCreate({ dir }),
    migrationCreate({ dir, name: "AddEmail", sql: true }),
  ]);
  expect(paths).toEqual([`${dir}/20261231235959_migration.ts`, `${dir}/20270101000000_add_email.sql`]);
  expect(readdirSync(dir)).toHaveLength(2);
});

test("a new version follows the folder's newest, and avoids one that another process has claimed", async () => {
  const dir = await outsideFolder({ "99990000000000000_a.sql": "", ".99990000000000001.claim": "" });
  expect(basename(await migrationCreate({ dir, name: "b" }))).toBe("99990000000000002_b.ts");
});

test("what is written compiles and runs, whatever the name", async () => {
  const { cwd, options } = await project("sqlite", {});
  for (const name of [undefined, "create users", "2fa", "../up/and-out", 'x"; `y`', "créer", "promise"]) {
    await migrationCreate({ dir: options.dir, name });
  }
  await migrationCreate({ dir: options.dir, name: "plain", sql: true });
  expect(await typecheckFolder(cwd)).toEqual({});
  expect((await migrationUp(options)).map(({ name }) => name).slice(1)).toEqual([
    "CreateUsers",
    "Migration2fa",
    "UpAndOut",
    "XY",
    "Créer",
    "MigrationPromise",
    "plain",
  ]);
  expect(await migrationDown({ ...options, to: "0" })).toHaveLength(8);
});

test("a name with no letter or digit is refused", async () => {
  expect((await failure(migrationCreate({ dir: await outsideFolder(), name: "../" }))).code).toBe(
    "E_MIGRATION_OPTION",
  );
});
