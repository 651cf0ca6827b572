import { expect, test } from "bun:test";
import { connect, isDatabaseUnavailable } from "bannock/database";
import { eventually, freePort } from "../../../scripts/testing/run.js";
import { available, privatePostgres } from "../../../scripts/testing/services.js";
import { failure, withTable } from "./fixtures/table.js";

test.each(["postgres", "mysql"])("%s with no server is unavailable", async (scheme) => {
  await using sql = connect(`${scheme}://me:hunter2@127.0.0.1:${freePort()}/app`);
  const error = await sql`select 1`.catch((caught) => caught);
  expect(isDatabaseUnavailable(error)).toBe(true);
  expect(error.message).not.toContain("hunter2");
});

test.each(["postgres", "mysql"])("%s with a server that never answers is unavailable", async (scheme) => {
  using mute = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  await using sql = connect(`${scheme}://me@127.0.0.1:${mute.port}/app`, { connectionTimeout: 0.1 });
  expect(isDatabaseUnavailable(await sql`select 1`.catch((error) => error))).toBe(true);
});

test.skipIf(!available("private-postgres"))(
  "under load, queries fail while PostgreSQL is down, then recover",
  async () => {
    const server = await privatePostgres();
    await using sql = connect(server.url, { max: 4 });
    await sql`create table t (id integer primary key)`;
    const [acknowledged, unexpected] = [[], []];
    const lastOutcomes = Array(12).fill("none");
    let [next, running] = [0, true];

    const workers = lastOutcomes.map(async (_, worker) => {
      while (running && next < 200_000) {
        const id = next++;
        const insert = () => sql`insert into t values (${id})`;
        try {
          await (worker % 2 ? insert() : sql.begin(insert));
          acknowledged.push(id);
          lastOutcomes[worker] = "wrote";
        } catch (error) {
          if (!isDatabaseUnavailable(error)) unexpected.push(error);
          lastOutcomes[worker] = "failed";
        }
        await Bun.sleep(2);
      }
    });
    const all = (outcome) =>
      eventually(() => lastOutcomes.every((last) => last === outcome), `all ${outcome}`);
    try {
      await all("wrote");
      await server.stop();
      await all("failed");
      await server.start();
      await all("wrote");
    } finally {
      running = false;
    }
    await Promise.all(workers);

    expect(unexpected).toEqual([]);
    const stored = new Set((await sql`select id from t`.values()).flat());
    expect(acknowledged.filter((id) => !stored.has(id))).toEqual([]);
    await server.stop();
  },
);

for (const [dialect, demote] of [
  ["postgres", "set default_transaction_read_only = on"],
  ["mysql", "set session transaction read only"],
]) {
  test.skipIf(!available(dialect))(
    `a read-only ${dialect} is unavailable, and is connected to anew`,
    async () => {
      await using sql = await withTable(dialect, { max: 1 });
      const insert = () => sql`insert into t values (1)`;
      expect(isDatabaseUnavailable(await failure(sql.begin("read only", insert)))).toBe(false);
      // Only this connection is read-only, as one is that still leads to the old primary.
      await sql.unsafe(demote);
      expect(isDatabaseUnavailable(await failure(sql.begin(insert)))).toBe(true);
      await insert();
    },
  );
}

test("a read-only SQLite file is unavailable", async () => {
  await using writer = await withTable("sqlite");
  await using sql = connect(`${writer.options.filename}?mode=ro`);
  expect(isDatabaseUnavailable(await failure(sql`insert into t values (1)`))).toBe(true);
});
