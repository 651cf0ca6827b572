import { expect, test } from "bun:test";
import { eventually } from "../../../../../scripts/testing/run.js";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, privateRedis, sharedRedis } from "../../../../../scripts/testing/services.js";

const twoAnHour = { limit: 2, window: 3600 };

async function statuses(...sends) {
  const seen = [];
  for (const send of sends) seen.push((await send()).status);
  return seen;
}

test("a route's limit gives 429 with Retry-After, and leaves other routes alone", async () => {
  await using client = await serve([
    { path: "/a", rateLimit: twoAnHour },
    { path: "/b", rateLimit: twoAnHour },
  ]);
  expect((await client.get("/a")).headers.get("ratelimit-remaining")).toBe("1");
  await client.get("/a");
  const refused = await client.get("/a");
  expect(await refused.json()).toMatchObject({ status: 429, code: "E_TOO_MANY_REQUESTS" });
  expect(Number(refused.headers.get("retry-after"))).toBeWithin(3000, 3601);
  expect((await client.get("/b")).status).toBe(200);
});

test("the app's limit counts every request but the health probes", async () => {
  await using client = await serve([{ path: "/a" }], { rateLimit: twoAnHour });
  const paths = ["/a", "/none", "/a", "/health/live"];
  expect(await statuses(...paths.map((path) => () => client.get(path)))).toEqual([200, 404, 429, 200]);
});

test("a new window opens", async () => {
  await using client = await serve([{ path: "/", rateLimit: { limit: 1, window: 0.2 } }]);
  await eventually(async () => (await client.get("/")).status === 429);
  expect(
    (await eventually(() => client.get("/").then((response) => response.ok && response))).headers.get(
      "ratelimit-remaining",
    ),
  ).toBe("0");
});

test("a key function counts users apart, and guests by address", async () => {
  await using client = await serve([
    { path: "/", rateLimit: { limit: 1, window: 3600, key: async ({ user }) => user?.id } },
  ]);
  const callers = [
    client.as({ id: 0 }),
    client.as({ id: "127.0.0.1" }),
    client,
    client.as({ id: 0 }),
    client,
  ];
  expect(await statuses(...callers.map((caller) => () => caller.get("/")))).toEqual([
    200, 200, 200, 429, 429,
  ]);
});

test("a forwarded address counts only behind a trusted proxy, and IPv6 counts by /64", async () => {
  const routes = [{ path: "/", rateLimit: { limit: 1, window: 3600 } }];
  const addresses = ["192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:DB8:0:0:ffff::2", "2001:db8:0:1::1"];
  const from = (client) =>
    addresses.map((address) => () => client.get("/", { headers: { "x-forwarded-for": address } }));
  await using direct = await serve(routes);
  await using proxied = await serve(routes, { trustProxy: ["127.0.0.1"] });
  expect(await statuses(...from(direct))).toEqual([200, 429, 429, 429, 429]);
  expect(await statuses(...from(proxied))).toEqual([200, 200, 200, 429, 200]);
});

test.skipIf(!available("redis"))(
  "nodes on one Redis let exactly the limit through between them",
  async () => {
    const routes = [{ path: "/", rateLimit: { limit: 15, window: 3600 } }];
    const redis = { url: await sharedRedis(), prefix: `${crypto.randomUUID()}:` };
    await using first = await serve(routes, { redis });
    await using second = await serve(routes, { redis });
    const responses = await Promise.all(
      Array.from({ length: 40 }, (_, index) => (index % 2 ? first : second).get("/")),
    );
    expect(responses.filter((response) => response.ok)).toHaveLength(15);
  },
);

test.skipIf(!available("private-redis"))("while Redis is down each node counts for itself", async () => {
  const redis = await privateRedis();
  await redis.stop();
  const routes = [{ path: "/", rateLimit: twoAnHour }];
  await using first = await serve(routes, { redis: redis.url });
  await using second = await serve(routes, { redis: redis.url });
  const round = () => statuses(...[first, first, first, second].map((node) => () => node.get("/")));
  expect(await round()).toEqual([200, 200, 429, 200]);

  await redis.start();
  for (const node of [first, second]) await eventually(async () => (await node.get("/health/ready")).ok);
  expect(await round()).toEqual([200, 200, 429, 429]);
});
