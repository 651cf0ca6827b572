import { describe, expect, test } from "bun:test";
import { connect, isDatabaseUnavailable } from "bannock/database";
import { eventually, freePort } from "../../../scripts/testing/run.js";
import { available, freshDatabase, privatePgbouncer } from "../../../scripts/testing/services.js";
import { startSilentProxy } from "../../../scripts/testing/silent-proxy.js";
import { failure, ids, range } from "./fixtures/table.js";

/** Clients whose first statements differ only past the start, so that Bun gives them one name. */
async function expectOwnRows(nodes) {
  const answers = await Promise.all(
    nodes.map(async (sql, node) => {
      const ask = (n) =>
        node % 2
          ? sql`select 'the same long beginning for both statements' as a, ${n}::int + 100 as n`
          : sql`select 'the same long beginning for both statements' as a, ${n}::int + 200 as n`;
      const got = [];
      for (const n of range(30)) got.push((await (n % 3 ? ask(n) : sql.begin(() => ask(n))))[0].n);
      await sql.close();
      return got;
    }),
  );
  expect(answers).toEqual(nodes.map((_, node) => range(30).map((n) => n + (node % 2 ? 100 : 200))));
}

describe.skipIf(!available("postgres") || !available("pgbouncer"))("behind PgBouncer", () => {
  test.each([
    ["that refuses our setting", {}, ""],
    ["that drops our setting", { ignore_startup_parameters: "bannock.direct" }, ""],
    ["that the URL names", {}, "?pgbouncer=true&application_name=app"],
  ])("one %s never gives a query another's rows", async (_, settings, query) => {
    const pooler = await privatePgbouncer(await freshDatabase("postgres"), {
      default_pool_size: 2,
      ...settings,
    });
    await expectOwnRows(range(4).map(() => connect(pooler.url + query, { max: 1 })));
    await pooler.stop();
  });

  test("one that appears later at the server's address costs an outage, and no wrong row", async () => {
    const url = await freshDatabase("postgres");
    const pooler = await privatePgbouncer(url, { default_pool_size: 2 });
    using proxy = await startSilentProxy(url);
    const nodes = range(4).map(() => connect(proxy.url, { max: 1 }));
    await Promise.all(nodes.map((sql) => sql.connect()));
    proxy.pointAt(pooler.url);
    for (const sql of nodes) {
      await (await sql.reserve()).close();
      expect(isDatabaseUnavailable(await failure(sql`select 1`))).toBe(true);
    }
    await expectOwnRows(nodes);
    await pooler.stop();
  });

  test("values, transactions, notify and a close that follows at once all work", async () => {
    const url = await freshDatabase("postgres");
    const pooler = await privatePgbouncer(url);
    await using direct = connect(url, { max: 1 });
    await direct`create table t (id integer)`;
    const heard = Promise.withResolvers();
    await direct.listen("news", heard.resolve);
    const sql = connect(pooler.url, { max: 2 });
    const values = sql`select ${[1, 2]}::int[] as list, ${{ a: [1] }}::jsonb as json, ${new Date(5)}::timestamptz as at`;
    const work = [
      values.execute(),
      sql.notify("news", "hello"),
      sql.begin((tx) => tx`insert into t values (${1})`),
    ];
    await sql.close();
    const [[row]] = await Promise.all(work);
    expect(row).toEqual({ list: [1, 2], json: { a: [1] }, at: new Date(5) });
    expect([await heard.promise, await ids(direct)]).toEqual(["hello", [1]]);
    await pooler.stop();
  });

  test("its outages count as unavailable, and a wrong name does not", async () => {
    const down = await privatePgbouncer(`postgres://me@127.0.0.1:${freePort()}/app`, {
      client_login_timeout: 1,
    });
    await using unreachable = connect(down.url, { max: 1 });
    await using misnamed = connect(down.url.replace("/app", "/other"), { max: 1 });
    expect(isDatabaseUnavailable(await failure(unreachable`select 1`))).toBe(true);
    expect(isDatabaseUnavailable(await failure(misnamed`select 1`))).toBe(false);
    await down.stop();

    const settings = { default_pool_size: 1, query_wait_timeout: 1 };
    const small = await privatePgbouncer(await freshDatabase("postgres"), settings);
    await using sql = connect(small.url, { max: 2 });
    await using rival = connect(small.url, { max: 1 });
    const crowdedOut = await sql.begin(() => failure(rival`select 1`));
    expect([crowdedOut.message, isDatabaseUnavailable(crowdedOut)]).toEqual(["query_wait_timeout", true]);
    await small.stop();
    expect(isDatabaseUnavailable(await failure(sql`select 1`))).toBe(true);
    await small.start();
    await eventually(async () => (await failure(sql`select 1`)) === "no error");
    await small.stop();
  });
});

test.skipIf(!available("postgres"))(
  "a server keeps its named statements, also behind a TCP proxy",
  async () => {
    using proxy = await startSilentProxy(await freshDatabase("postgres"));
    await using sql = connect(proxy.url, { max: 1 });
    await sql`select ${1}::int as named`;
    const statements = await sql.unsafe("select statement from pg_prepared_statements").values();
    expect(statements.flat().join()).toContain("as named");
  },
);
