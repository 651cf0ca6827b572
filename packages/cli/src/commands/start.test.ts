import { expect, test } from "bun:test";
import { freePort } from "../../../../scripts/testing/run.js";
import { start } from "../../../../scripts/testing/start.js";
import { bannock, command } from "../fixtures/bannock.js";
import { controller, get, servedProject } from "../fixtures/served-project.js";

const serve = (folder, flags = [], env = {}) =>
  start(command(["start", "--host", "127.0.0.1", ...flags]), folder, env);

test("it migrates, and serves in production with production's .env files alone", async () => {
  const files = { ".env.development": "APP_ENV=development\nWORD=dev", ".env.production": "WORD=live" };
  await using running = serve(await servedProject(files));
  const url = await running.listening();
  expect(await get(url, "tables")).toEqual(["t1"]);
  expect(await get(url, "env")).toEqual({ env: "production", word: "live" });
});

test("flags and real variables outrank the defaults and the files", async () => {
  const port = String(freePort());
  const folder = await servedProject({ ".env": "WORD=file" });
  await using running = serve(folder, ["--no-migrate", "-p", port], { APP_ENV: "staging", WORD: "shell" });
  const url = await running.listening();
  expect(url).toEndWith(`:${port}`);
  expect(await get(url, "tables")).toEqual([]);
  expect(await get(url, "env")).toEqual({ env: "staging", word: "shell" });
});

test("SIGTERM lets a request in flight finish, and the exit code is 0", async () => {
  const body =
    'console.log("Begun"); await new Promise((resolve) => process.once("SIGTERM", resolve)); await Bun.sleep(50);';
  await using running = serve(
    await servedProject({ "src/controllers/slow.ts": controller("slow", '"done"', body) }),
  );
  const answer = get(await running.listening(), "slow");
  await running.prints(/Begun/);
  expect(await running.stop()).toBe(0);
  expect(await answer).toBe("done");
});

test("SIGTERM before it listens is no failure", async () => {
  await using running = serve(
    await servedProject({ "src/app.ts": 'console.log("Loading"); await Bun.sleep(600_000);' }),
  );
  await running.prints(/Loading/);
  expect(await running.stop()).toBe(0);
});

const listens = `import { createApp } from "bannock/app";
const app = createApp();
await app.listen({ hostname: "127.0.0.1" });
export default app;`;

test.each([
  ["a failed migration", { "migrations/2_bad.sql": "-- migrate:up\nnonsense;" }, [], "bad"],
  ["a module that is no app", { "src/app.ts": "export default 1;" }, [], "is not an app"],
  ["a port in --host", {}, ["--host", "127.0.0.1:3000"], "--host must be an address of this machine"],
  ["a module that listens", { "src/app.ts": listens }, [], "src/app.ts calls listen itself"],
  ["a bad port", {}, ["--port", "http"], "The port must be a number"],
])("%s stops the start with one sentence", async (_, files, flags, text) => {
  const { exitCode, stdout, stderr } = await bannock(await servedProject(files), ["start", ...flags], {
    PORT: "0",
  });
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(text);
  expect(stdout).not.toContain("Listening");
});
