// What happens to a Redis in production: it fails over, evicts, is flushed, fills up and refuses logins.
import { describe, expect, test } from "bun:test";
import { Socket } from "bannock/client";
import { RedisClient } from "bun";
import { eventually } from "../../../../../scripts/testing/run.js";
import { available, privateRedis } from "../../../../../scripts/testing/services.js";
import { room, serveSockets } from "../../fixtures/app.js";
import { Peer } from "../../fixtures/peer.js";
import { openProxy } from "../../fixtures/proxy.js";

const isReady = async (node) => (await fetch(node.at("/health/ready"))).ok;

async function startRedis() {
  const server = await privateRedis();
  const admin = new RedisClient(server.url);
  const send = (name, ...values) => admin.send(name, values.map(String));
  await send("CONFIG", "SET", "repl-diskless-sync-delay", 0);
  return {
    ...server,
    send,
    async evict(pattern) {
      for (const key of await admin.keys(pattern)) await admin.del(key);
    },
    [Symbol.asyncDispose]() {
      admin.close();
      return server.stop();
    },
  };
}

async function startReplica(primary) {
  const replica = await startRedis();
  await replica.send("REPLICAOF", "127.0.0.1", new URL(primary.url).port);
  await eventually(async () => (await replica.send("INFO", "replication")).includes("master_link_status:up"));
  return replica;
}

/** The address moves to the replica. Connections that are open stay with the old primary. */
async function failOver(primary, replica, address) {
  await primary.send("FAILOVER");
  await eventually(async () => (await replica.send("ROLE"))[0] === "master");
  address.target = replica.url;
}

async function subscribe(url) {
  const socket = new Socket(url, { reconnect: { minDelay: 10, maxDelay: 100 } });
  const seen = [];
  socket.onMessage((event) => seen.push(event));
  socket.onResync(() => seen.push("resync"));
  await socket.request(null);
  return { seen, [Symbol.dispose]: () => socket.close() };
}

/** Events count up from 1. One that was accepted may be absent only if a resync follows the event before it. */
function expectNoSilentLoss(seen, accepted) {
  const events = seen.filter((item) => item !== "resync");
  expect(events).toEqual([...new Set(events)].sort((left, right) => left - right));
  const silentlyLost = accepted.filter((number) => {
    const previous = seen.findLastIndex((item) => item !== "resync" && item < number);
    return !events.includes(number) && !seen.includes("resync", previous + 1);
  });
  expect(silentlyLost).toEqual([]);
}

describe.if(available("private-redis"))("under load, each event comes once and in order, or a resync", () => {
  const mishaps = {
    "a failover": ({ redis, replica, address }) => failOver(redis, replica, address),
    FLUSHALL: ({ redis }) => redis.send("FLUSHALL"),
    "an evicted stream": ({ redis }) => redis.evict("*:stream"),
    "an evicted stream state": ({ redis }) => redis.evict("*:stream-state"),
    "evicted histories": ({ redis }) => redis.evict("*:log:*"),
    "evicted numbering": ({ redis }) => redis.evict("*:heads"),
    async "a real eviction"({ redis }) {
      await redis.send("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", 1);
      await eventually(async () => /evicted_keys:[1-9]/.test(await redis.send("INFO", "stats")));
      await redis.send("CONFIG", "SET", "maxmemory", 0);
    },
  };

  test.each(Object.keys(mishaps))(
    "%s",
    async (mishap) => {
      await using redis = await startRedis();
      await using replica = mishap === "a failover" ? await startReplica(redis) : undefined;
      using address = await openProxy(redis.url);
      using farLink = await openProxy(`redis://${address.host}`);
      const routes = [
        { ...room, history: 50 },
        { ...room, path: "/plain/:id" },
      ];
      await using near = await serveSockets(routes, { redis: `redis://${address.host}` });
      await using far = await serveSockets(routes, { redis: `redis://${farLink.host}` });
      using stack = new DisposableStack();
      const subscribers = [];
      for (const node of [near, far]) {
        subscribers.push([0, stack.use(await subscribe(node.at("/rooms/1")))]);
        subscribers.push([1, stack.use(await subscribe(node.at("/plain/1")))]);
      }

      const accepted = [[], []];
      let count = 0;
      let isPublishing = true;
      const publishOne = async (route, number) => {
        await near.broadcaster.publish(`api.test.socket${route}`, { id: 1 }, number);
        accepted[route].push(number);
      };
      const load = (async () => {
        while (isPublishing && count < 50_000) {
          count++;
          await Promise.allSettled([publishOne(0, count), publishOne(1, count), Bun.sleep(1)]);
        }
      })();
      const acceptMore = () => {
        const goal = accepted[0].length + 20;
        return eventually(() => accepted[0].length > goal);
      };

      // The far node is away when it happens, so there are events that it has not read.
      await acceptMore();
      farLink.target = undefined;
      farLink.cut();
      await acceptMore();
      await mishaps[mishap]({ redis, replica, address });
      await acceptMore();
      farLink.target = `redis://${address.host}`;
      await eventually(() => isReady(far));
      await eventually(() => {
        const goal = accepted[0].at(-10);
        return subscribers.every(([, { seen }]) => seen.some((item) => item >= goal));
      });
      isPublishing = false;
      await load;
      for (const [route, { seen }] of subscribers) {
        await eventually(() => seen.includes(accepted[route].at(-1)));
        expectNoSilentLoss(seen, accepted[route]);
      }
    },
    120_000,
  );
});

