import { describe, expect, test } from "bun:test";
import { createTranslator } from "bannock/translation";
import { eventually } from "../../../../../scripts/testing/run.js";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, privateRedis, sharedRedis } from "../../../../../scripts/testing/services.js";

/** A cached route that answers with how often it ran, and a write that clears it. */
function counting(more = {}, answer = ({ response }, runs) => response.json(runs)) {
  let runs = 0;
  return [
    {
      name: "api.items.list",
      path: "/:shelf",
      cache: true,
      handle: (context) => answer(context, ++runs),
      ...more,
    },
    { path: "/:shelf", method: "POST", invalidates: ["api.items.list"] },
  ];
}
const read = async (client, path = "/a", request = {}) => (await client.get(path, request)).json();
const ownRedis = async () => ({ redis: { url: await sharedRedis(), prefix: `${crypto.randomUUID()}:` } });

for (const [store, optionsOf] of [
  ["memory", async () => ({})],
  ["redis", ownRedis],
]) {
  describe.skipIf(store === "redis" && !available("redis"))(`the cache in ${store}`, () => {
    const start = async (routes, options = {}) => serve(routes, { ...(await optionsOf()), ...options });

    test("keeps an answer for each input, until a write clears it", async () => {
      await using client = await start(counting());
      const all = async () => [
        await read(client),
        await read(client, "/b"),
        await read(client, "/a?page=2"),
        await read(client, "/a", { headers: { host: "other" } }),
      ];
      expect(await all()).toEqual([1, 2, 3, 4]);
      expect(await all()).toEqual([1, 2, 3, 4]);
      await client.post("/a");
      expect(await all()).toEqual([5, 6, 7, 8]);
    });

    test("forgets it after the ttl", async () => {
      await using client = await start(counting({ cache: { ttl: 0.05 } }));
      expect(await read(client)).toBe(1);
      expect(await eventually(async () => (await read(client)) - 1)).toBe(1);
    });

    test("never gives it to another user, or to the same id with other rights", async () => {
      await using client = await start(counting());
      const users = [
        { id: 1 },
        { id: "1" },
        { id: 2 },
        { id: 1, role: "ROLE_ADMIN" },
        { id: 1, teams: new Set([1n]) },
        { id: 1, teams: new Set([2n]) },
      ];
      const seen = [];
      for (const caller of [client, ...users.map((user) => client.as(user)), client.as({ id: 1 })]) {
        seen.push(await read(caller));
      }
      expect(seen).toEqual([1, 2, 3, 4, 5, 6, 7, 2]);
    });

    test("never gives it to another language", async () => {
      const sources = { en: { hi: "Hi" }, pt: { hi: "Olá" }, "pt-BR": { hi: "Oi" } };
      const translator = createTranslator({ defaultLocale: "en", sources });
      await using client = await start(
        counting({}, ({ response, t }, runs) => response.json([t("hi"), runs])),
        { translator },
      );
      const inLanguage = (language) => client.get("/a", { headers: { "accept-language": language } });
      const seen = [];
      for (const language of ["pt", "en", "pt-BR", "pt"]) {
        seen.push(await (await inLanguage(language)).json());
      }
      expect(seen).toEqual([
        ["Olá", 1],
        ["Hi", 2],
        ["Oi", 3],
        ["Olá", 1],
      ]);
      expect((await inLanguage("pt")).headers.get("content-language")).toBe("pt");
    });

    test("asks the guards on every request", async () => {
      let isAllowed = true;
      const gate = ({ response }, next) => (isAllowed ? next() : response.exception("No", { status: 403 }));
      await using client = await start(counting({ auth: true, middleware: [gate] }));
      expect(await read(client.as({ id: 1 }))).toBe(1);
      expect((await client.get("/a")).status).toBe(401);
      isAllowed = false;
      expect((await client.as({ id: 1 }).get("/a")).status).toBe(403);
    });

    test.each([
      ["an error", ({ response }, runs) => response.json(runs, 404)],
      ["a cookie", ({ response }, runs) => response.cookie("a", "b").json(runs)],
      ["a native cookie", (_, runs) => Response.json(runs, { headers: { "set-cookie": "a=b" } })],
      ["no-store", ({ response }, runs) => response.header("cache-control", "no-store").json(runs)],
      ["Vary", ({ response }, runs) => response.header("vary", "X-Tenant").json(runs)],
      ["a stream", ({ response }, runs) => response.stream(ReadableStream.from([String(runs)]))],
    ])("neither keeps nor shares %s", async (_, answer) => {
      await using client = await start(
        counting({}, (context, runs) => Bun.sleep(20).then(() => answer(context, runs))),
      );
      expect((await Promise.all([read(client), read(client)])).sort()).toEqual([1, 2]);
      expect(await read(client)).toBe(3);
    });

    test("keeps the handler's headers, but not another request's, and answers 304", async () => {
      const stamp = (context, next) =>
        context.response.header("x-caller", context.header.get("x-caller")) && next();
      const answer = ({ response }, runs) => response.header("x-runs", String(runs)) && Response.json(runs);
      await using client = await start(counting({ middleware: [stamp] }, answer));
      const first = await client.get("/a", { headers: { "x-caller": "first" } });
      const second = await client.get("/a", { headers: { "x-caller": "second" } });
      expect([await second.json(), second.headers.get("x-runs"), second.headers.get("x-caller")]).toEqual([
        1,
        "1",
        "second",
      ]);
      const held = {
        headers: { "x-caller": "third", "if-none-match": `"other", W/${first.headers.get("etag")}` },
      };
      expect((await client.get("/a", held)).status).toBe(304);
      await client.post("/a");
      expect((await client.get("/a", held)).status).toBe(200);
    });

    test("runs the handler once for simultaneous misses", async () => {
      await using client = await start(
        counting({}, ({ response }, runs) => Bun.sleep(50).then(() => response.json(runs))),
      );
      expect(await Promise.all(Array.from({ length: 30 }, () => read(client)))).toEqual(Array(30).fill(1));
    });

    test("does not serve, after a write, an answer that was begun before it", async () => {
      const [begun, written] = [Promise.withResolvers(), Promise.withResolvers()];
      const answer = async ({ response }, runs) => {
        begun.resolve();
        if (runs === 1) await written.promise;
        return response.json(runs);
      };
      await using client = await start(counting({}, answer));
      const early = read(client);
      await begun.promise;
      await client.post("/a");
      expect(await read(client)).toBe(2);
      written.resolve();
      expect([await early, await read(client)]).toEqual([1, 2]);
    });
  });
}

