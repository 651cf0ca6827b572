import { describe, expect, test } from "bun:test";
import { connect, isDatabaseUnavailable } from "bannock/database";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";
import { failure, ids, withTable } from "./fixtures/table.js";

describe.skipIf(!available("mysql"))("a deadlock on MySQL", () => {
  /** Two transactions write 10 or 20, cross their locks inside `attempt`, and write 11 or 21. */
  async function deadlock(attempt) {
    await using sql = await withTable("mysql", { max: 3 });
    await sql`insert into t values (0), (1)`;
    const locked = [Promise.withResolvers(), Promise.withResolvers()];
    const lock = (id) => sql`select id from t where id = ${id} for update`;
    const side = (me) =>
      sql.begin(async () => {
        const base = 10 * (me + 1);
        await sql`insert into t values (${base})`;
        await lock(me);
        locked[me].resolve();
        await locked[1 - me].promise;
        await attempt({
          sql,
          cross: () => lock(1 - me),
          write: () => sql`insert into t values (${base + 1})`,
        });
      });
    const outcomes = await Promise.allSettled([side(0), side(1)]);
    await Bun.sleep(30);
    const loser = outcomes.findIndex(({ status }) => status === "rejected");
    expect(await ids(sql)).toEqual(loser === 0 ? [0, 1, 20, 21] : [0, 1, 10, 11]);
    return outcomes[loser].reason;
  }

  test.each([
    ["caught", ({ cross, write }) => failure(cross()).then(write)],
    ["caught around a savepoint", ({ sql, cross, write }) => failure(sql.begin(cross)).then(write)],
    ["followed by a savepoint", ({ sql, cross, write }) => failure(cross()).then(() => sql.begin(write))],
    ["caught last", ({ cross, write }) => write().then(() => failure(cross()))],
    ["caught with a query sent behind it", ({ cross, write }) => Promise.allSettled([cross(), write()])],
    ["not waited for", ({ cross, write }) => write().then(() => void failure(cross()))],
  ])("%s rejects, and commits nothing", async (_, attempt) => {
    const error = await deadlock(attempt);
    expect([error.code, error.cause.errno]).toEqual(["E_DATABASE_TRANSACTION", 1213]);
    expect(error.message).toContain("try the whole transaction again");
  });

  test.each([
    ["in a savepoint", ({ sql, cross, write }) => sql.begin(cross).then(write)],
    ["beside a slower branch", ({ cross, write }) => Promise.all([cross(), Bun.sleep(20).then(write)])],
  ])("left uncaught %s is reported as itself", async (_, attempt) => {
    expect((await deadlock(attempt)).errno).toBe(1213);
  });

  test("a lock time-out, which undoes only its statement, lets the transaction go on", async () => {
    await using sql = await withTable("mysql", { max: 2 });
    await sql`insert into t values (0)`;
    using other = await sql.reserve();
    await other`begin`;
    await other`select id from t where id = 0 for update`;
    await sql.begin(async () => {
      await sql`insert into t values (1)`;
      expect((await failure(sql`select id from t where id = 0 for update nowait`)).errno).toBeOneOf([
        1205, 3572,
      ]);
      await sql`insert into t values (2)`;
    });
    await other`rollback`;
    expect(await ids(sql)).toEqual([0, 1, 2]);
  });
});

describe("SQLite's own rollback", () => {
  test.each([
    ["or rollback", (sql) => sql`insert or rollback into t values (1)`],
    ["a trigger", (sql) => sql`insert into t values (13)`],
    ["a savepoint", (sql) => sql.begin(() => sql`insert into t values (13)`)],
    ["a full disk", (sql) => sql`insert into blobs values (zeroblob(1000000))`],
  ])("after %s, later queries are refused and nothing is committed", async (_, end) => {
    await using sql = await withTable("sqlite");
    await sql.unsafe(`create table blobs (data);
      create trigger unlucky before insert on t when new.id = 13 begin select raise(rollback, 'no'); end;
      pragma max_page_count = 20`);
    let cause = null;
    let later = [];
    const error = await failure(
      sql.begin(async (tx) => {
        await sql`insert into t values (1)`;
        cause = await failure(end(sql));
        const attempts = [sql`insert into t values (2)`, tx`insert into t values (3)`];
        later = await Promise.all([...attempts, sql.begin(() => sql`insert into t values (4)`)].map(failure));
      }),
    );
    for (const refusal of [error, ...later]) {
      expect([refusal.code, refusal.cause]).toEqual(["E_DATABASE_TRANSACTION", cause]);
    }
    expect(await ids(sql)).toEqual([]);
  });

  test("a query that is started before the failure is heard of is refused too", async () => {
    await using sql = await withTable("sqlite");
    await sql`insert into t values (${1})`;
    const both = () =>
      Promise.allSettled([sql`insert or rollback into t values (1)`, sql`insert into t values (${2})`]);
    expect((await failure(sql.begin(both))).code).toBe("E_DATABASE_TRANSACTION");
    expect(await ids(sql)).toEqual([1]);
  });
});

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(`a rollback by hand ends the transaction on ${dialect}`, async () => {
    await using sql = await withTable(dialect);
    const error = await failure(
      sql.begin(async () => {
        await sql`insert into t values (1)`;
        await sql`rollback`;
        await failure(sql`insert into t values (2)`);
      }),
    );
    expect([error.code, await ids(sql)]).toEqual(["E_DATABASE_TRANSACTION", []]);
  });
}

for (const [dialect, whoAmI, kill] of [
  ["postgres", "select pg_backend_pid() as id", (id) => `select pg_terminate_backend(${id})`],
  ["mysql", "select connection_id() as id", (id) => `kill ${id}`],
]) {
  test.skipIf(!available(dialect))(
    `work that outlives a killed connection is refused on ${dialect}`,
    async () => {
      const url = await freshDatabase(dialect);
      await using sql = connect(url, { max: 2 });
      await using admin = connect(url, { max: 1 });
      await sql`create table t (id integer)`;
      const rejected = Promise.withResolvers();
      let late = Promise.resolve();
      const error = await failure(
        sql.begin(async () => {
          await sql`insert into t values (1)`;
          late = failure(rejected.promise.then(() => Bun.sleep(5)).then(() => sql`insert into t values (2)`));
          const [{ id }] = await sql.unsafe(whoAmI);
          await admin.unsafe(kill(id));
          await rejected.promise;
        }),
      );
      rejected.resolve();
      expect([error, await late].map(isDatabaseUnavailable)).toEqual([true, true]);
      expect(await ids(sql)).toEqual([]);
    },
  );
}
