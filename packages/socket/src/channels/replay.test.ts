import { describe, expect, test } from "bun:test";
import { eventually } from "../../../../scripts/testing/run.js";
import { memo, NotePermission, room } from "../fixtures/app.js";
import { brokers } from "../fixtures/brokers.js";
import { Peer } from "../fixtures/peer.js";

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

function visit(node, id, ...protocols) {
  return Peer.ready(node.at(`/rooms/${id}`), { user: "ada", protocols });
}

async function positionIn(node, id) {
  const peer = await visit(node, id);
  await peer.close();
  return peer.resume;
}

async function outcomeFrom(node, id, position) {
  const peer = await visit(node, id, position);
  await peer.close();
  return [...peer.of("resync").map(() => "resync"), ...peer.events];
}

describe.each(brokers)("replay on the %s broker", (_, serve) => {
  test("a returning client gets what it missed, or resync once that is more than the history", async () => {
    await using node = await serve({ ...room, history: 3 });
    await node.publish(1, "before");
    const position = await positionIn(node, 1);
    expect(await outcomeFrom(node, 1, position)).toEqual([]);
    for (const data of ["a\nb", 2, 3]) await node.publish(1, data);
    await node.publish(2, "elsewhere");
    expect((await visit(node, 1, position)).of("event")).toEqual(
      ["a\nb", 2, 3].map((data, index) => ({ type: "event", seq: index + 2, data })),
    );
    await node.publish(1, 4);
    const late = await visit(node, 1, position);
    await node.publish(1, 5);
    await late.settle();
    expect(late.frames.slice(1)).toMatchObject([
      { type: "resync" },
      { type: "position", seq: 5 },
      { seq: 6, data: 5 },
    ]);
  });

  test("a position of another epoch, in the future or unreadable gets resync", async () => {
    await using node = await serve({ ...room, history: 3 });
    const own = await positionIn(node, 1);
    await node.publish(1, "held");
    for (const position of [
      await positionIn(node, 2),
      own.replace(/0$/, "9"),
      own.replace(/0$/, "-1"),
      "bannock.resume.",
    ]) {
      expect(await outcomeFrom(node, 1, position)).toEqual(["resync"]);
    }
  });

  test("clients that return amid a stream of events get each once, in order", async () => {
    await using node = await serve({ ...room, history: 1000 });
    const position = await positionIn(node, 1);
    const returning = [];
    for (const number of upTo(300)) {
      if (number % 20 === 0) returning.push(visit(node, 1, position));
      void node.publish(1, number);
      await new Promise(setImmediate);
    }
    await node.publish(1, 301);
    for (const peer of await Promise.all(returning)) {
      await peer.settle();
      expect(peer.events).toEqual(upTo(301));
    }
  });

  test("a replay larger than the send buffer arrives whole", async () => {
    await using node = await serve({ ...room, history: 200 }, { limits: { socketBuffer: 500_000 } });
    const position = await positionIn(node, 1);
    for (const _ of upTo(200)) await node.publish(1, "x".repeat(100_000));
    expect((await visit(node, 1, position)).of("event").map(({ seq }) => seq)).toEqual(upTo(200));
  });

  test("a client's own exceptSelf events stay out of its replay", async () => {
    await using node = await serve({ ...room, history: 3 });
    const sender = await visit(node, 1, "bannock.client.me");
    const position = sender.resume;
    await sender.ask({ publish: "typing", exceptSelf: true });
    expect((await visit(node, 1, position, "bannock.client.me")).events).toEqual([]);
    expect((await visit(node, 1, position, "bannock.client.other")).events).toEqual(["typing"]);
  });

  test("a heartbeat moves a position past events that were not for that client", async () => {
    await using node = await serve(
      { ...room, history: 2, permission: NotePermission },
      { limits: { heartbeat: 1 } },
    );
    const peer = await visit(node, 1);
    for (const number of upTo(5)) await node.publish(1, number, { subject: memo("bob") });
    await eventually(() => peer.resume.endsWith(".5"));
    expect(await outcomeFrom(node, 1, peer.resume)).toEqual([]);
  });

  test("old events go, but a channel with a subscriber keeps its numbering", async () => {
    await using node = await serve({ ...room, history: 3 }, { limits: { historyAge: 0.9 } });
    const [staying, idle] = [await visit(node, 1), await positionIn(node, 2)];
    const start = staying.resume;
    await node.publish(1, "old");
    await Bun.sleep(1600);
    expect(await outcomeFrom(node, 1, start)).toEqual(["resync"]);
    expect(await outcomeFrom(node, 1, staying.resume)).toEqual([]);
    expect(await outcomeFrom(node, 2, idle)).toEqual(["resync"]);
  });

  test("past historyChannels the least recently used goes, and its subscribers are renumbered", async () => {
    await using node = await serve({ ...room, history: 3 }, { limits: { historyChannels: 2 } });
    const staying = await visit(node, 1);
    await node.publish(1, "first");
    await staying.settle();
    const old = staying.resume;
    await node.publish(2, "x");
    await node.publish(3, "x");
    await node.publish(1, "second");
    await staying.settle();
    expect([staying.events, staying.of("resync")]).toEqual([["first", "second"], []]);
    await staying.close();
    await node.publish(1, "third");
    expect(await outcomeFrom(node, 1, old)).toEqual(["resync"]);
    expect(await outcomeFrom(node, 1, staying.resume)).toEqual(["third"]);
  });

  test("historySize bounds all channels together", async () => {
    await using node = await serve({ ...room, history: 100 }, { limits: { historySize: 25_000 } });
    const large = "x".repeat(10_000);
    const [first, second] = [await positionIn(node, 1), await positionIn(node, 2)];
    for (const id of [1, 2, 2]) await node.publish(id, large);
    expect(await outcomeFrom(node, 2, second)).toEqual([large, large]);
    expect(await outcomeFrom(node, 1, first)).toEqual(["resync"]);
    await node.publish(2, large);
    expect(await outcomeFrom(node, 2, second)).toEqual(["resync"]);
  });
});
