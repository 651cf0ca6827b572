import { expect, test } from "bun:test";
import { Database } from "bannock/database";
import { eventually } from "../../../../../scripts/testing/run.js";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, privatePostgres, privateRedis } from "../../../../../scripts/testing/services.js";

const seen = async (pending) => {
  const response = await pending;
  return [response.status, await response.json()];
};

test("liveness always answers; readiness names what is down, but not why", async () => {
  const checks = {
    fine: () => {},
    refusing: () => false,
    broken: () => Promise.reject(new Error("SECRET")),
    hanging: () => new Promise(() => {}),
  };
  await using client = await serve([], { database: ":memory:", health: { ready: "/readyz", checks } });
  expect(await seen(client.get("/health/live"))).toEqual([200, { status: "up" }]);
  expect(await seen(client.get("/readyz"))).toEqual([
    503,
    {
      status: "down",
      checks: { database: "up", fine: "up", refusing: "down", broken: "down", hanging: "down" },
    },
  ]);
});

test("an app's own route wins, and health: false drops both", async () => {
  await using own = await serve([{ path: "/health/live", handle: ({ response }) => response.json("mine") }]);
  await using none = await serve([], { health: false });
  expect(await seen(own.get("/health/live"))).toEqual([200, "mine"]);
  expect((await none.get("/health/ready")).status).toBe(404);
});

test.skipIf(!available("private-postgres"))(
  "without its database a route gives 503, until it is back",
  async () => {
    const postgres = await privatePostgres();
    const handle = async (context) =>
      context.response.json((await context.resolve(Database)`select 1 as one`)[0]);
    await using client = await serve([{ path: "/", handle }], { database: postgres.url });
    expect(await seen(client.get("/"))).toEqual([200, { one: 1 }]);
    await postgres.stop();
    expect(await seen(client.get("/"))).toMatchObject([503, { code: "E_SERVICE_UNAVAILABLE" }]);
    expect(await seen(client.get("/health/ready"))).toMatchObject([503, { checks: { database: "down" } }]);
    await postgres.start();
    await eventually(async () => (await client.get("/")).ok && (await client.get("/health/ready")).ok);
  },
);

test.skipIf(!available("private-redis"))(
  "a frozen Redis fails readiness and holds no request for ever",
  async () => {
    const redis = await privateRedis();
    await using client = await serve([{ path: "/", cache: true, rateLimit: { limit: 9, window: 60 } }], {
      redis: redis.url,
    });
    const direct = new Bun.RedisClient(redis.url);
    const pid = Number(/process_id:(\d+)/.exec(await direct.send("INFO", ["server"]))[1]);
    direct.close();
    process.kill(pid, "SIGSTOP");
    try {
      expect((await client.get("/")).status).toBe(200);
      expect(await seen(client.get("/health/ready"))).toMatchObject([503, { checks: { redis: "down" } }]);
    } finally {
      process.kill(pid, "SIGCONT");
    }
    await eventually(async () => (await client.get("/health/ready")).ok);
    expect(client.logs.map(({ msg }) => msg)).toEqual([
      "Redis is not reachable; retrying",
      "Redis is reachable again",
    ]);
  },
);
