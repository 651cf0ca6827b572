import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { eventually, run } from "../../../../scripts/testing/run.js";
import { projectFolder } from "../../../../scripts/testing/scratch.js";

const bin = join(import.meta.dir, "../bin.ts");
const generate = (cwd, ...words) =>
  run([process.execPath, bin, "generate", ...words], { cwd, env: { NO_COLOR: "1" } });

const controller = (action, config = "") => `import { Route } from "bannock/routing";
import { type } from "bannock/validation";
@Route.get("/${action}", { name: "api.notes.${action}", ${config} })
export class Controller { index({ response }) { return response.json({}); } }`;

const app = `import { createApp } from "bannock/app";
setInterval(() => {}, 1000);
export default createApp({
  controllers: "src/controllers/**/*.ts",
  prefix: "/api",
  database: "sqlite://never-opened.db",
  openapi: { title: "Notes" },
});`;

const project = (files) =>
  projectFolder({ "src/app.ts": app, "src/controllers/list.ts": controller("list"), ...files });

function contentsOf(folder) {
  return Object.fromEntries(
    readdirSync(folder)
      .sort()
      .map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );
}

test("writes four files, opens nothing, and gives the same in every environment", async () => {
  const cwd = await project({
    "src/controllers/debug.ts": controller("debug", 'env: ["local"]'),
    "src/api/mine.ts": "// mine",
  });
  expect(await generate(cwd)).toMatchObject({
    exitCode: 0,
    output: "Wrote index.ts, hooks.ts, routes.d.ts, openapi.json to src/api (2 routes).\n",
  });
  const files = contentsOf(join(cwd, "src/api"));
  expect(Object.keys(files)).toEqual(["hooks.ts", "index.ts", "mine.ts", "openapi.json", "routes.d.ts"]);
  expect(JSON.parse(files["openapi.json"])).toMatchObject({
    info: { title: "Notes" },
    paths: { "/api/debug": {}, "/api/list": {} },
  });
  expect(existsSync(join(cwd, "never-opened.db"))).toBe(false);

  const written = statSync(join(cwd, "src/api/index.ts")).mtimeMs;
  const again = await run([process.execPath, bin, "generate", "--app", "src/app.ts", "--out", "src/api"], {
    cwd,
    env: { APP_ENV: "local" },
  });
  expect(again.output).toBe("src/api is up to date (2 routes).\n");
  expect(statSync(join(cwd, "src/api/index.ts")).mtimeMs).toBe(written);
});

test("--check fails while the output is missing or stale, and writes nothing", async () => {
  const cwd = await project();
  expect((await generate(cwd, "--check")).exitCode).toBe(1);
  expect(existsSync(join(cwd, "src/api"))).toBe(false);
  await generate(cwd);
  const index = join(cwd, "src/api/index.ts");
  await Bun.write(index, `\ufeff${readFileSync(index, "utf8").replaceAll("\n", "\r\n")}`);
  expect((await generate(cwd, "--check")).exitCode).toBe(0);

  const before = contentsOf(join(cwd, "src/api"));
  await Bun.write(join(cwd, "src/controllers/list.ts"), controller("list", 'response: type("string")'));
  expect(await generate(cwd, "--check")).toMatchObject({
    exitCode: 1,
    stderr: "error: src/api is out of date: index.ts, openapi.json. Run bannock generate without --check.\n",
  });
  expect(contentsOf(join(cwd, "src/api"))).toEqual(before);
});

test.each(["hooks.ts", "openapi.json"])("a user's own %s is never replaced", async (name) => {
  const cwd = await project({ [`src/api/${name}`]: "{}" });
  const { exitCode, stderr } = await generate(cwd);
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringContaining(`src/api/${name} was not written by bannock generate`),
  ]);
  expect(contentsOf(join(cwd, "src/api"))).toEqual({ [name]: "{}" });
});

test("a failure gives its cause, and leaves the last output intact", async () => {
  const cwd = await project();
  await generate(cwd);
  const before = contentsOf(join(cwd, "src/api"));
  for (const [file, source, cause] of [
    [
      "src/controllers/bad.ts",
      '\nthrow new TypeError("No key");',
      /^error: src\/app.ts could not be loaded: TypeError: No key\n {2}at src\/controllers\/bad.ts:2\n$/,
    ],
    ["src/controllers/bad.ts", "\nconst = 1;", /Expected identifier.*\n {2}at src\/controllers\/bad.ts:2/],
    ["src/controllers/bad.ts", 'import "./missing";', /Cannot find module '.\/missing'/],
    [
      "src/controllers/bad.ts",
      controller("bad", 'invalidates: ["api.notes.lst"]'),
      /"api.notes.lst", which is not a route/,
    ],
    ["src/controllers/bad.ts", controller("List"), /"api.notes.List" and "api.notes.list" clash/],
    ["src/app.ts", "export default {};", /The default export of src\/app.ts is not an app/],
  ]) {
    await Bun.write(join(cwd, file), source);
    const { exitCode, stderr } = await generate(cwd);
    expect(stderr).toMatch(cause);
    expect(exitCode).toBe(1);
    expect(contentsOf(join(cwd, "src/api"))).toEqual(before);
  }
});

test("wrong flags are sentences, and a warning is not a failure", async () => {
  const cwd = await project({
    "src/controllers/list.ts": controller("list", 'response: type({ map: "Map" })'),
  });
  expect((await generate(cwd, "--app", "nope.ts")).stderr).toStartWith("error: There is no nope.ts.");
  expect((await generate(cwd, "--out", "src/app.ts")).stderr).toContain("--out names a folder");
  expect((await generate(cwd, "--watch", "--check")).stderr).toContain("choose one");
  expect(await generate(cwd)).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/^warning: Route "api.notes.list": response.map/),
  });
});

test("--watch follows edits and new folders, and outlives a broken file", async () => {
  const cwd = await project();
  const errors = join(cwd, "errors.log");
  await using child = Bun.spawn([process.execPath, bin, "generate", "--watch"], {
    cwd,
    stdout: "ignore",
    stderr: Bun.file(errors),
  });
  const index = join(cwd, "src/api/index.ts");
  const written = (text) =>
    eventually(() => existsSync(index) && readFileSync(index, "utf8").includes(text), text);
  await written("ApiNotesListFetcher");
  await Bun.write(join(cwd, "src/controllers/more/show.ts"), 'throw new Error("Half done");');
  await eventually(() => readFileSync(errors, "utf8").includes("Half done"));
  await Bun.write(join(cwd, "src/controllers/more/show.ts"), controller("show"));
  await written("ApiNotesShowFetcher");
  child.kill("SIGINT");
  expect(await child.exited).toBe(0);
});
