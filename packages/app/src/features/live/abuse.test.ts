import { describe, expect, test } from "bun:test";
import { subject } from "bannock/permission";
import { eventually } from "../../../../../scripts/testing/run.js";
import { Peer, rawUpgrade } from "../../../../socket/src/fixtures/peer.js";
import { spawnTracker } from "./fixtures/spawn-tracker.js";
import { callAs, createTrackerDatabase, startTracker } from "./fixtures/tracker.js";
import { Viewer } from "./fixtures/viewer.js";

const LIST = "api.tracker.list";
const connectAs = (node, user) => Peer.open(new URL("/_bannock/live", node.url), { user });

/** A node, and a user who behaves. `expectUnharmed` shows that they are still told, and were told nothing else. */
async function withBystander(options) {
  const node = await startTracker(options);
  const bob = new Viewer(node.url, "bob");
  const watch = await bob.watch(LIST);
  return {
    ...node,
    async expectUnharmed() {
      expect(watch.signals).toBe(0);
      await node.call("ada", "POST", "/issues", { slug: "a" });
      await eventually(() => watch.signals === 1);
      expect([watch.errors, node.logs]).toEqual([[], []]);
    },
    [Symbol.asyncDispose]() {
      bob.live.close();
      return node.app.stop();
    },
  };
}

describe("a client that misbehaves harms no other", () => {
  test("malformed frames get an error each, and the connection goes on", async () => {
    await using node = await withBystander();
    const peer = await connectAs(node, "eve");
    const malformed = [
      null,
      [],
      { watch: "1", route: LIST },
      { watch: 1.5, route: LIST },
      { watch: 1 },
      { watch: 1, route: LIST, params: { slug: 1 } },
      { watch: 1, route: LIST, params: null },
      { watch: 1, route: LIST, query: {} },
      { watch: 1, route: LIST, headers: { a: "line\nbreak" } },
      { unwatch: {} },
    ];
    for (const payload of malformed) {
      expect((await peer.ask(payload)).error).toMatchObject({ status: 400, code: "E_MALFORMED_FRAME" });
    }
    const refused = [
      [{ route: "__proto__" }, "E_ROUTE_NOT_FOUND"],
      [{ route: "api.tracker.create" }, "E_NOT_LIVE"],
      [{ route: "api.tracker.show", params: { slug: ".." } }, "E_ROUTE_PARAMETER"],
      [{ route: LIST, query: "project=%zz" }, "E_MALFORMED_URL"],
      [{ route: LIST, query: "x".repeat(20_000) }, "E_CONTENT_TOO_LARGE"],
    ];
    for (const [message, code] of refused) {
      expect((await peer.ask({ watch: 1, ...message })).error.code).toBe(code);
    }
    peer.socket.send("{not json");
    peer.socket.send(new Uint8Array(3));
    expect(await peer.ask({ unwatch: 99 })).toMatchObject({ type: "reply", data: null });
    expect(
      peer
        .of("error")
        .slice(-2)
        .map(({ error }) => error.code),
    ).toEqual(["E_MALFORMED_FRAME", "E_MALFORMED_FRAME"]);
    expect(await peer.ask({ watch: 1, route: LIST })).toMatchObject({ type: "reply", data: null });
    await node.expectUnharmed();
  });

  test("watches past the limit are refused, and a stopped one makes room", async () => {
    await using node = await withBystander({ limits: { watches: 3 } });
    using eve = new Viewer(node.url, "eve");
    const watches = await Promise.all(Array.from({ length: 3000 }, () => eve.watch(LIST)));
    const answers = Object.groupBy(watches, ({ errors }) => errors.join());
    expect(Object.entries(answers).map(([answer, { length }]) => [answer, length])).toEqual([
      ["", 3],
      ["429,E_TOO_MANY_WATCHES", 2997],
    ]);
    watches[0].stop();
    expect((await eve.watch(LIST)).errors).toEqual([]);
    await node.expectUnharmed();
  });

  test("too high a rate closes the connection with 1008", async () => {
    await using node = await withBystander({ limits: { messageBurst: 20, messageRate: 1 } });
    const peer = await connectAs(node, "eve");
    for (let count = 0; count < 100; count++) peer.send({ payload: { watch: 1, route: LIST } });
    expect(await peer.ending()).toEqual({ code: 1008, reason: "E_TOO_MANY_MESSAGES" });
    await node.expectUnharmed();
  });

  test("a reader that stops reading is cut off", async () => {
    await using node = await withBystander({ limits: { heartbeat: 2 } });
    using raw = await rawUpgrade(new URL("/_bannock/live", node.url), { authorization: "Bearer eve" });
    const frame = Buffer.from(JSON.stringify({ payload: { watch: 1, route: LIST } }));
    // A text frame, masked with zeros.
    raw.link.write(Buffer.concat([Buffer.from([0x81, 0x80 | frame.length, 0, 0, 0, 0]), frame]));
    let isCut = false;
    raw.link.on("close", () => {
      isCut = true;
    });
    await eventually(async () => {
      await node.broadcaster.changed(subject("Issue", { id: 1, org: 2, author: "zoe", hidden: 0 }));
      // Without reading, only a write shows that the other end has gone.
      raw.link.write(Buffer.from([0x89, 0x80, 0, 0, 0, 0]));
      return isCut;
    });
    await node.expectUnharmed();
  });
});

test("after 10,000 watches have come and gone, no state is left", async () => {
  const database = await createTrackerDatabase();
  await using node = await spawnTracker({ database, limits: { messageBurst: 100_000 } });
  await callAs("ada", `${node.url}/issues`, "POST", { slug: "a" });
  const kinds = [
    { route: LIST, query: "project=1" },
    { route: "api.tracker.show", params: { slug: "a" } },
    { route: "api.tracker.show", params: { slug: "absent" } },
    { route: "api.office.motto" },
  ];
  // One stays, so that nothing is cleared merely because the last watch has gone.
  const keeper = await connectAs(node, "bob");
  await keeper.ask({ watch: 0, route: LIST });

  async function comeAndGo(rounds) {
    for (let round = 0; round < rounds; round++) {
      const endsByClosing = round % 2 === 0;
      const peer = endsByClosing ? await connectAs(node, "ada") : keeper;
      const ids = Array.from({ length: 100 }, (_, index) => round * 100 + index + 1);
      for (const id of ids) peer.send({ payload: { watch: id, ...kinds[id % kinds.length] } });
      await peer.ask({ unwatch: -1 });
      await callAs("ada", `${node.url}/issues/a`, "PATCH", { title: `${round}` });
      if (endsByClosing) await peer.close();
      else for (const id of ids) peer.send({ payload: { unwatch: id } });
    }
    await keeper.ask({ unwatch: -1 });
  }

  await comeAndGo(20);
  const before = await node.countObjects();
  await comeAndGo(100);
  // A watch holds dozens of objects, so even one in fifty left behind would show.
  await eventually(async () => (await node.countObjects()) - before < 3000);
  expect(keeper.closed).toBeUndefined();
}, 120_000);
