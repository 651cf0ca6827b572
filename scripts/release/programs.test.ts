import { beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { plainEnvironment, succeed } from "../testing/distribution.js";
import { run } from "../testing/run.js";
import { projectFolder, repositoryRoot } from "../testing/scratch.js";
import { start } from "../testing/start.js";
import { typecheckFolder } from "../testing/typecheck.js";
import { extractReleased, hasRelease } from "./released-kit.js";

const bun = process.execPath;
const bin = join(repositoryRoot, "packages/cli/src/bin.ts");

/** Unpacks the starter where `bannock/...` is today's kit. */
async function unpackStarter() {
  const folder = await projectFolder();
  const archive = await Bun.file(join(import.meta.dir, "fixtures/starter.tar.gz")).bytes();
  await new Bun.Archive(archive).extract(folder);
  return folder;
}

describe("the released starter, on today's kit", () => {
  let app = "";

  beforeAll(async () => {
    app = await unpackStarter();
  });

  test("compiles, with the client that was generated then", async () => {
    expect(await typecheckFolder(app)).toEqual({});
  });

  test("passes its own tests", async () => {
    const { exitCode, output } = await run([bun, "test", "--timeout=120000"], {
      cwd: app,
      env: plainEnvironment,
    });
    expect(exitCode, output).toBe(0);
    expect(output).toMatch(/^ *[1-9]\d* pass$/m);
  });

  test("migrates and serves its page in production", async () => {
    await using server = start([bun, bin, "start", "--host", "127.0.0.1"], app, {
      APP_SECRET: crypto.randomUUID(),
      DATABASE_URL: "sqlite://data/app.db",
    });
    const url = await server.listening();
    expect(await (await fetch(url)).text()).toContain("<title>Notes</title>");
    expect((await fetch(`${url}/api/notes`)).status).toBe(401);
  });

  test("still compiles with a client that is generated today", async () => {
    const regenerated = await unpackStarter();
    await succeed(regenerated, bun, bin, "generate");
    expect(await typecheckFolder(regenerated)).toEqual({});
  });
});

if (hasRelease()) {
  test("the released Conduit compiles on today's kit", async () => {
    expect(await typecheckFolder(await extractReleased("apps/conduit"))).toEqual({});
  });
}