describe.if(available("private-redis"))("a Redis that loses keys", () => {
  test.each(["*", "*:stream"])("the loss of %s gives a resync though no event follows", async (keys) => {
    await using redis = await startRedis();
    using link = await openProxy(redis.url);
    await using near = await serveSockets(room, { redis: redis.url });
    await using far = await serveSockets(room, { redis: `redis://${link.host}` });
    using subscriber = await subscribe(far.at("/rooms/1"));
    link.target = undefined;
    link.cut();
    await near.publish(1, "lost");
    await redis.evict(keys);
    link.target = redis.url;
    await eventually(() => subscriber.seen.length > 0);
    expect(subscriber.seen).toEqual(["resync"]);
  });

  test("evicted members are restored, less one who left meanwhile", async () => {
    await using redis = await startRedis();
    const options = { redis: redis.url, limits: { presenceTimeout: 2 } };
    await using node = await serveSockets({ ...room, presence: true }, options);
    const ada = await Peer.ready(node.at("/rooms/1"), { user: "ada" });
    const bob = await Peer.ready(node.at("/rooms/1"), { user: "bob" });
    await redis.evict("*:members");
    await bob.close();
    const lists = () => ada.of("presence").filter(({ event }) => event === "state");
    await eventually(() => lists().length > 1);
    await eventually(async () => (await ada.ask({ call: "members" })).data?.length === 1);
    expect(lists()[1].members).toContainEqual({ id: "ada" });
  });
});

describe.if(available("private-redis"))("the cache and rate limits", () => {
  function createRoutes() {
    let value = 0;
    const show = ({ response }) => response.json({ value, filler: "x".repeat(20_000) });
    return [
      { method: "GET", path: "/value", cache: { ttl: 300 }, index: show },
      {
        method: "POST",
        path: "/value",
        invalidates: ["api.test.socket0"],
        index: ({ response }) => response.json(++value),
      },
      { method: "GET", path: "/limited", rateLimit: { limit: 1, window: 600 }, index: show },
    ];
  }
  const readValue = async (node, query = "") => (await (await fetch(node.at(`/value${query}`))).json()).value;

  test("follow a failover, also on a node that only reads", async () => {
    await using redis = await startRedis();
    await using replica = await startReplica(redis);
    using address = await openProxy(redis.url);
    const routes = createRoutes();
    await using writer = await serveSockets(routes, { redis: `redis://${address.host}` });
    await using reader = await serveSockets(routes, { redis: `redis://${address.host}` });
    expect(await readValue(reader)).toBe(0);
    await failOver(redis, replica, address);
    await fetch(writer.at("/value"), { method: "POST" });
    expect(await readValue(reader)).toBe(1);
    await eventually(async () => (await isReady(writer)) && isReady(reader));
    await fetch(writer.at("/limited"));
    expect((await fetch(reader.at("/limited"))).status).toBe(429);
  }, 120_000);

  test("a busy cache keeps to cacheSize, keeps what is in use, and lifts no 429", async () => {
    await using redis = await startRedis();
    await redis.send("CONFIG", "SET", "maxmemory", "5mb", "maxmemory-policy", "volatile-lru");
    const routes = createRoutes();
    await using node = await serveSockets(routes, { redis: redis.url, limits: { cacheSize: 2 ** 20 } });
    await using unshared = await serveSockets(routes);
    await fetch(node.at("/limited"));
    await readValue(node);
    await fetch(unshared.at("/value"), { method: "POST" });
    for (let page = 0; page < 400; page++) {
      await readValue(node, `?page=${page}`);
      expect(await readValue(node)).toBe(0);
    }
    expect(await redis.send("INFO", "stats")).toContain("evicted_keys:0");
    expect((await fetch(node.at("/limited"))).status).toBe(429);
  }, 120_000);
});

describe.if(available("private-redis"))("the log names the trouble", () => {
  const logText = (node) => JSON.stringify(node.logs.filter(({ level }) => level === "error"));

  test.each([
    ["a wrong password", "redis://app:not-this-one@HOST", "WRONGPASS"],
    ["no password", "redis://HOST", "NOAUTH"],
    ["a database that is not there", "redis://app:right@HOST/99", "DB index is out of range"],
  ])("%s", async (_, url, cause) => {
    await using redis = await startRedis();
    await redis.send("ACL", "SETUSER", "app", "on", ">right", "~*", "+@all");
    await redis.send("CONFIG", "SET", "requirepass", "another");
    await using node = await serveSockets(room, { redis: url.replace("HOST", new URL(redis.url).host) });
    expect(logText(node)).toContain(cause);
    expect(logText(node)).not.toContain("not-this-one");
    expect(await isReady(node)).toBe(false);
  });

  test("a closed port, and then a password that changed during the outage", async () => {
    await using redis = await startRedis();
    using link = await openProxy(redis.url);
    await using node = await serveSockets(room, { redis: `redis://${link.host}` });
    await redis.send("CONFIG", "SET", "requirepass", "another");
    link.cut();
    await eventually(() => logText(node).includes("NOAUTH"));
    link[Symbol.dispose]();
    await eventually(() => logText(node).includes("ECONNREFUSED"));
  });

  test("a full Redis: once, and readiness fails until there is room", async () => {
    await using redis = await startRedis();
    await using node = await serveSockets(room, { redis: redis.url });
    await redis.send("CONFIG", "SET", "maxmemory", 1);
    expect([await isReady(node), await isReady(node)]).toEqual([false, false]);
    await expect(node.publish(1, "refused")).rejects.toMatchObject({ code: "E_REDIS_UNAVAILABLE" });
    expect(
      node.logs.filter((line) => line.level === "error" && /OOM/.test(JSON.stringify(line))),
    ).toHaveLength(1);
    await redis.send("CONFIG", "SET", "maxmemory", 0);
    await eventually(() => isReady(node));
  });
});
