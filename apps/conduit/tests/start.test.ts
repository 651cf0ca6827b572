import { expect, test } from "bun:test";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../../scripts/testing/run";
import { projectFolder, repositoryRoot } from "../../../scripts/testing/scratch";
import { available, freshDatabase } from "../../../scripts/testing/services";
import { start } from "../../../scripts/testing/start";
import { appFolder, startConduit } from "./support/conduit";

const NO_SETTINGS = { DATABASE_URL: "", APP_SECRET: "" };

test("importing the app makes no file and keeps nothing open", async () => {
  const cwd = await projectFolder();
  const imported = await run([process.execPath, join(appFolder, "src/app.ts")], { cwd, env: NO_SETTINGS });
  expect(imported).toMatchObject({ exitCode: 0, output: "" });
  expect(existsSync(join(cwd, "data"))).toBe(false);
});

test("with no settings it serves the page and the samples, and a restart keeps the data and the secret", async () => {
  const cwd = await projectFolder();
  await using first = await startConduit(NO_SETTINGS, cwd);
  const page = await fetch(`${first.url}/articles/any-page`, { headers: { accept: "text/html" } });
  expect(await page.text()).toContain('<div id="root">');
  expect((await first.guest.get("/articles")).body.articlesCount).toBe(6);
  const { token } = await first.signUp("ann");
  expect(await first.stop()).toBe(0);
  expect(statSync(join(cwd, "data/app-secret")).mode & 0o777).toBe(0o600);

  await using second = await startConduit(NO_SETTINGS, cwd);
  expect((await second.withToken(token).get("/user")).body.user.username).toBe("ann");
  expect((await second.guest.get("/articles")).body.articlesCount).toBe(6);

  await using otherSecret = await startConduit({ DATABASE_URL: "" }, cwd);
  expect((await otherSecret.withToken(token).get("/user")).status).toBe(401);
});

test("a taken port or a wrong setting stops the start with one sentence", async () => {
  using taken = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const cwd = await projectFolder();
  for (const [setting, text] of [
    [{ PORT: String(taken.port) }, `Port ${taken.port} is already in use`],
    [{ DATABASE_URL: "nonsense" }, "The database URL must start with"],
    [{ APP_SECRET: "short" }, "32 characters"],
  ] as const) {
    const env = { ...NO_SETTINGS, PORT: "0", BIND_ADDRESS: "127.0.0.1", ...setting };
    const { exitCode, stderr } = await run([process.execPath, join(appFolder, "src/main.ts")], { cwd, env });
    expect(exitCode).toBe(1);
    expect(Bun.stripANSI(stderr)).toMatch(/^Conduit could not start\. .*\n$/);
    expect(stderr).toContain(text);
  }
});

test.if(process.platform === "linux")(
  "the root's start script ends when the shell that npm put around it is killed",
  async () => {
    const cwd = await projectFolder();
    const env = {
      BIND_ADDRESS: "127.0.0.1",
      APP_SECRET: "s".repeat(32),
      DATABASE_URL: `sqlite://${cwd}/app.db`,
      npm_lifecycle_event: "start",
    };
    // The `exit` keeps any shell from replacing itself with the command.
    const inner = `"$0" run scripts/start.ts; exit`;
    await using running = start(
      ["sh", "-c", `sh -c '${inner}' "$0"; exit`, process.execPath],
      repositoryRoot,
      env,
    );
    const [, url] = await running.prints(/running at (\S+)\n/);
    await running.stop();
    await expect(fetch(url)).rejects.toThrow();
  },
);

for (const dialect of ["sqlite", "postgres"] as const) {
  test.skipIf(!available(dialect))(
    `nodes that start together on ${dialect} add the samples once and share a secret`,
    async () => {
      const cwd = await projectFolder();
      const env = { ...NO_SETTINGS, DATABASE_URL: await freshDatabase(dialect) };
      const nodes = await Promise.all([1, 2, 3].map(() => startConduit(env, cwd)));
      const { token } = await nodes[0].signUp();
      for (const node of nodes) {
        expect((await node.guest.get("/articles")).body.articlesCount).toBe(6);
        expect((await node.withToken(token).get("/user")).status).toBe(200);
        await node.stop();
      }
    },
  );
}
