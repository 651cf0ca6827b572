import { describe, expect, test } from "bun:test";
import { afterCommit, Database } from "bannock/database";
import { eventually } from "../../../../../scripts/testing/run.js";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, freshDatabase } from "../../../../../scripts/testing/services.js";
import { startSilentProxy } from "../../../../../scripts/testing/silent-proxy.js";

const POOL_SIZE = 10;

const querying = (path, query) => ({
  path,
  handle: async (context) => context.response.json([...(await query(context.resolve(Database), context))]),
});
const routes = [querying("/", (sql) => sql`select 1 as one`)];

for (const dialect of ["postgres", "mysql"]) {
  describe.skipIf(!available(dialect))(`when ${dialect} goes silent`, () => {
    test("queryTimeout in the URL gives a 503, and the app recovers", async () => {
      using proxy = await startSilentProxy(await freshDatabase(dialect));
      await using client = await serve(routes, { database: `${proxy.url}?queryTimeout=0.5` });
      await eventually(async () => (await client.get("/")).ok);
      proxy.silence();
      const response = await client.get("/");
      expect([response.status, (await response.json()).code]).toEqual([503, "E_SERVICE_UNAVAILABLE"]);
      proxy.recover();
      await eventually(async () => (await client.get("/")).ok);
    });

    test.each([
      ["idle", 0],
      ["held by requests", POOL_SIZE],
    ])("readiness and requests recover without it, with every connection %s", async (_, held) => {
      using proxy = await startSilentProxy(await freshDatabase(dialect));
      let started = 0;
      const hanging = querying("/hanging", (sql) => {
        started += 1;
        return sql.begin(() => sql`select 1`);
      });
      // A connection that is still logging in would fail by itself, and make room for a new one.
      const filling = querying("/fill", async (sql) => {
        const reserved = await Promise.all(Array.from({ length: POOL_SIZE }, () => sql.reserve()));
        return reserved.map((connection) => connection.release());
      });
      await using client = await serve([...routes, hanging, filling], { database: proxy.url });
      await eventually(async () => (await client.get("/health/ready")).ok);
      expect((await client.get("/fill")).status).toBe(200);
      proxy.silence();
      const hung = Array.from({ length: held }, () => client.get("/hanging"));
      await eventually(() => started === held);
      expect((await client.get("/health/ready")).status).toBe(503);
      proxy.recover();
      await eventually(async () => (await client.get("/health/ready")).ok);
      expect((await client.get("/")).status).toBe(200);
      proxy[Symbol.dispose]();
      await Promise.all(hung);
    });
  });
}

test.skipIf(!available("postgres"))("a NUL on its way to PostgreSQL is the client's fault", async () => {
  const wrapped = (cause) => Promise.reject(new Error("Failed query", { cause }));
  const nulRoutes = [
    querying("/text/:text", (sql, { params }) => sql`select ${params.text}::text`),
    querying("/json/:text", (sql, { params }) => sql.begin(() => sql`select ${{ a: params.text }}::jsonb`)),
    querying("/builder/:text", (sql, { params }) => sql`select ${[params.text]}::text[]`.catch(wrapped)),
  ];
  await using client = await serve(nulRoutes, { database: await freshDatabase("postgres") });
  for (const kind of ["text", "json", "builder"]) {
    const response = await client.get(`/${kind}/a%00b`);
    expect([response.status, (await response.json()).code]).toEqual([400, "E_NUL_IN_TEXT"]);
    expect((await client.get(`/${kind}/ab`)).status).toBe(200);
  }
  expect(client.logs.filter(({ level }) => level === "error")).toEqual([]);
});

test("work that fails after a commit is in the app's log, and the request succeeds", async () => {
  const failing = querying("/", (sql) =>
    sql.begin(async () => {
      await afterCommit(sql, () => Promise.reject(new Error("No mail today")));
      return [];
    }),
  );
  await using client = await serve([failing], { database: ":memory:" });
  expect((await client.get("/")).status).toBe(200);
  expect(client.logs).toMatchObject([
    { msg: "Work that followed a commit failed", err: { message: "No mail today" } },
  ]);
});
