import { describe, expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { eventually } from "../../../../scripts/testing/run.js";
import { room, serveSockets } from "../fixtures/app.js";
import { brokers } from "../fixtures/brokers.js";
import { Peer, rawUpgrade } from "../fixtures/peer.js";

const MIB = 1024 * 1024;
const tooMany = { code: 1008, reason: "E_TOO_MANY_MESSAGES" };
const frameOf = (bytes) => JSON.stringify("x".repeat(bytes - 2));

test("a frame over 1 MiB, or over the route's bodyLimit, closes that connection alone with 1009", async () => {
  await using node = await serveSockets([room, { path: "/small", bodyLimit: 100 }]);
  const [large, small, other] = await Promise.all(
    ["/rooms/1", "/small", "/rooms/1"].map((path) => Peer.ready(node.at(path))),
  );
  large.socket.send(frameOf(MIB));
  await large.settle();
  large.socket.send(frameOf(MIB + 1));
  small.send("é".repeat(50));
  expect([(await large.ending()).code, (await small.ending()).code]).toEqual([1009, 1009]);
  expect((await other.ask(null)).type).toBe("reply");
});

test("a burst past the limit closes that connection alone with 1008", async () => {
  await using node = await serveSockets(room, { limits: { messageBurst: 5, messageRate: 0.01 } });
  const [flood, other] = [await Peer.open(node.at("/rooms/1")), await Peer.open(node.at("/rooms/1"))];
  for (let count = 0; count < 5; count++) await flood.ask(null);
  flood.socket.send("not even JSON");
  expect(await flood.ending()).toEqual(tooMany);
  expect((await other.ask(null)).type).toBe("reply");
});

test("a client within the rate may go on past the burst", async () => {
  await using node = await serveSockets(room, { limits: { messageBurst: 2, messageRate: 200 } });
  const peer = await Peer.open(node.at("/rooms/1"));
  for (let count = 0; count < 10; count++) await peer.ask(null).then(() => Bun.sleep(10));
  expect(peer.of("reply")).toHaveLength(10);
});

test.each([
  ["count", { messageQueue: 3 }],
  ["size", { socketBuffer: 3500 }],
])("messages that wait for a slow handler are bounded in %s", async (_, limits) => {
  const gate = Promise.withResolvers();
  await using node = await serveSockets({ path: "/", open: () => gate.promise }, { limits });
  const [within, beyond] = [await Peer.open(node.at("/")), await Peer.open(node.at("/"))];
  const answers = [1, 2, 3].map(() => within.ask("x".repeat(1000)));
  for (let count = 0; count < 4; count++) beyond.socket.send(frameOf(1000));
  expect(await beyond.ending()).toEqual(tooMany);
  gate.resolve();
  expect(await Promise.all(answers)).toHaveLength(3);
});

test("a peer that answers no ping is dropped although events flow to it, and a quiet one stays", async () => {
  let closes = 0;
  await using node = await serveSockets({ ...room, close: () => closes++ }, { limits: { heartbeat: 1 } });
  const quiet = await Peer.ready(node.at("/rooms/2"));
  using _mute = await rawUpgrade(node.at("/rooms/1"));
  await eventually(() => node.publish(1, "flowing").then(() => closes === 1));
  await quiet.settle();
  expect(quiet.frames).toEqual([]);
});

test("a limit that makes no sense is refused by name", () => {
  for (const limits of [{ frame: 0 }, { heartbeat: 241 }, { messageRate: -1 }, { historyChannels: 0 }]) {
    expect(() => createApp({ limits })).toThrow(`${Object.keys(limits)[0]} must be`);
  }
});

describe.each(brokers)("on the %s broker", (_, serve) => {
  test("a reader that stops reading is disconnected within the buffer, and the others get everything", async () => {
    let sent = 0;
    let droppedAt = Infinity;
    const close = () => {
      droppedAt = Math.min(droppedAt, sent);
    };
    await using node = await serve({ ...room, history: 1, close }, { limits: { socketBuffer: 2 * MIB } });
    using slow = await rawUpgrade(node.at("/rooms/1"));
    const fast = await Peer.ready(node.at("/rooms/1"));
    while (sent < 320) await node.publish(1, "x".repeat(MIB / 8)).then(() => sent++);
    await fast.settle();
    expect(fast.events).toHaveLength(320);
    // The kernel's own buffers take some megabytes first.
    expect(droppedAt / 8).toBeLessThan(20);

    const chunks = [Buffer.from(slow.text)];
    await new Promise((resolve) =>
      slow.link
        .on("data", (chunk) => chunks.push(chunk))
        .on("close", resolve)
        .resume(),
    );
    const numbers = Array.from(
      Buffer.concat(chunks)
        .toString()
        .matchAll(/"seq":(\d+),/g),
      ([, seq]) => Number(seq),
    );
    expect(numbers.length).toBeGreaterThan(0);
    expect(numbers).toEqual(numbers.map((_, index) => index + 1));
  });

  test("stop answers the running message, closes with 1001, and waits for close hooks", async () => {
    const steps = [];
    await using node = await serve({
      ...room,
      async index({ response }) {
        steps.push("running");
        await Bun.sleep(50);
        return response.json("finished");
      },
      async close({ channel, response }) {
        await Bun.sleep(50);
        await channel.publish(response.json("left"));
        steps.push("closed");
      },
    });
    const [busy, idle] = [await Peer.open(node.at("/rooms/1")), await Peer.open(node.at("/rooms/1"))];
    const answer = busy.ask(null);
    await eventually(() => steps.length);
    await node.app.stop();
    expect(steps).toEqual(["running", "closed", "closed"]);
    expect((await answer).data).toBe("finished");
    expect([(await busy.ending()).code, (await idle.ending()).code]).toEqual([1001, 1001]);
    expect(node.logs).toEqual([]);
  });

  test("stop keeps its deadline when a handler never returns", async () => {
    await using node = await serve(
      { path: "/", open: () => new Promise(() => {}) },
      { limits: { stopTimeout: 0.1 } },
    );
    const peer = await Peer.open(node.at("/"));
    await node.app.stop();
    expect((await peer.ending()).code).toBe(1001);
  });
});

test("stop does not wait for a peer that never answers the close", async () => {
  await using node = await serveSockets(room);
  using _mute = await rawUpgrade(node.at("/rooms/1"));
  await node.app.stop();
  expect(node.logs).toEqual([]);
});

test("a stopping app takes no new socket", async () => {
  await using node = await serveSockets(room, { limits: { stopDelay: 1 } });
  void node.app.stop();
  expect((await new Peer(node.at("/rooms/1"), { user: "ada" }).ending()).code).toBe(4503);
});
