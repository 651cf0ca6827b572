import { afterEach, describe, expect, test } from "bun:test";
import { Socket, SocketException } from "bannock/client";
import { type } from "bannock/validation";
import { eventually, freePort } from "../../../../scripts/testing/run.js";
import { authenticate, room, serveSockets } from "../../../socket/src/fixtures/app.js";
import { Peer } from "../../../socket/src/fixtures/peer.js";
import { openProxy } from "../../../socket/src/fixtures/proxy.js";

const echo = { path: "/", index: ({ payload, response }) => response.json(payload) };
const opened = [];

/** A socket that retries quickly, with a log of what it tells its listeners. */
function watch(url, options) {
  const socket = new Socket(url, { reconnect: { minDelay: 10, maxDelay: 40 }, ...options });
  const log = [];
  socket.onOpen(() => log.push("open"));
  socket.onClose(({ code, willReconnect }) => log.push(`close ${code}${willReconnect ? "" : " for good"}`));
  socket.onError(({ code }) => log.push(code));
  socket.onMessage((data) => log.push(data));
  socket.onResync(() => log.push("resync"));
  opened.push(socket);
  return Object.assign(socket, { log });
}

afterEach(() => {
  for (const socket of opened.splice(0)) socket.close();
});

describe("messages", () => {
  test("what is sent before the connection opens arrives in order, within a bound", async () => {
    const got = [];
    await using node = await serveSockets({ path: "/", index: ({ payload }) => void got.push(payload) });
    const socket = watch(node.at("/"), { maxQueue: 5 });
    for (const payload of ["[1,2]", "007", { payload: 1 }, 5n]) socket.send(payload);
    const last = socket.request(undefined);
    expect(() => socket.send("too many")).toThrow(expect.objectContaining({ code: "E_SOCKET_QUEUE_FULL" }));
    expect(socket.status).toBe("connecting");
    await last;
    expect(got).toEqual(["[1,2]", "007", { payload: 1 }, "5", null]);
  });

  test("a request gives its reply or rejects with its problem; other errors go to onError", async () => {
    await using node = await serveSockets({ ...echo, payload: type({ n: "number" }) });
    const socket = watch(node.at("/"));
    const [one, error, two] = await Promise.all(
      [{ n: 1 }, {}, { n: 2 }].map((payload) => socket.request(payload).catch((thrown) => thrown)),
    );
    expect([one, two]).toEqual([{ n: 1 }, { n: 2 }]);
    expect(error).toBeInstanceOf(SocketException);
    expect(error).toMatchObject({ status: 422, code: "E_VALIDATION", issues: [{ path: "n" }] });
    socket.send({});
    await socket.request({ n: 3 });
    expect(socket.log).toEqual(["open", "E_VALIDATION"]);
  });

  test("a request that timed out in the queue is never sent", async () => {
    const got = [];
    await using node = await serveSockets({ path: "/", index: ({ payload }) => void got.push(payload) });
    const token = Promise.withResolvers();
    const socket = watch(node.at("/"), { token: () => token.promise });
    await expect(socket.request("stale", { timeout: 5 })).rejects.toMatchObject({ code: "E_SOCKET_TIMEOUT" });
    token.resolve("ada");
    await socket.request("fresh");
    expect(got).toEqual(["fresh"]);
  });

  test("token, headers and lang reach the server, and the URL stays clean", async () => {
    const seen = [];
    const index = ({ user, header, request, response }) =>
      response.json([user.id, header.get("x-a"), request.url]);
    await using node = await serveSockets({ path: "/", index });
    const socket = watch(node.at("/"), {
      token: "a/(b)= c",
      headers: { "x-a": "1" },
      lang: () => seen.push(1) && "fr",
    });
    expect(await socket.request(null)).toEqual(["a/(b)= c", "1", node.at("/")]);
    expect(seen).toHaveLength(1);
  });

  test("a listener can be removed, and members follow presence", async () => {
    await using node = await serveSockets({ ...room, presence: true });
    const socket = watch(node.at("/rooms/1"), { token: "ada" });
    const lists = [];
    socket.onPresence((members, { event }) => lists.push(`${event}: ${members.map(({ id }) => id)}`));
    socket.onPresence(() => lists.push("removed"))();
    await socket.request(null);
    await (await Peer.ready(node.at("/rooms/1"), { user: "bob" })).close();
    await eventually(() => lists.length === 3);
    expect(lists).toEqual(["state: ada", "join: ada,bob", "leave: ada"]);
    expect(socket.members).toEqual([{ id: "ada" }]);
  });

  test("a URL that is no socket's is refused at once", () => {
    for (const url of ["/relative", "ftp://127.0.0.1/"]) expect(() => new Socket(url)).toThrow(url);
  });
});

