import { describe, expect, test } from "bun:test";
import { connect, Database } from "bannock/database";
import { Exception } from "bannock/exception";
import { Permission, subject } from "bannock/permission";
import { Broadcaster } from "bannock/socket";
import { type } from "bannock/validation";
import { eventually } from "../../../../../scripts/testing/run.js";
import { available } from "../../../../../scripts/testing/services.js";
import { serveSockets } from "../../../../socket/src/fixtures/app.js";
import { ownRedis } from "../../../../socket/src/fixtures/brokers.js";
import { openProxy } from "../../../../socket/src/fixtures/proxy.js";
import { createTracker, startTracker } from "./fixtures/tracker.js";
import { settle, Viewer } from "./fixtures/viewer.js";

const LIST = "api.tracker.list";
const SHOW = "api.tracker.show";

/** Writes go to `writer`, and the viewers watch another node, if there is one. */
async function open(hasRedis) {
  const stack = new AsyncDisposableStack();
  const redis = hasRedis ? await ownRedis() : undefined;
  const writer = stack.use(await startTracker({ redis }));
  const reader = hasRedis ? stack.use(await startTracker({ redis, database: writer.database })) : writer;
  const [bob, eve] = ["bob", "eve"].map((user) => stack.use(new Viewer(reader.url, user)));
  let mottoCount = 0;
  const sentinel = await bob.watch("api.office.motto");
  return {
    writer,
    reader,
    redis,
    bob,
    eve,
    write: (...request) => writer.call("ada", ...request),
    /** Gives, and resets, how often each watch was told. Signals keep their order, so a later one proves that none is on its way. */
    async count(...watches) {
      await writer.call("ada", "PUT", "/office/motto", { text: "next" });
      mottoCount++;
      await eventually(() => sentinel.signals >= mottoCount);
      await settle(bob, eve);
      return watches.map((watch) => {
        const { signals } = watch;
        watch.signals = 0;
        return signals;
      });
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

const layouts = [["one node", false], ...(available("redis") ? [["two nodes", true]] : [])];

describe.each(layouts)("on %s", (_, hasRedis) => {
  test("a write tells those who may read the record before or after it, and nobody else", async () => {
    await using world = await open(hasRedis);
    const { bob, eve, write, count } = world;
    const watches = [await bob.watch(LIST), await eve.watch(LIST)];
    const steps = [
      ["POST", "/issues", { slug: "a" }, 1],
      ["PATCH", "/issues/a", { title: "Edited" }, 1],
      ["PATCH", "/issues/a", { hidden: 1 }, 1],
      ["PATCH", "/issues/a", { title: "Secret" }, 0],
      ["PATCH", "/issues/a", { hidden: 0, slug: "b" }, 1],
      ["DELETE", "/issues/b", undefined, 1],
      ["POST", "/issues", { slug: "c", hidden: 1 }, 0],
      ["DELETE", "/issues/c", undefined, 0],
    ];
    for (const [method, path, payload, expected] of steps) {
      expect((await write(method, path, payload)).status).toBe(200);
      expect([method, payload, await count(...watches)]).toEqual([method, payload, [expected, 0]]);
    }
    expect([...world.writer.logs, ...world.reader.logs]).toEqual([]);
  });

  test("a route that loads a record is told of that one, and match narrows a list", async () => {
    await using world = await open(hasRedis);
    const { bob, write, count } = world;
    await write("POST", "/issues", { slug: "a", project: 1 });
    await write("POST", "/issues", { slug: "b", project: 2 });
    await count();
    const watches = [
      await bob.watch(SHOW, { params: { slug: "a" } }),
      await bob.watch(LIST, { queries: { project: 1 } }),
      await bob.watch(LIST, { queries: { project: 2 } }),
    ];
    await write("PATCH", "/issues/b", { title: "Other" });
    expect(await count(...watches)).toEqual([0, 0, 1]);
    await write("PATCH", "/issues/a", { project: 2 });
    expect(await count(...watches)).toEqual([1, 1, 1]);
    // The project is a default of the database, which `build` knows nothing of.
    await write("POST", "/issues", { slug: "c" });
    expect(await count(...watches)).toEqual([0, 1, 0]);
  });

  test("a watch follows its URL to a record that appears there, or is shown again", async () => {
    await using world = await open(hasRedis);
    const { bob, write } = world;
    const watch = await bob.watch(SHOW, { params: { slug: "a" } });
    expect(watch.errors).toEqual([[404, "E_NOT_FOUND"]]);
    const steps = [
      ["POST", "/issues", { slug: "a" }],
      ["PATCH", "/issues/a", { slug: "moved" }],
      ["POST", "/issues", { slug: "a" }],
      ["PATCH", "/issues/a", { hidden: 1 }],
      ["PATCH", "/issues/a", { hidden: 0 }],
    ];
    for (const [index, step] of steps.entries()) {
      await write(...step);
      await eventually(() => watch.signals > index);
    }
    expect(await world.count(watch)).toEqual([steps.length]);
  });

  test("a rollback or an error tells nobody", async () => {
    await using world = await open(hasRedis);
    const { bob, write, count } = world;
    await write("POST", "/issues", { slug: "a" });
    await count();
    const watches = [await bob.watch(LIST), await bob.watch("api.office.motto")];
    const undo = { "x-undo": "1" };
    expect((await write("PATCH", "/issues/a", { title: "Undone" }, undo)).status).toBe(200);
    expect((await write("PATCH", "/issues/a", { title: "Failed" }, { "x-fail": "1" })).status).toBe(409);
    await write("POST", "/office/retitle", { slug: "a", title: "Undone" }, undo);
    await write("POST", "/office/move", { user: "bob", org: 2 }, undo);
    await write("PUT", "/office/motto", { text: "Undone" }, undo);
    // The one is the write that `count` makes.
    expect(await count(...watches)).toEqual([0, 1]);
  });

  test("a refetch sees the write, through the cache, also after changed()", async () => {
    await using world = await open(hasRedis);
    const { bob, write, reader } = world;
    await write("POST", "/issues", { slug: "a", title: "0" });
    await world.count();
    const seen = [];
    const refetch = async () => seen.push((await reader.call("bob", "GET", "/issues")).data.items[0].title);
    bob.live.watch(LIST, {}, refetch);
    await eventually(() => seen.length === 1);
    for (const title of ["1", "2", "3", "4"]) {
      if (title % 2) await write("PATCH", "/issues/a", { title });
      else await write("POST", "/office/retitle", { slug: "a", title });
      await eventually(() => seen.length > title);
    }
    expect(seen).toEqual(["0", "1", "2", "3", "4"]);
  });

  test("refresh makes a user's queries stale and rebuilds their rules, on the same connection", async () => {
    await using world = await open(hasRedis);
    const { eve, bob, write, count } = world;
    await write("POST", "/issues", { slug: "a" });
    await count();
    const show = await eve.watch(SHOW, { params: { slug: "a" } });
    const watches = [await eve.watch(LIST), show, await bob.watch(LIST)];
    await write("POST", "/office/move", { user: "eve", org: 1 });
    await eventually(() => show.signals > 0);
    expect(await count(...watches)).toEqual([1, 1, 0]);
    await write("PATCH", "/issues/a", { title: "For three" });
    expect(await count(...watches)).toEqual([1, 1, 1]);

    await write("POST", "/office/move", { user: "eve", org: 2 });
    await eventually(() => show.errors.length === 2);
    expect(await count(...watches)).toEqual([1, 1, 0]);
    await write("PATCH", "/issues/a", { title: "For two" });
    expect(await count(...watches)).toEqual([0, 0, 1]);
  });

  test("10,000 writes in a burst cause a few signals, and the last write is seen", async () => {
    await using world = await open(hasRedis);
    const { bob, writer } = world;
    let latest = 0;
    const seen = [];
    bob.live.watch(LIST, {}, () => seen.push(latest));
    await eventually(() => seen.length === 1);
    const started = performance.now();
    const sent = [];
    while (latest < 10_000) {
      latest++;
      sent.push(
        writer.broadcaster.changed(subject("Issue", { id: latest, org: 1, author: "ada", hidden: 0 })),
      );
      if (latest % 100 === 0) await Bun.sleep(5);
    }
    await Promise.all(sent);
    await eventually(() => seen.at(-1) === 10_000);
    await world.count();
    // Ten a second, however long this machine took.
    expect(seen.length).toBeLessThanOrEqual(3 + (performance.now() - started) / 100);
    expect(writer.logs).toEqual([]);
  });
});

test("a watch gets the refusal that its GET would, whatever renderError makes of it", async () => {
  const renderError = (problem, { response }) => response.json({ oops: true }, problem.status);
  await using node = await startTracker({ renderError });
  await node.call("ada", "POST", "/issues", { slug: "a" });
  using guest = new Viewer(node.url);
  using eve = new Viewer(node.url, "eve");
  const watches = [
    await guest.watch(LIST),
    await eve.watch(LIST, { queries: { project: "none" } }),
    await eve.watch(SHOW, { params: { slug: "a" } }),
    await eve.watch(SHOW, { params: { slug: "absent" } }),
    await eve.watch(SHOW),
    await eve.watch("api.office.plain"),
    await eve.watch("api.no.such"),
  ];
  expect(watches.map(({ errors, signals }) => [...errors.flat(), signals])).toEqual([
    [401, "E_UNAUTHORIZED", 0],
    [422, "E_VALIDATION", 0],
    [404, "E_NOT_FOUND", 0],
    [404, "E_NOT_FOUND", 0],
    [400, "E_ROUTE_PARAMETER", 0],
    [400, "E_NOT_LIVE", 0],
    [404, "E_ROUTE_NOT_FOUND", 0],
  ]);
});

test("changed and refresh wait for the commit, and changed wants a tagged record", async () => {
  await using node = await startTracker();
  using bob = new Viewer(node.url, "bob");
  const watch = await bob.watch(LIST);
  const issue = subject("Issue", { id: 1, org: 1, author: "ada", hidden: 0 });
  await node.app.container.resolve(Database).begin(async () => {
    await node.broadcaster.changed(issue);
    // The signal is about the record as it was at the call.
    issue.org = 2;
    await Bun.sleep(50);
    expect(watch.signals).toBe(0);
  });
  await eventually(() => watch.signals === 1);
  await expect(node.broadcaster.changed({ id: 1 })).rejects.toMatchObject({ code: "E_PERMISSION_SUBJECT" });
  await expect(node.broadcaster.changed(undefined)).rejects.toMatchObject({ code: "E_NO_SUBJECT" });
  await expect(node.broadcaster.refresh({ id: 1 })).rejects.toMatchObject({ code: "E_INVALID_USER" });
});

test("a record that lacks a tested field, or cannot be copied, is in the log", async () => {
  await using node = await startTracker();
  using eve = new Viewer(node.url, "eve");
  const watch = await eve.watch(LIST);
  await node.broadcaster.changed(subject("Issue", { id: 1, author: "ada", hidden: 0 }));
  await node.broadcaster.changed(
    subject("Issue", { id: 1, parts: Array.from({ length: 20_000 }, () => ({})) }),
  );
  await eventually(() => watch.signals === 1);
  expect(node.logs.map(({ msg }) => msg)).toEqual([
    expect.stringContaining('has no "org"'),
    expect.stringContaining("could not be copied"),
  ]);
});

test("an expired token ends the connection, and the client returns with a fresh one", async () => {
  const tokens = [];
  function authenticate(context) {
    tokens.push(context.header.get("authorization"));
    if (tokens.at(-1) === "Bearer 1") context.credentialExpiresAt = new Date(Date.now() + 1000);
    return { id: "bob", org: 1 };
  }
  await using node = await startTracker({ authenticate });
  let issued = 0;
  using bob = new Viewer(node.url, () => String(++issued));
  const watch = await bob.watch(LIST);
  await eventually(() => tokens.filter((token) => token === "Bearer 2").length === 2);
  await eventually(() => watch.signals === 1);
  expect(watch.errors).toEqual([]);
});

test("disconnect ends the watches with an error, and reconnect() takes them up again", async () => {
  await using node = await startTracker();
  using bob = new Viewer(node.url, "bob");
  const watch = await bob.watch(LIST);
  await node.broadcaster.disconnect("bob");
  await eventually(() => watch.errors.length > 0);
  expect([watch.errors, watch.signals]).toEqual([[[403, "E_DISCONNECTED"]], 1]);
  bob.live.reconnect();
  await eventually(() => watch.signals === 2);
});

describe("routes of other shapes", () => {
  const index = ({ response }) => response.json(null);
  const watched = { method: "GET", path: "/things", live: true, index };
  const NAME = "api.test.socket0";

  test("the endpoint exists only with a live route, under the prefix too", async () => {
    await using without = await serveSockets({ ...watched, live: false });
    await using prefixed = await serveSockets(watched, { prefix: "/v1" });
    const statuses = [
      without.at("/_bannock/live"),
      prefixed.at("/_bannock/live"),
      prefixed.at("/v1/_bannock/live"),
    ];
    expect(await Promise.all(statuses.map(async (url) => (await fetch(url)).status))).toEqual([
      404, 426, 426,
    ]);
    expect((await fetch(without.at("/things"))).headers.has("x-live-user")).toBe(false);
    await without.broadcaster.changed(subject("Thing", { id: 1 }));
    await without.broadcaster.refresh(1);
  });

  test("another site's page is refused", async () => {
    await using node = await serveSockets(watched);
    using stranger = new Viewer(node.at("/"), "ada", { headers: { origin: "https://other.test" } });
    expect((await stranger.watch(NAME)).errors).toEqual([[403, "E_CROSS_SITE"]]);
  });

  test("a watch counts towards the route's rate limit, and is asked again when that has passed", async () => {
    await using node = await serveSockets({ ...watched, rateLimit: { limit: 1, window: 2 } });
    using ada = new Viewer(node.at("/"), "ada");
    const [first, second] = await Promise.all([ada.watch(NAME), ada.watch(NAME)]);
    await node.broadcaster.refresh("ada");
    await eventually(() => first.signals === 1 && second.signals === 1);
    expect([first.errors, second.errors]).toEqual([[], [[429, "E_TOO_MANY_REQUESTS"]]]);
  });

  test("a watch may send the headers that its route declares, and no others", async () => {
    const seen = [];
    class Spy {
      handle({ header }, next) {
        seen.push(["x-team", "x-other", "authorization"].map((name) => header.get(name)));
        return next();
      }
    }
    const headers = type({ "x-team": "string", "authorization?": "string" });
    await using node = await serveSockets({ ...watched, headers, middleware: [Spy] });
    using guest = new Viewer(node.at("/"));
    const watch = await guest.watch(NAME, {
      headers: { "x-team": "red", "x-other": "1", authorization: "Bearer ada" },
    });
    expect([watch.errors, seen]).toEqual([[], [["red", null, null]]]);
  });

  test("a socket message's invalidates reaches a live route", async () => {
    await using node = await serveSockets([watched, { path: "/ws", invalidates: [NAME] }]);
    using ada = new Viewer(node.at("/"), "ada");
    const watch = await ada.watch(NAME);
    const socket = new WebSocket(node.at("/ws").replace("http", "ws"));
    socket.onopen = () => socket.send("1");
    await eventually(() => watch.signals === 1);
    socket.close();
  });

  test.each([
    [404, 0, []],
    [500, 1, ["A write could not be described, so all watchers refetch"]],
  ])("a second load that throws a %d does not fail the write", async (status, outsiderSignals, errors) => {
    class Owners extends Permission {
      setUserPermissions(user) {
        this.ability.can("manage", "Thing", { owner: user.id });
        return this;
      }
    }
    let loads = 0;
    function load() {
      if (loads++ > 0) throw new Exception("No thing", { status });
      return { id: 1, owner: "ada" };
    }
    const resource = { subject: "Thing", load };
    const remove = { method: "DELETE", path: "/things", resource, authorize: "delete", index };
    await using node = await serveSockets([{ ...watched, resource }, remove], { permission: Owners });
    using ada = new Viewer(node.at("/"), "ada");
    using eve = new Viewer(node.at("/"), "eve");
    const [own, outsider] = [await ada.watch(NAME), await eve.watch(NAME)];
    const answer = await fetch(node.at("/things"), {
      method: "DELETE",
      headers: { authorization: "Bearer ada" },
    });
    await eventually(() => own.signals === 1);
    await eve.watch(NAME);
    const logged = node.logs.filter(({ level }) => level === "error").map(({ msg }) => msg);
    expect([answer.status, outsider.signals, logged]).toEqual([200, outsiderSignals, errors]);
  });

  test("of two writes that loaded the same state, the later tells those who could read only the earlier's", async () => {
    class Owners extends Permission {
      setUserPermissions(user) {
        this.ability.can("manage", "Thing", user.id === "admin" ? {} : { owner: user.id });
        return this;
      }
    }
    let thing = { id: 1, owner: "nobody" };
    const [hasLoaded, maySave] = [Promise.withResolvers(), Promise.withResolvers()];
    const resource = { subject: "Thing", load: () => ({ ...thing }) };
    async function give({ params, response }) {
      if (params.owner === "bob") {
        hasLoaded.resolve();
        await maySave.promise;
      }
      thing = { id: 1, owner: params.owner };
      return response.json(null);
    }
    const write = { method: "PUT", path: "/things/:owner", resource, authorize: "update", index: give };
    await using node = await serveSockets([{ ...watched, resource }, write], { permission: Owners });
    const put = (owner) =>
      fetch(node.at(`/things/${owner}`), { method: "PUT", headers: { authorization: "Bearer admin" } });
    using ada = new Viewer(node.at("/"), "ada");
    const watch = await ada.watch(NAME);
    const slow = put("bob");
    await hasLoaded.promise;
    await put("ada");
    await eventually(() => watch.signals === 1);
    maySave.resolve();
    await slow;
    await eventually(() => watch.signals === 2);
  });

  test.if(available("redis"))("dates and bigints are judged alike on another node", async () => {
    class Timely extends Permission {
      setUserPermissions() {
        this.ability.can("read", "Thing", { size: 2n ** 60n + 1n, due: { $lt: new Date(1000) } });
        return this;
      }
    }
    const options = { redis: await ownRedis(), permission: Timely };
    await using near = await serveSockets({ ...watched, resource: { subject: "Thing" } }, options);
    await using far = await serveSockets({ ...watched, resource: { subject: "Thing" } }, options);
    using ada = new Viewer(far.at("/"), "ada");
    const watch = await ada.watch(NAME);
    for (const [size, due] of [
      [2n ** 60n, 0],
      [2n ** 60n + 1n, 2000],
      [2n ** 60n + 1n, 0],
    ]) {
      await near.broadcaster.changed(subject("Thing", { id: 1, size, due: new Date(due) }));
    }
    await eventually(() => watch.signals > 0);
    await Bun.sleep(150);
    await ada.watch(NAME);
    expect([watch.signals, far.logs.filter(({ level }) => level === "error")]).toEqual([1, []]);
  });
});

describe.if(available("redis"))("with several nodes", () => {
  test("a write succeeds while its node is cut off from Redis, and its signal follows", async () => {
    await using world = await open(true);
    const { redis, bob, eve } = world;
    using link = await openProxy(redis.url);
    const url = Object.assign(new URL(redis.url), { host: link.host }).href;
    await using remote = await startTracker({ database: world.writer.database, redis: { ...redis, url } });
    const watches = [await bob.watch(LIST), await eve.watch(LIST)];
    link.target = undefined;
    link.cut();
    expect((await remote.call("ada", "POST", "/issues", { slug: "a" })).status).toBe(200);
    expect(remote.logs.map(({ msg }) => msg)).toContain(
      "Other nodes could not be told of a change; retrying",
    );
    link.target = redis.url;
    await eventually(() => watches[0].signals > 0);
    expect((await world.count(...watches))[1]).toBe(0);
  });

  test("a worker with no routes reaches watchers through their cache, and a clean stop tells nobody", async () => {
    await using world = await open(true);
    const { bob, eve, reader, redis } = world;
    await world.write("POST", "/issues", { slug: "a" });
    await world.count();
    const titles = [];
    bob.live.watch(LIST, {}, async () =>
      titles.push((await reader.call("bob", "GET", "/issues")).data.items[0].title),
    );
    const outsider = await eve.watch(LIST);
    await eventually(() => titles.length === 1);

    const worker = createTracker({ controllers: [], redis, logger: false });
    const running = await worker.start();
    await using sql = connect(reader.database);
    const [issue] = await sql`update issues set title = 'By a job' returning *`;
    await worker.container.resolve(Broadcaster).changed(subject("Issue", issue));
    await running.stop();
    await (await startTracker({ redis, database: reader.database })).app.stop();
    await eventually(() => titles.length === 2);
    expect([titles, await world.count(outsider)]).toEqual([["", "By a job"], [0]]);
  });
});
