// The real dbmate and drizzle-kit migrate first. Bannock then takes over their folder and their database.
import { describe, expect, test } from "bun:test";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../../../scripts/testing/run.js";
import { repositoryRoot } from "../../../../scripts/testing/scratch.js";
import { available, dialects } from "../../../../scripts/testing/services.js";
import { bannock } from "../../../cli/src/fixtures/bannock.js";
import { LAYOUTS } from "../fixtures/layouts.js";
import { project, script } from "../fixtures/project.js";

const installed = (path) => join(repositoryRoot, "node_modules", path);

async function expectToRun(command, cwd) {
  const { exitCode, output } = await run(command, { cwd });
  expect({ exitCode, output }).toMatchObject({ exitCode: 0 });
}

async function takeOver({ cwd, options, query, write }, adopted) {
  const migrate = (line) => bannock(cwd, ["migrate", ...line.split(" "), "--url", options.databaseUrl]);
  await query("insert into notes (body) values ('kept')");
  expect(await migrate("up")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("migrate adopt"),
  });
  expect((await migrate("adopt --dry-run")).stdout.match(/Would adopt/g)).toHaveLength(adopted);
  expect((await migrate("adopt")).stdout).toContain(`${adopted} migrations recorded as applied`);
  await write("99990101000000_new.sql", script("insert into notes (body) values ('new');"));
  expect((await migrate("up")).stdout).toContain("1 migration applied");
  expect(await query("select body from notes order by body")).toEqual(["kept", "new"]);
}

const DRIZZLE = {
  sqlite: { dialect: "sqlite", core: "sqlite" },
  postgres: { dialect: "postgresql", core: "pg" },
  mysql: { dialect: "mysql", core: "mysql" },
};

function drizzleSchema(core, moreColumns) {
  return `import { ${core}Table as table, text, index, customType } from "drizzle-orm/${core}-core";
    const short = customType({ dataType: () => "varchar(20)" });
    export const notes = table("notes", { body: short("body"), ${moreColumns} }, (t) => [index("by_body").on(t.body)]);`;
}

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`on ${dialect}`, () => {
    test("after dbmate", async () => {
      const app = await project(
        dialect,
        Object.fromEntries(Object.entries(LAYOUTS.dbmate.files).slice(0, 2)),
      );
      const url = app.options.databaseUrl + (dialect === "postgres" ? "?sslmode=disable" : "");
      const flags = ["--url", url, "--migrations-dir", "migrations", "--no-dump-schema"];
      await expectToRun([process.execPath, installed("dbmate/dist/cli.js"), ...flags, "migrate"], app.cwd);
      await takeOver(app, 2);
    });

    test.each([
      ["0.31", ""],
      ["1.0", "-1"],
    ])("after drizzle-kit %s", async (_, suffix) => {
      const app = await project(dialect, {});
      await app.remove(".keep");
      // A copy, so that it finds the drizzle-orm of its own version beside it.
      const kit = join(app.cwd, "node_modules/drizzle-kit");
      for (const file of ["bin.cjs", "package.json"]) {
        cpSync(installed(`drizzle-kit${suffix}/${file}`), join(kit, file));
      }
      symlinkSync(installed(`drizzle-orm${suffix}`), join(kit, "../drizzle-orm"));
      const drizzleKit = (command) => expectToRun([process.execPath, join(kit, "bin.cjs"), command], app.cwd);
      const { dialect: name, core } = DRIZZLE[dialect];
      const url = app.options.databaseUrl.replace("sqlite://", "file:");
      const config = { dialect: name, schema: "./schema.ts", out: "./migrations", dbCredentials: { url } };
      await Bun.write(join(app.cwd, "drizzle.config.json"), JSON.stringify(config));
      for (const moreColumns of ["", 'title: text("title"), tag: text("tag")']) {
        await Bun.write(join(app.cwd, "schema.ts"), drizzleSchema(core, moreColumns));
        await drizzleKit("generate");
        // Version 1.0 names a migration by the second, so two within one have no order.
        await Bun.sleep(1010 - (Date.now() % 1000));
      }
      const fresh = await project(dialect, {});
      const { stdout } = await bannock(app.cwd, ["migrate", "up", "--url", fresh.options.databaseUrl]);
      expect(stdout).toContain("2 migrations applied");
      expect(await fresh.query("select tag from notes")).toEqual([]);

      await drizzleKit("migrate");
      await takeOver(app, 2);
    });
  });
}
