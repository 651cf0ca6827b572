import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { Socket } from "bannock/client";
import { startTracker } from "../../packages/app/src/features/live/fixtures/tracker.js";
import { eventually } from "../testing/run.js";
import { projectFolder } from "../testing/scratch.js";
import { available, sharedRedis } from "../testing/services.js";
import { start } from "../testing/start.js";
import { extractReleasedKit, hasRelease } from "./released-kit.js";

async function startNode(name, folder, redis) {
  await Bun.write(join(folder, "node.ts"), Bun.file(join(import.meta.dir, "fixtures/node.ts")));
  const node = start([process.execPath, "node.ts", JSON.stringify({ name, redis })], folder);
  const [, url] = await node.prints(/Serving at (\S+)\n/);
  await eventually(async () => (await fetch(`${url}/health/ready`)).ok);
  const signIn = (user) => (user ? { authorization: `Bearer ${user}` } : {});
  return {
    ...node,
    url,
    get: (path, user) => fetch(url + path, { headers: signIn(user) }),
    async post(path, json = {}) {
      const headers = { "content-type": "application/json" };
      expect((await fetch(url + path, { method: "POST", headers, body: JSON.stringify(json) })).status).toBe(
        200,
      );
    },
  };
}

/** A subscriber. The answer to its first request shows that the controller's `open` has run. */
async function visit(node, path, user) {
  const socket = new Socket(node.url + path, { token: String(user), reconnect: false, timeout: 60_000 });
  const visitor = { socket, events: [], closes: [], [Symbol.dispose]: () => socket.close() };
  socket.onMessage((event) => visitor.events.push(event));
  socket.onResync(() => visitor.events.push("resync"));
  socket.onClose(({ code }) => visitor.closes.push(code));
  await socket.request({});
  return visitor;
}

/** Connects as user 2 with no client library, asks once, and gives every frame up to the reply. */
function readFrames(node, path, ...protocols) {
  const link = new WebSocket(node.url.replace("http", "ws") + path, {
    protocols: ["bannock", ...protocols],
    headers: { authorization: "Bearer 2" },
  });
  const frames = [];
  link.onopen = () => link.send(JSON.stringify({ id: 1, payload: {} }));
  link.onmessage = ({ data }) => {
    frames.push(JSON.parse(data));
    if (frames.at(-1).type === "reply") link.close();
  };
  return new Promise((resolve) => link.addEventListener("close", () => resolve(frames)));
}

