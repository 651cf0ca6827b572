import { expect, test } from "bun:test";
import { connect } from "bannock/database";
import { Permission } from "bannock/permission";
import { fromBunSql, PgBoss } from "pg-boss";
import { eventually } from "./testing/run.js";
import { projectFolder, repositoryRoot } from "./testing/scratch.js";
import { serve } from "./testing/serve.js";
import { available, freshDatabase, launchBrowser, privateRedis } from "./testing/services.js";

const guide = await Bun.file(`${repositoryRoot}/docs/guides/worker.md`).text();
const [workerSource] = /\/\/ src\/worker\.ts\n[\s\S]*?(?=```)/.exec(guide);

const pageScript = `import { LiveClient } from "bannock/client";
new LiveClient(location.origin).watch("api.reports.list", {}, async () => {
  const reports = await (await fetch("/api/reports")).json();
  document.body.textContent = "Reports: " + reports.map((report) => report.state).join();
});`;

class Readers extends Permission {
  allow() {
    this.ability.can("read", "Report", { owner_id: 1 });
    return this;
  }
}

test.skipIf(!available("postgres") || !available("private-redis") || !available("chromium"))(
  "the guide's worker runs a job that a browser on another node sees, and finishes one after SIGTERM",
  async () => {
    const [database, redis] = await Promise.all([freshDatabase("postgres"), privateRedis()]);
    await using sql = connect(database, { max: 3 });
    await sql`create table reports (id integer, owner_id integer, state text)`;
    await sql`insert into reports values (1, 1, 'waiting'), (2, 1, 'waiting')`;
    await using resources = new AsyncDisposableStack();
    const boss = new PgBoss({ db: fromBunSql(sql), supervise: false, schedule: false });
    await boss.start();
    resources.defer(() => boss.stop());
    await boss.createQueue("reports");

    const folder = await projectFolder({
      "worker.ts": workerSource,
      "page.ts": pageScript,
      "index.html": '<!doctype html><body><script type="module" src="./page.ts"></script>',
    });
    const list = {
      name: "api.reports.list",
      path: "/api/reports",
      live: true,
      resource: { subject: "Report" },
      authorize: { action: "read", list: "" },
      handle: async ({ response }) => response.json(await sql`select * from reports order by id`),
    };
    await using web = await serve([list], {
      permission: Readers,
      redis: redis.url,
      static: { entry: `${folder}/index.html` },
    });
    await using browser = await launchBrowser();
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(web.url.href);
    await page.getByText("Reports: waiting,waiting").waitFor();

    const env = { ...process.env, DATABASE_URL: database, REDIS_URL: redis.url, APP_ENV: "production" };
    await using worker = Bun.spawn([process.execPath, "worker.ts"], { cwd: folder, env, stdout: "pipe" });
    let log = "";
    const write = (bytes) => {
      log += Buffer.from(bytes);
    };
    void worker.stdout.pipeTo(new WritableStream({ write }));
    await boss.send("reports", { id: 1 });
    await page.getByText("Reports: done,waiting").waitFor();

    await boss.send("reports", { id: 2 });
    await eventually(() => log.includes('"id":2'));
    worker.kill("SIGTERM");
    expect(await worker.exited).toBe(0);
    await page.getByText("Reports: done,done").waitFor();
  },
);
