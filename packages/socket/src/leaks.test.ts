import { expect, test } from "bun:test";
import { RedisClient } from "bun";
import { eventually } from "../../../scripts/testing/run.js";
import { brokers, ownRedis } from "./fixtures/brokers.js";
import { Peer } from "./fixtures/peer.js";
import { spawnNode } from "./fixtures/spawn-node.js";

const HISTORY_CHANNELS = 50;
const AT_ONCE = 100;

async function visitRooms(node, from, count) {
  const visit = async (id) => {
    const peer = await Peer.open(node.at(`/rooms/${id}`), { user: `user${id}` });
    await peer.ask({ publish: id });
    await peer.close();
  };
  for (let first = from; first < from + count; first += AT_ONCE) {
    await Promise.all(Array.from({ length: AT_ONCE }, (_, index) => visit(first + index)));
  }
}

test.each(brokers.map(([name]) => name))(
  "10,000 connections to distinct rooms leave nothing on the %s broker but the bounded history",
  async (name) => {
    const redis = name === "redis" ? await ownRedis() : undefined;
    await using node = await spawnNode({ redis, limits: { historyChannels: HISTORY_CHANNELS } });
    const heap = async () => (await fetch(node.at("/heap"))).json();
    await visitRooms(node, 0, 1000);
    const before = await heap();
    await visitRooms(node, 1000, 10_000);
    // Anything kept for each connection or room would add 10,000 objects at least.
    const after = await eventually(async () => {
      const now = await heap();
      return now.objects - before.objects < 5000 && now;
    }, "the heap to return to its size");
    expect(after.timers).toBeLessThan(before.timers + AT_ONCE);
    if (!redis) return;

    const admin = new RedisClient(redis.url);
    await eventually(async () => (await admin.keys(`${redis.prefix}*:members`)).length === 0);
    expect(await admin.keys(`${redis.prefix}*:log:*`)).toHaveLength(HISTORY_CHANNELS);
    const [heads] = await admin.keys(`${redis.prefix}*:heads`);
    expect(await admin.hlen(heads)).toBe(3 * HISTORY_CHANNELS + 1);
    admin.close();
  },
  240_000,
);