function testTwoNodes() {
  const nodes = {};
  const redis = { url: "", prefix: `${crypto.randomUUID()}:` };
  let releasedFolder = "";

  beforeAll(async () => {
    redis.url = await sharedRedis();
    releasedFolder = await extractReleasedKit();
    nodes.released = await startNode("released", releasedFolder, redis);
    nodes.today = await startNode("today", await projectFolder(), redis);
  });
  afterAll(() => Promise.all(Object.values(nodes).map((node) => node.stop())));

  test("each runs its own kit", async () => {
    expect(await (await nodes.released.get("/kit")).json()).toContain(releasedFolder);
    expect(await (await nodes.today.get("/kit")).json()).toBe(import.meta.resolve("bannock/app"));
  });

  test.each(["/limited", "/limited-by-user"])("they keep one count for %s", async (path) => {
    const statuses = [];
    for (let round = 0; round < 3; round++) {
      for (const node of Object.values(nodes)) statuses.push((await node.get(path, 7)).status);
    }
    expect(statuses).toEqual([200, 200, 200, 200, 429, 429]);
  });

  describe.each([
    ["released", "today"],
    ["today", "released"],
  ])("from the %s node to the %s one", (from, to) => {
    test("a write clears the cache, and users keep their own answers", async () => {
      const read = async (name, user) => (await nodes[name].get("/stamp", user)).json();
      // A node clears its cached routes when its link comes up, which may be just now.
      const cached = await eventually(async () => {
        const first = await read(to, 1);
        return first.stamp === (await read(to, 1)).stamp && first;
      });
      expect(await read(from, 2)).toMatchObject({ user: 2 });
      expect(await read(from)).toMatchObject({ user: null });
      await nodes[from].post("/stamp");
      const fresh = await read(to, 1);
      expect(fresh.stamp).not.toBe(cached.stamp);
      expect(fresh.user).toBe(1);
    });

    test.each(["plain", "kept"])(
      "a %s channel's events arrive once, in order, for those who may read them",
      async (kind) => {
        using sender = await visit(nodes[from], `/${kind}/${from}`, 1);
        using owner = await visit(nodes[to], `/${kind}/${from}`, 2);
        using other = await visit(nodes[to], `/${kind}/${from}`, 3);
        for (const event of [{ text: "first" }, { text: "secret", ownerId: 2 }, { text: "last" }]) {
          await sender.socket.request(event);
        }
        await eventually(() => [sender, owner, other].every(({ events }) => events.includes("last")));
        expect(owner.events).toEqual(["first", "secret", "last"]);
        expect(other.events).toEqual(["first", "last"]);
        expect(sender.events).toEqual(["first", "last"]);
      },
    );

    test("a client that moves over gets what it missed", async () => {
      const path = `/kept/moving-${from}`;
      using sender = await visit(nodes[from], path, 1);
      const { epoch, seq } = (await readFrames(nodes[from], path)).find(({ type }) => type === "position");
      await sender.socket.request({ text: "missed" });
      await sender.socket.request({ text: "another's", ownerId: 3 });
      await sender.socket.request({ text: "also missed", ownerId: 2 });
      const frames = await readFrames(nodes[to], path, `bannock.resume.${epoch}.${seq}`);
      expect(frames.filter(({ type }) => type === "event" || type === "resync")).toEqual([
        { type: "event", seq: seq + 1, data: "missed" },
        { type: "event", seq: seq + 3, data: "also missed" },
      ]);
    });

    test("members are seen to join and leave", async () => {
      using watcher = await visit(nodes[to], `/kept/presence-${from}`, 1);
      using visitor = await visit(nodes[from], `/kept/presence-${from}`, 2);
      const listMembers = () => watcher.socket.members.map(({ id }) => id).sort();
      await eventually(() => listMembers().length === 2);
      expect(listMembers()).toEqual([1, 2]);
      visitor.socket.close();
      await eventually(() => listMembers().length === 1);
      expect(listMembers()).toEqual([1]);
    });

    test("a disconnect closes that user's sockets, and no other's", async () => {
      using banned = await visit(nodes[to], "/plain/door", 8);
      using bystander = await visit(nodes[to], "/plain/door", 9);
      await nodes[from].post("/disconnect", { id: 8 });
      await eventually(() => banned.closes.length > 0);
      expect(banned.closes).toEqual([4403]);
      expect(await bystander.socket.request({})).toEqual({ node: to });
    });
  });

  test("a released node passes over the signals of live queries, and loses no event", async () => {
    using visitor = await visit(nodes.released, "/plain/beside-live", 2);
    using sender = await visit(nodes.today, "/plain/beside-live", 1);
    const live = await startTracker({ redis });
    await live.call("ada", "POST", "/issues", { slug: "a" });
    await live.broadcaster.refresh(2);
    await live.app.stop();
    await sender.socket.request({ text: "after" });
    await eventually(() => visitor.events.length > 0);
    expect([visitor.events, visitor.closes]).toEqual([["after"], []]);
  });

  test("neither has logged a warning or an error", () => {
    for (const node of Object.values(nodes)) expect(node.output()).not.toMatch(/"level":"(warn|error)"/);
  });
}

if (hasRelease()) {
  describe.skipIf(!available("redis"))("a released node and today's share one Redis", testTwoNodes);
}
