import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { RedisClient, SQL } from "bun";
import { eventually, run } from "./run.js";
import { available, dialects, freshDatabase, launchBrowser, privateRedis } from "./services.js";

const services = JSON.stringify(`${import.meta.dir}/services.ts`);

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(`each fresh ${dialect} database is empty`, async () => {
    for (const _ of [1, 2]) {
      await using sql = new SQL(await freshDatabase(dialect), { max: 1 });
      await sql`create table t (id integer)`;
      expect([...(await sql`select * from t`)]).toEqual([]);
    }
  });
}

describe.skipIf(!available("private-redis"))("a private server", () => {
  test("keeps its port and data over a restart", async () => {
    const server = await privateRedis();
    const before = new RedisClient(server.url);
    await before.set("key", "kept");
    before.close();
    await server.stop();
    await server.start();
    const after = new RedisClient(server.url);
    expect(await after.get("key")).toBe("kept");
    after.close();
    await server.stop();
  });

  test("goes with its folder when the test process is killed", async () => {
    const { stdout } = await run([
      process.execPath,
      "-e",
      `const { url } = await (await import(${services})).privateRedis();
       const { dir } = await new Bun.RedisClient(url).send("CONFIG", ["GET", "dir"]);
       await Bun.write(Bun.stdout, dir);
       process.kill(process.pid, "SIGKILL");`,
    ]);
    expect(stdout).toContain("bannock-server-");
    await eventually(() => !existsSync(stdout));
  });
});

test("an unmet need is announced once, and is an error where services are required", async () => {
  const script = `const { available } = await import(${services}); available("chromium"); available("chromium");`;
  const ask = (required) =>
    run([process.execPath, "-e", script], {
      env: { PATH: "", CHROMIUM_PATH: "", REQUIRE_SERVICES: required },
    });
  expect((await ask("")).stderr.match(/Skipping.*CHROMIUM_PATH/g)).toHaveLength(1);
  expect((await ask("1")).exitCode).toBe(1);
});

test.skipIf(!available("chromium"))("the browser renders a page", async () => {
  const browser = await launchBrowser();
  const page = await browser.newPage();
  await page.setContent("<h1>Hello</h1>");
  expect(await page.textContent("h1")).toBe("Hello");
  await browser.close();
});
