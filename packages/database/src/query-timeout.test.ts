import { describe, expect, test } from "bun:test";
import { connect, isDatabaseUnavailable } from "bannock/database";
import { eventually } from "../../../scripts/testing/run.js";
import { available, freshDatabase } from "../../../scripts/testing/services.js";
import { startSilentProxy } from "../../../scripts/testing/silent-proxy.js";
import { failure, ids, range } from "./fixtures/table.js";

const TIMEOUT = "E_DATABASE_TIMEOUT";

/** A busy machine may need more than one `queryTimeout` to log in. */
const untilItWorks = (work) => eventually(async () => (await failure(work())) === "no error");

for (const dialect of ["postgres", "mysql"]) {
  describe.skipIf(!available(dialect))(`queryTimeout on ${dialect}`, () => {
    async function behindProxy(options) {
      const proxy = await startSilentProxy(await freshDatabase(dialect));
      const sql = connect(proxy.url, { queryTimeout: 1, max: 3, ...options });
      await untilItWorks(() => sql`create table if not exists t (id integer)`);
      async function dispose() {
        await sql.close({ timeout: 0 });
        proxy[Symbol.dispose]();
      }
      return { sql, proxy, [Symbol.asyncDispose]: dispose };
    }

    test("a silent server fails every query, its connections are closed, and new ones work", async () => {
      await using setting = await behindProxy();
      const { sql, proxy } = setting;
      proxy.silence();
      const errors = await Promise.all(range(8).map((id) => failure(sql`insert into t values (${id})`)));
      expect(errors.map(({ code, status }) => [code, status])).toEqual(Array(8).fill([TIMEOUT, 503]));
      proxy.recover();
      await untilItWorks(() => sql`select 1`);
      await eventually(() => proxy.countSilent() === 0);
      expect(await ids(sql)).toEqual([]);
    });

    test("one time-out is enough to give up the idle connections", async () => {
      await using setting = await behindProxy();
      const { sql, proxy } = setting;
      for (const reserved of await Promise.all(range(3).map(() => sql.reserve()))) reserved.release();
      proxy.silence();
      proxy.recover();
      expect((await failure(sql`select 1`)).code).toBe(TIMEOUT);
      await eventually(() => proxy.countSilent() === 0);
    });

    test.each(["begin", "query", "savepoint", "commit"])(
      "silence at a %s fails the transaction",
      async (step) => {
        await using setting = await behindProxy();
        const { sql, proxy } = setting;
        const reach = (name) => (name === step ? proxy.silence() : undefined);
        reach("begin");
        const error = await failure(
          sql.begin(async () => {
            await sql`insert into t values (1)`;
            reach("query");
            await failure(sql`insert into t values (2)`);
            reach("savepoint");
            await failure(sql.begin(() => sql`insert into t values (3)`));
            reach("commit");
          }),
        );
        expect(isDatabaseUnavailable(error)).toBe(true);
        expect([error.code, error.cause?.code]).toContain(TIMEOUT);
        proxy.recover();
        await untilItWorks(() => sql`select 1`);
        expect(await ids(sql)).toEqual([]);
      },
    );

    test("a slow query fails alone, and a long transaction of quick queries does not", async () => {
      await using setting = await behindProxy();
      const { sql } = setting;
      const slow = failure(sql.unsafe(dialect === "mysql" ? "select sleep(20)" : "select pg_sleep(20)"));
      await sql.begin(async () => {
        await sql`insert into t values (1)`;
        await slow;
        await Bun.sleep(100);
        await sql`insert into t values (2)`;
      });
      expect([(await slow).code, await ids(sql)]).toEqual([TIMEOUT, [1, 2]]);
    });

    test("a transaction still cannot be begun by hand", async () => {
      await using setting = await behindProxy();
      for (const text of ["begin", "/* a */ -- b\n start transaction"]) {
        expect((await failure(setting.sql.unsafe(text))).message).toContain("sql.begin");
      }
    });

    test("it holds from the first query, on a reserved connection, and from the URL", async () => {
      using proxy = await startSilentProxy(await freshDatabase(dialect));
      const sql = connect(`${proxy.url}?queryTimeout=1`, { max: 1, connectionTimeout: 600 });
      const waiting = connect(proxy.url, { queryTimeout: 0.1, connectionTimeout: 600 });
      await untilItWorks(() => sql`select 1`);
      using reserved = await sql.reserve();
      proxy.silence();
      const errors = await Promise.all([reserved`select 1`, waiting`select 1`].map(failure));
      expect(errors.map(({ code }) => code)).toEqual([TIMEOUT, TIMEOUT]);
      await Promise.all([sql.close(), waiting.close()]);
    });
  });
}

test.each([
  ["postgres://127.0.0.1/app?queryTimeout=soon", {}],
  ["mysql://127.0.0.1/app", { queryTimeout: -1 }],
  [":memory:", { queryTimeout: "10s" }],
])("%s with %j is refused", (url, options) => {
  expect(() => connect(url, options)).toThrow("queryTimeout must be a number of seconds");
});
