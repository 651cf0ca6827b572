import { describe, expect, test } from "bun:test";
import { RedisClient } from "bun";
import { eventually } from "../../../../../scripts/testing/run.js";
import { available, privateRedis } from "../../../../../scripts/testing/services.js";
import { room, serveSockets } from "../../fixtures/app.js";
import { ownRedis } from "../../fixtures/brokers.js";
import { Peer } from "../../fixtures/peer.js";
import { openProxy } from "../../fixtures/proxy.js";

const readiness = async (node) => (await fetch(node.at("/health/ready"))).json();

/** Node `far` reaches Redis through a link that the test can break. */
async function pair(route) {
  const redis = await ownRedis();
  const stack = new AsyncDisposableStack();
  const link = stack.use(await openProxy(redis.url));
  const relayed = Object.assign(new URL(redis.url), { host: link.host }).href;
  const near = stack.use(await serveSockets(route, { redis }));
  const far = stack.use(await serveSockets(route, { redis: { ...redis, url: relayed } }));
  const cutOff = async (work) => {
    link.target = undefined;
    link.cut();
    await eventually(async () => (await readiness(far)).checks.sockets === "down");
    await work();
    link.target = redis.url;
    await eventually(async () => (await readiness(far)).status === "up");
  };
  return { near, far, link, cutOff, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

describe.if(available("redis"))("the Redis broker", () => {
  test("a node that was cut off catches up on events, disconnects and its own members", async () => {
    await using nodes = await pair({ ...room, presence: true });
    const { near, far } = nodes;
    const [ada, bob, eve] = await Promise.all(
      ["ada", "bob", "eve"].map((user) => Peer.ready(far.at("/rooms/1"), { user })),
    );
    await nodes.cutOff(async () => {
      await expect(far.publish(1, "refused")).rejects.toMatchObject({ status: 503 });
      await eve.close();
      await near.broadcaster.disconnect("bob");
      await near.publish(1, "meanwhile");
    });
    expect((await bob.ending()).code).toBe(4403);
    expect((await ada.ask({ call: "members" })).data).toEqual([{ id: "ada" }]);
    expect([ada.events, bob.events, ada.of("resync")]).toEqual([["meanwhile"], [], []]);
  });

  test("a node that missed more than the stream holds sends its clients to reconnect", async () => {
    await using nodes = await pair(room);
    const peer = await Peer.ready(nodes.far.at("/rooms/1"));
    await nodes.near.publish(2, "first");
    await nodes.cutOff(async () => {
      for (let count = 0; count < 72; count++) await nodes.near.publish(2, "x".repeat(2 ** 20));
    });
    expect((await peer.ending()).code).toBe(1013);
  }, 120_000);

  test("a node that catches up on more than a socket's buffer keeps the readers that read", async () => {
    await using nodes = await pair(room);
    const peer = await Peer.ready(nodes.far.at("/rooms/1"));
    await nodes.cutOff(async () => {
      for (let count = 0; count < 100; count++) await nodes.near.publish(1, "x".repeat(200_000));
    });
    await eventually(() => peer.closed || peer.events.length === 100);
    expect([peer.closed, peer.events.length]).toEqual([undefined, 100]);
  }, 120_000);

  test("publish rejects when Redis freezes, and the node recovers", async () => {
    await using nodes = await pair(room);
    const peer = await Peer.ready(nodes.far.at("/rooms/1"));
    nodes.link.freeze();
    await expect(nodes.far.publish(1, "lost")).rejects.toMatchObject({ code: "E_REDIS_UNAVAILABLE" });
    await nodes.near.publish(1, "kept");
    expect(await eventually(() => peer.events[0])).toBe("kept");
  }, 120_000);

  test("a node that was itself busy does not take Redis for frozen", async () => {
    await using node = await serveSockets(room, { redis: await ownRedis() });
    const peer = await Peer.ready(node.at("/rooms/1"));
    const published = node.publish(1, "late");
    Bun.sleepSync(2100);
    await published;
    await peer.settle();
    expect(peer.events).toEqual(["late"]);
    expect(node.logs.filter(({ level }) => level === "warn" || level === "error")).toEqual([]);
  }, 120_000);

  test("apps with different prefixes share nothing", async () => {
    await using one = await serveSockets({ ...room, presence: true }, { redis: await ownRedis() });
    await using other = await serveSockets({ ...room, presence: true }, { redis: await ownRedis() });
    await Peer.ready(one.at("/rooms/1"), { user: "ada" });
    const bob = await Peer.ready(other.at("/rooms/1"), { user: "bob" });
    await one.publish(1, "for one");
    expect((await bob.ask({ call: "members" })).data).toEqual([{ id: "bob" }]);
    expect(bob.events).toEqual([]);
  });
});

describe.if(available("private-redis"))("the Redis broker on a server of its own", () => {
  test("it starts while Redis is down, every key has the prefix and expires, and a flush does no harm", async () => {
    const redis = await privateRedis();
    await redis.stop();
    const options = { redis: { url: redis.url, prefix: "mine:" }, limits: { presenceTimeout: 1 } };
    await using node = await serveSockets({ ...room, presence: true, history: 5 }, options);
    expect((await readiness(node)).checks).toEqual({ redis: "down", sockets: "down" });
    await redis.start();
    await eventually(async () => (await readiness(node)).status === "up");
    const peer = await Peer.ready(node.at("/rooms/1"), { user: "ada" });
    await node.publish(1, "before");

    const admin = new RedisClient(redis.url);
    const keys = await admin.keys("*");
    expect(keys).toHaveLength(7);
    for (const key of keys) expect([key.slice(0, 5), (await admin.ttl(key)) > 0]).toEqual(["mine:", true]);

    await admin.send("FLUSHALL", []);
    await admin.send("SCRIPT", ["FLUSH"]);
    await node.publish(1, "after");
    await eventually(async () => (await peer.ask({ call: "members" })).data.length === 1);
    expect(peer.events).toEqual(["before", "after"]);
    admin.close();
    await redis.stop();
  }, 120_000);
});
