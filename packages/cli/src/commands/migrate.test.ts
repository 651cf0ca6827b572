import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { freePort } from "../../../../scripts/testing/run.js";
import { projectFolder } from "../../../../scripts/testing/scratch.js";
import { available } from "../../../../scripts/testing/services.js";
import { project, script, table } from "../../../migrations/src/fixtures/project.js";
import { bannock } from "../fixtures/bannock.js";

const inProject = (cwd) => (line, env) => bannock(cwd, ["migrate", ...line.split(" ")], env);
const DATABASE = /^Database: SQLite at .*\.db\n/;

/** What a command prints after naming its database. */
function report({ output }) {
  expect(output).toMatch(DATABASE);
  return output.replace(DATABASE, "");
}
const untimed = (result) => report(result).replace(/\d+ ms/g, "N ms");

function expectSentence({ exitCode, stdout, stderr }, pattern) {
  expect([exitCode, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toMatch(pattern);
  expect(stderr).not.toContain("hunter2");
}

test("a new project goes from create to down with no configuration", async () => {
  const cwd = await projectFolder();
  const migrate = inProject(cwd);
  expect((await migrate("create create_users")).output).toMatch(
    /^Created migrations\/\d{14}_create_users\.ts\n$/,
  );
  expect((await migrate("create add-email --sql")).output).toMatch(/_add_email\.sql\n$/);
  expect(untimed(await migrate("up"))).toMatch(
    /^Applied {2}\d+ CreateUsers \(N ms\)\nApplied {2}\d+ add_email \(N ms\)\n2 migrations applied\.\n$/,
  );
  expect(existsSync(`${cwd}/data/app.db`)).toBe(true);
  expect(report(await migrate("up"))).toBe("Nothing to apply: the database is up to date.\n");
  expect(report(await migrate("redo"))).toMatch(
    /^Reverted .*add_email.*\nApplied .*\n1 migration redone\.\n$/,
  );
  expect(await migrate("verify")).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("2 migrations verified"),
  });
  expect((await migrate("down --steps 2")).output).toEndWith("2 migrations reverted.\n");
});

test("--url, --dir and --table choose the place; status and repair report on it", async () => {
  const cwd = await projectFolder({ "db/2_b.sql": table("b"), "db/3_c.sql": table("c") });
  const migrate = (line) => inProject(cwd)(`${line} --url sqlite://own.db --dir db --table=history`);
  expect(report(await migrate("up --dry-run --to 2"))).toBe(
    "Would apply 2 b\ncreate table b (id integer primary key);\n\nDry run: nothing was changed.\n",
  );
  expect(existsSync(`${cwd}/own.db`)).toBe(false);
  await migrate("up --to 2");
  await Bun.write(`${cwd}/db/1_a.sql`, table("a"));
  await Bun.write(`${cwd}/db/2_b.sql`, `${table("b")}-- edited`);
  expect((await migrate("status")).output).toMatch(
    /pending +1 +a +out of order\nchanged +2 +b +\d{4}-.*\npending +3 +c\n/,
  );
  expect(JSON.parse((await migrate("status --json")).stdout)[0]).toEqual({
    version: "1",
    name: "a",
    file: "db/1_a.sql",
    state: "pending",
    appliedAt: null,
    outOfOrder: true,
  });
  expectSentence(await migrate("up"), /db\/2_b\.sql changed/);
  expect((await migrate("repair")).output).toContain("2 b: was changed, now applied");
  expect(untimed(await migrate("up"))).toContain("1 a (N ms) (out of order)");
  expect((await inProject(cwd)("status --url own.db --dir db")).output).toEndWith("3 pending\n");
});

test("a failure prints what was applied before it, and a faulty down fails verify", async () => {
  const cwd = await projectFolder({ "migrations/1_a.sql": script("create table a (id integer);") });
  expect(await inProject(cwd)("verify")).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("down leaves table a"),
  });
  await Bun.write(`${cwd}/migrations/2_b.sql`, script("creat table b;"));
  expect(await inProject(cwd)("up")).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("Applied  1 a"),
    stderr:
      'error: Applying migrations/2_b.sql failed at line 2: near "creat": syntax error. It was rolled back.\n',
  });
});

test("the command ends though a migration leaves a timer running", async () => {
  const cwd = await projectFolder({ "migrations/helper.ts": "setTimeout(() => process.exit(9), 60_000);" });
  expect((await inProject(cwd)("up")).exitCode).toBe(0);
});

describe("--force", () => {
  test("is needed for down and redo in production, but not for a dry run", async () => {
    const migrate = inProject(await projectFolder({ "migrations/1_a.sql": table("a") }));
    await migrate("up", { APP_ENV: "production" });
    expectSentence(await migrate("down", { APP_ENV: "production" }), /APP_ENV is production.*--force/);
    expectSentence(await migrate("redo", { NODE_ENV: "production" }), /NODE_ENV is production.*--force/);
    expect((await migrate("down --dry-run", { APP_ENV: "production" })).output).toContain("Would revert 1 a");
    expect((await migrate("redo", { APP_ENV: "local", NODE_ENV: "production" })).exitCode).toBe(0);
    expect((await migrate("down --force", { APP_ENV: "production" })).output).toContain("Reverted 1 a");
  });

  // The project has no migrations folder, so even without the guard the run would stop before connecting.
  test.each([
    "postgres://me:hunter2@db.invalid/app",
    "mysql://me:hunter2@127.0.0.1.invalid/app",
    "postgres://me:hunter2@localhost/app?host=db.invalid",
  ])("is needed for %s, which is not local", async (DATABASE_URL) => {
    expectSentence(
      await inProject(await projectFolder())("down", { DATABASE_URL }),
      /invalid.* is not local.*--force/,
    );
  });
});

describe("a mistake is a sentence, and changes nothing", () => {
  test("a missing folder, a syntax error, bad steps", async () => {
    const cwd = await projectFolder({ "broken/1_a.sql": table("a"), "broken/2_b.ts": "export class {{" });
    expectSentence(await inProject(cwd)("up"), /folder .*migrations does not exist/);
    expectSentence(await inProject(cwd)("up --dir broken"), /Cannot read broken\/2_b\.ts: .*line 1/);
    expectSentence(await inProject(cwd)("down --steps -1"), /--steps must be a whole number/);
    expectSentence(await inProject(cwd)("down --steps 1 --to 1"), /either --steps or --to/);
    expect(readdirSync(cwd).sort()).toEqual(["broken", "package.json", "tsconfig.json"]);
  });

  test.each(["postgres", "mysql"])("no %s server", async (scheme) => {
    const migrate = inProject(await projectFolder({ "migrations/1_a.sql": table("a") }));
    const address = `127.0.0.1:${freePort()}/app`;
    for (const name of ["up", "status", "verify"]) {
      const result = await migrate(`${name} --url ${scheme}://me:hunter2@${address}`);
      expectSentence(result, new RegExp(`Cannot connect to .* at ${address}: .*refused`, "i"));
    }
  });

  for (const dialect of ["postgres", "mysql"]) {
    test.skipIf(!available(dialect))(`a wrong password on ${dialect}`, async () => {
      const { cwd, options, tables } = await project(dialect, { "1_a.sql": table("a") });
      const url = Object.assign(new URL(options.databaseUrl), { password: "hunter2" });
      expectSentence(await inProject(cwd)(`up --url ${url}`), /Cannot connect.*password/);
      expect(await tables()).toEqual([]);
    });
  }
});
