import { expect, test } from "bun:test";
import { container, injectable } from "bannock/container";
import { connect, Database } from "bannock/database";
import { SQL } from "bun";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";

@injectable()
class Repository {
  constructor(
    readonly database: Database,
    readonly sql: SQL,
  ) {}
}

test("a registered connection is injected as Database and as SQL", () => {
  const sql = connect(":memory:");
  const repository = container.createChild().registerInstance(Database, sql).resolve(Repository);
  expect(repository.database).toBe(sql);
  expect(repository.sql).toBe(sql);
});

test("with nothing registered, everyone gets the same connect()", async () => {
  const cwd = await projectFolder({
    "main.ts": `import { container } from "bannock/container";
      import { Database } from "bannock/database";
      await container.resolve(Database)\`create table t (id int)\`;
      console.log(JSON.stringify(await container.resolve(Database)\`select *, (select count(*) from t) as n from pragma_foreign_keys\`));`,
  });
  const { output } = await run([process.execPath, "main.ts"], { cwd, env: { DATABASE_URL: ":memory:" } });
  expect(output.trim()).toBe('[{"foreign_keys":1,"n":0}]');
});