test("in memory, the least recently used entries make room", async () => {
  const answer = ({ response }, runs) => response.json([runs, "x".repeat(10_000)]);
  await using client = await serve(counting({}, answer), { limits: { cacheSize: 50_000 } });
  const runs = [];
  for (const shelf of "abacab") runs.push((await read(client, `/${shelf}`))[0]);
  expect(runs).toEqual([1, 2, 1, 3, 1, 4]);
});

test.skipIf(!available("redis"))(
  "nodes on one Redis share entries, and a write on one clears the other's",
  async () => {
    const [routes, options] = [counting(), await ownRedis()];
    await using first = await serve(routes, options);
    await using second = await serve(routes, options);
    expect([await read(first), await read(second)]).toEqual([1, 1]);
    await first.post("/a");
    expect(await read(second)).toBe(2);
  },
);

test.skipIf(!available("private-redis"))(
  "while Redis is down handlers run, and nothing stale comes back with it",
  async () => {
    const redis = await privateRedis();
    await using client = await serve(counting(), { redis: redis.url });
    expect([await read(client), await read(client)]).toEqual([1, 1]);
    const direct = new Bun.RedisClient(redis.url);
    await direct.send("SAVE", []);
    direct.close();

    await redis.stop();
    expect((await client.post("/a")).status).toBe(200);
    expect([await read(client), await read(client)]).toEqual([2, 3]);
    await redis.start();
    await eventually(async () => (await client.get("/health/ready")).ok);
    expect([await read(client), await read(client)]).toEqual([4, 4]);
  },
);
