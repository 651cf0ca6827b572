import { Database as SqliteFile } from "bun:sqlite";
import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { connect } from "bannock/database";
import { migrationDown, migrationUp } from "bannock/migrations";
import { permissionFromJSON } from "bannock/permission";
import { SQL } from "bun";
import { startConduit } from "../../apps/conduit/tests/support/conduit";
import { outsideFolder } from "../testing/scratch.js";
import { available, dialects, freshDatabase } from "../testing/services.js";
import * as stored from "./fixtures/stored.js";

const dump = (name) => Bun.file(join(import.meta.dir, "fixtures/dumps", name));
const asJson = (value) => JSON.parse(JSON.stringify(value));

/** Loads a dump without the kit, and gives the database's URL. */
async function restore(name, dialect) {
  const url = await freshDatabase(dialect);
  const script = await dump(`${name}.${dialect}.sql`).text();
  if (dialect === "sqlite") {
    using file = new SqliteFile(new URL(url).pathname);
    file.run(script);
  } else {
    await using sql = new SQL(url, { max: 1 });
    await sql.unsafe(script).simple();
  }
  return url;
}

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`what the release stored on ${dialect}`, () => {
    test("the migration history is read whole, runs nothing again, and can be added to and reverted", async () => {
      await using sql = connect(await restore("kit", dialect));
      const dir = await outsideFolder(stored.migrationFiles);
      const options = { sql, dir, migrations: stored.policyMigrations };
      const { history } = await dump(`kit.${dialect}.json`).json();
      expect(asJson(await stored.readHistory(sql, dir))).toEqual(history);
      expect(await migrationUp(options)).toEqual([]);

      await Bun.write(join(dir, "20270101000000_later.sql"), "-- migrate:up\n-- migrate:down\n");
      expect(await migrationUp(options)).toMatchObject([{ name: "later" }]);
      expect(await migrationDown({ ...options, steps: 2 })).toMatchObject([
        { name: "later" },
        { name: "create_tags" },
      ]);
      expect([...(await sql`select text from notes`)]).toEqual([{ text: "Crème brûlée" }]);
    });

    test("the policies, attributes and audit log are read whole, and decide as they did", async () => {
      await using sql = connect(await restore("kit", dialect));
      const { policies } = await dump(`kit.${dialect}.json`).json();
      expect(asJson(await stored.readPolicies(sql))).toEqual(policies);
    });

    if (dialect === "mysql") return;
    test("Conduit signs its users in, shows all that it showed, and takes more", async () => {
      await using conduit = await startConduit({ DATABASE_URL: await restore("conduit", dialect) });
      const answers = await dump(`conduit.${dialect}.json`).json();
      expect(await stored.readConduit(conduit.url)).toEqual(answers);
      const newcomer = await conduit.signUp();
      expect(await newcomer.comment(answers["/articles"].articles[0].slug)).toMatchObject({ id: 3 });
    });
  });
}

test("a permission's JSON answers as it did, and is written back the same", async () => {
  const { rules, answers } = await dump("permission.json").json();
  const permission = permissionFromJSON(JSON.stringify(rules));
  expect(stored.askPermission(permission)).toEqual(answers);
  expect(asJson(permission)).toEqual(rules);
});
