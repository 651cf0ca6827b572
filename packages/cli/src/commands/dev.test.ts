import { expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { eventually } from "../../../../scripts/testing/run.js";
import { start } from "../../../../scripts/testing/start.js";
import { bannock, command } from "../fixtures/bannock.js";
import { controller, get, migration, servedProject } from "../fixtures/served-project.js";

const dev = (folder, ...flags) => start(command(["dev", "--host", "127.0.0.1", ...flags]), folder);

/** What the latest server answers. One save may restart it more than once. */
function answers(running, name, expected) {
  return eventually(
    async () => {
      const url = [...running.output().matchAll(/Listening on (\S+)/g)].at(-1)?.[1];
      return Bun.deepEquals(await get(url, name).catch(() => undefined), expected);
    },
    `${name} to answer ${JSON.stringify(expected)}`,
  );
}

test("it migrates the app's database, writes the client and serves in development", async () => {
  const folder = await servedProject();
  await using running = dev(folder);
  const url = await running.listening();
  expect(await get(url, "tables")).toEqual(["t1"]);
  expect(await get(url, "env")).toEqual({ env: "development" });
  expect(await Bun.file(join(folder, "src/api/index.ts")).text()).toContain("ApiTablesShowFetcher");
  expect(await running.stop()).toBe(0);
  expect(running.output()).not.toContain("Restarting");
});

test("it takes up new and edited controllers, migrations and .env, and outlives a syntax error", async () => {
  const folder = await servedProject({ ".env": "WORD=old" });
  const write = (path, text) => Bun.write(join(folder, path), text);
  await using running = dev(folder);
  await answers(running, "env", { env: "development", word: "old" });

  await write("src/controllers/count.ts", controller("count", "1"));
  await answers(running, "count", 1);
  expect(await Bun.file(join(folder, "src/api/hooks.ts")).text()).toContain("useApiCountShow");

  await write("src/controllers/count.ts", "export class {{");
  await running.prints(/count\.ts:1/);
  await eventually(() => running.output().includes("Save a file to try again"));
  await write("src/controllers/count.ts", controller("count", "2"));
  await answers(running, "count", 2);

  await write("migrations/2_t2.sql", migration("t2"));
  await answers(running, "tables", ["t1", "t2"]);

  await write(".env", "WORD=new");
  await answers(running, "env", { env: "development", word: "new" });
});

test.each([
  ["SQL file", ["--sql"], () => migration("t2")],
  ["class", [], (text) => text.replace("select 1", "create table t2 (id integer)")],
])("a new %s is not applied until it is written", async (_, flags, fill) => {
  const folder = await servedProject();
  await bannock(folder, ["migrate", "create", "t2", ...flags]);
  await using running = dev(folder);
  await running.prints(/t2\.\w+ is still blank/);
  await answers(running, "tables", ["t1"]);

  const file = Bun.file(join(folder, "migrations", readdirSync(join(folder, "migrations")).sort().at(-1)));
  await file.write(fill(await file.text()));
  await answers(running, "tables", ["t1", "t2"]);
});

test("a failed migration is reported, and the app still serves", async () => {
  await using running = dev(await servedProject({ "migrations/2_bad.sql": "-- migrate:up\nnonsense;" }));
  await running.prints(/error: .*bad/);
  await answers(running, "tables", ["t1"]);
});

test("a handler stuck in a loop does not block the restart", async () => {
  const stuck = controller("count", "1", 'console.log("Stuck"); Bun.sleepSync(600_000);');
  const folder = await servedProject({ "src/controllers/count.ts": stuck });
  await using running = dev(folder);
  get(await running.listening(), "count").catch(() => {});
  await running.prints(/Stuck/);
  await Bun.write(join(folder, "src/controllers/count.ts"), controller("count", "2"));
  await answers(running, "count", 2);
});

test("--no-migrate and --no-generate leave those out", async () => {
  const folder = await servedProject();
  await using running = dev(folder, "--no-migrate", "--no-generate");
  expect(await get(await running.listening(), "tables")).toEqual([]);
  expect(existsSync(join(folder, "src/api"))).toBe(false);
});

test.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])("no server outlives a %s", async (signal) => {
  const running = dev(await servedProject());
  const url = await running.listening();
  expect(await running.stop(signal)).toBe(signal === "SIGKILL" ? 137 : 0);
  await expect(fetch(url)).rejects.toThrow();
});

test("outside an app it says so, and ends", async () => {
  const { exitCode, stderr } = await bannock(await servedProject(), ["dev", "--app", "nowhere.ts"]);
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/^error: There is no nowhere\.ts.*\n$/)]);
});

test("an edit to the last applied migration is met with the command that applies it", async () => {
  const folder = await servedProject();
  await using running = dev(folder, "--no-generate");
  await running.listening();
  await Bun.write(join(folder, "migrations/1_t1.sql"), migration("t2"));
  await running.prints(/1_t1\.sql was edited after it was applied\..* bannock migrate redo/);
});