describe("reconnecting", () => {
  test("a lost link rejects requests in flight; the socket returns with a fresh token, and resumes", async () => {
    const tokens = [];
    const noting = (context) => tokens.push(authenticate(context).id) && authenticate(context);
    await using node = await serveSockets({ ...room, history: 5 }, { authenticate: noting });
    using link = await openProxy(node.at(""));
    const socket = watch(`ws://${link.host}/rooms/1`, { token: async () => `token${tokens.length}` });
    await socket.request({ publish: "before" });
    await socket.request({ publish: "mine", exceptSelf: true });
    link.freeze();
    const inFlight = socket.request(null).catch(({ code }) => code);
    await node.publish(1, "missed");
    link.cut();
    expect(await inFlight).toBe("E_SOCKET_CLOSED");
    await socket.request({ publish: "after" });
    expect(socket.log).toEqual(["open", "before", "close 1006", "open", "missed", "after"]);
    expect(tokens).toEqual(["token0", "token1"]);
  });

  test("after a server's restart it is told to resync", async () => {
    const port = freePort();
    const first = await serveSockets({ ...room, history: 5 }, {}, port);
    const socket = watch(first.at("/rooms/1"));
    await socket.request({ publish: "old" });
    await first.app.stop();
    await eventually(() => socket.log.includes("close 1006"));
    await using _second = await serveSockets({ ...room, history: 5 }, {}, port);
    await socket.request({ publish: "new" });
    expect(socket.log.filter((line) => line !== "close 1006")).toEqual([
      "open",
      "old",
      "close 1001",
      "open",
      "resync",
      "new",
    ]);
  });

  test("it notices a link that went silent", async () => {
    await using node = await serveSockets(echo, { limits: { heartbeat: 1 } });
    using link = await openProxy(node.at(""));
    const socket = watch(`ws://${link.host}/`);
    await socket.request(1);
    link.freeze();
    await eventually(() => socket.log.length === 3);
    expect(socket.log).toEqual(["open", "close 1006", "open"]);
  });

  test("an expired credential is renewed, and a failing token function tried again", async () => {
    const expiring = (context) => {
      const user = authenticate(context);
      if (user.id === "brief") context.credentialExpiresAt = new Date(Date.now() + 500);
      return user;
    };
    await using node = await serveSockets(echo, { authenticate: expiring });
    const tokens = ["brief", undefined, "lasting"];
    const socket = watch(node.at("/"), {
      token: () => tokens.shift() ?? Promise.reject(new Error("Offline")),
    });
    await eventually(() => socket.log.length === 5);
    expect(socket.log).toEqual(["open", "close 4401", "close 1006", "E_SOCKET_CONNECT", "open"]);
  });

  test("the waits grow to the limit, and differ", async () => {
    const delays = [];
    const original = globalThis.setTimeout;
    const socket = new Socket(`ws://127.0.0.1:${freePort()}/`, {
      token: () => Promise.reject(new Error("Offline")),
      reconnect: { minDelay: 100, maxDelay: 800 },
    });
    try {
      globalThis.setTimeout = (work, delay) => original(work, delay > 800 ? delay : delays.push(delay) && 0);
      await new Promise((resolve) => socket.onClose(() => delays.length === 8 && resolve()));
    } finally {
      globalThis.setTimeout = original;
      socket.close();
    }
    for (const [index, most] of [100, 200, 400, 800, 800, 800, 800, 800].entries()) {
      expect(delays[index]).toBeWithin(most / 2, most + 1);
    }
    expect(new Set(delays).size).toBe(8);
  });
});

describe("stopping", () => {
  test("a refusal is final: no open, the problem, and queued requests reject with it", async () => {
    await using node = await serveSockets({ ...echo, auth: true });
    const socket = watch(node.at("/"));
    await expect(socket.request(1)).rejects.toMatchObject({ status: 401, code: "E_UNAUTHORIZED" });
    expect([socket.status, socket.log]).toEqual(["closed", ["E_UNAUTHORIZED", "close 4401 for good"]]);
    expect(() => socket.send(1)).toThrow(expect.objectContaining({ code: "E_SOCKET_CLOSED" }));
  });

  test.each([
    [1000, false],
    [1008, false],
    [4000, false],
    [4403, false],
    [1011, true],
    [4429, true],
    [4503, true],
  ])("after close code %d, reconnecting is %p", async (code, expected) => {
    await using node = await serveSockets({ path: "/", open: ({ channel }) => channel.close(code) });
    const socket = watch(node.at("/"));
    expect(await new Promise((resolve) => socket.onClose(resolve))).toMatchObject({
      code,
      willReconnect: expected,
    });
  });

  test("no connection follows close(): at once, in the retry wait, or while the token is awaited", async () => {
    const users = [];
    const open = ({ user, channel }) => users.push(user.id) && channel.close(1011);
    await using node = await serveSockets({ path: "/", open });
    watch(node.at("/"), { token: "at-once" }).close();
    const token = Promise.withResolvers();
    const awaiting = watch(node.at("/"), { token: () => token.promise });
    const waiting = watch(node.at("/"), { token: "waiting" });
    await new Promise((resolve) => waiting.onClose(() => resolve(waiting.close())));
    awaiting.close();
    token.resolve("awaiting");
    watch(node.at("/"), { token: "once", reconnect: false });
    // It retries at the same pace, so the others have had their chance by then.
    watch(node.at("/"), { token: "control" });
    await eventually(() => users.filter((id) => id === "control").length >= 4);
    expect(users.filter((id) => id !== "control")).toEqual(["waiting", "once"]);
  });
});
