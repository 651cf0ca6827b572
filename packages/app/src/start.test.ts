import { expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { Database } from "bannock/database";
import { Route, Router, router } from "bannock/routing";
import { appWith } from "../../../scripts/testing/serve.js";

const loopback = { port: 0, hostname: "127.0.0.1", signals: false };

test("onStart runs with its services, and what it returns ends before the database closes", async () => {
  const events = [];
  const app = appWith([{ path: "/" }], {
    database: ":memory:",
    logger: false,
    async onStart({ resolve, signal }) {
      const sql = resolve(Database);
      await sql`create table jobs (id integer)`;
      events.push("started");
      return async () => {
        await Bun.sleep(20);
        events.push([signal.aborted, (await sql`select count(*) as jobs from jobs`)[0].jobs]);
      };
    },
  });
  await app.getRoutes();
  expect(events).toEqual([]);
  await app.listen(loopback);
  expect(events).toEqual(["started"]);
  await app.stop();
  expect(events).toEqual(["started", [true, 0]]);
});

test("an onStart that fails stops the start, and one whose port is taken is ended", async () => {
  const failing = appWith([], { onStart: () => Promise.reject(new Error("No queue")) });
  await expect(failing.listen(loopback)).rejects.toThrow("No queue");
  using taken = Bun.serve({ port: 0, hostname: "127.0.0.1", reusePort: false, fetch: () => new Response() });
  const ends = [];
  const app = appWith([], {
    onStart:
      ({ signal }) =>
      () =>
        ends.push(signal.aborted),
  });
  await expect(app.listen({ ...loopback, port: taken.port })).rejects.toThrow("already in use");
  expect(ends).toEqual([true]);
});

test("start answers requests with no port, as the port would", async () => {
  const routes = [
    { path: "/items/:id", method: "POST" },
    { path: "/host", handle: ({ response, host }) => response.json(host) },
    { path: "/office", ip: ["127.0.0.1"] },
  ];
  const { fetch, stop } = await appWith(routes).start({ signals: false });
  const send = (path, init) => fetch(new Request(`http://app.test${path}`, init));
  const json = { method: "POST", body: '{"a":1}', headers: { "content-type": "application/json" } };
  expect(await (await send("/items/a%20b?q=1", json)).json()).toEqual({
    params: { id: "a b" },
    queries: { q: "1" },
    payload: { a: 1 },
  });
  expect(await (await send("/host")).json()).toBe("app.test");
  expect(await (await send("/host", { method: "HEAD" })).text()).toBe("");
  expect([(await send("/office")).status, (await send("/nowhere")).status]).toEqual([403, 404]);
  await stop();
  await expect(send("/host")).rejects.toThrow("not available");
});

test("a stop waits for a request that was made in process", async () => {
  const handle = async (context) => {
    await Bun.sleep(30);
    return context.response.json((await context.resolve(Database)`select 1 as one`)[0]);
  };
  const app = appWith([{ path: "/", handle }], { database: ":memory:" });
  const pending = (await app.start({ signals: false })).fetch(new Request("http://app.test/"));
  await app.stop();
  expect(await (await pending).json()).toEqual({ one: 1 });
});

test.each([
  ["listen", { reuseport: true }, '"reuseport" is not an option'],
  ["listen", { ...loopback, reusePort: "yes" }, "reusePort must be true or false"],
  ["listen", 3000, "takes an object"],
  ["start", { port: 3000 }, '"port" is not an option'],
])("%s(%j) is refused", async (method, options, message) => {
  await expect(appWith([])[method](options)).rejects.toThrow(message);
});

test("a second app with another prefix leaves the first one's URLs as they are", async () => {
  using restore = new DisposableStack();
  restore.adopt(router.prefix, (prefix) => Object.assign(router, { prefix }));
  @Route.get("/shop-of-two-apps", { name: "api.twoApps.shop" })
  class Shop {
    index() {}
  }
  @Route.get("/blog-of-two-apps", { name: "api.twoApps.blog" })
  class Blog {
    index() {}
  }
  const first = createApp({ controllers: [Shop], prefix: "/one", logger: false });
  createApp({ controllers: [Blog], prefix: "/two" });
  expect(router.generate("api.twoApps.shop")).toBe("/one/shop-of-two-apps");
  expect(router.generate("api.twoApps.blog")).toBe("/two/blog-of-two-apps");

  const { stop } = await first.start({ signals: false });
  const again = createApp({ controllers: [Shop], prefix: "/three" });
  expect(router.generate("api.twoApps.shop")).toBe("/one/shop-of-two-apps");
  expect(again.router.generate("api.twoApps.shop")).toBe("/three/shop-of-two-apps");
  await stop();

  const shared = new Router().addRoute({ name: "api.a.show", method: "GET", path: "/a", controller: Shop });
  const apps = ["/one", "/two"].map((prefix) => createApp({ router: shared, prefix }));
  expect(apps.map((app) => app.router.generate("api.a.show"))).toEqual(["/one/a", "/two/a"]);
});
