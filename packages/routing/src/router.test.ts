import { describe, expect, test } from "bun:test";
import { Fetcher } from "bannock/client";
import {
  defineRoute,
  extractParameterNames,
  isValidRoutePath,
  Router,
  RouterException,
} from "bannock/routing";
import { type } from "bannock/validation";

class Controller {
  index() {}
}

const route = (name, path, more = {}) => ({ name, path, method: "GET", controller: Controller, ...more });

describe("paths", () => {
  test.each([
    "/",
    "/users",
    "/users/",
    "/users/:id/posts/:post_id",
    "/files/*",
    "/~team",
    "/café",
    "/v1.0/a-b",
  ])("%s is valid", (path) => expect(isValidRoutePath(path)).toBe(true));

  test.each([
    "",
    "users",
    "/a//b",
    "/a/:",
    "/:a:b",
    "/:id.json",
    "/:id?",
    "/pre-:id",
    "/*/a",
    "/a*",
    "/:a/:a",
    "/a/../b",
    "/a?b",
    "/a%20b",
    "/:1",
    "/:__proto__",
    "/a\nb",
  ])("%j is not", (path) => {
    expect(isValidRoutePath(path)).toBe(false);
    expect(() => defineRoute({ name: "api.a.show", method: "GET", path })).toThrow(RouterException);
  });

  test("parameter names come in order", () => {
    expect(extractParameterNames("/users/:userId/posts/:postId/*")).toEqual(["userId", "postId"]);
  });
});

describe("a router", () => {
  const router = new Router()
    .addRoute(route("api.users.list", "/users"))
    .addRoute(route("api.users.create", "/users", { method: "POST" }))
    .addRoute(route("api.users.v2.list", "/users", { version: 2 }))
    .addRoute(route("api.rooms.chat", "/ws/:room", { method: undefined, isSocket: true }));
  const names = (routes) => routes.map(({ name }) => name);

  test("finds routes by path and name", () => {
    expect(names(router.findRouteByPath("/users"))).toEqual([
      "api.users.list",
      "api.users.create",
      "api.users.v2.list",
    ]);
    expect(names(router.findRouteByPath("/v2/users"))).toEqual(["api.users.v2.list"]);
    expect(router.findRouteByName("api.users.create")).toMatchObject({
      method: "POST",
      controller: Controller,
      isSocket: false,
    });
    expect(router.findRouteByPath("/none")).toBeNull();
    expect(router.findRouteByName("constructor")).toBeNull();
  });

  test("lists HTTP and socket routes apart", () => {
    expect([...router.getRoutes().keys()]).toEqual(["/users", "/ws/:room"]);
    expect([...router.getHttpRoutes().keys()]).toEqual(["/users"]);
    expect([...router.getSocketRoutes()]).toMatchObject([["/ws/:room", { name: "api.rooms.chat" }]]);
  });

  test.each([
    [route("api.users.list", "/other"), 'A route named "api.users.list" already exists'],
    [route("api.people.list", "/users"), '"api.users.list" serves GET /users'],
    [route("api.people.list", "/v2/users"), '"api.users.v2.list" serves GET /v2/users'],
    [route("api.rooms.show", "/ws/:other"), '"api.rooms.chat" serves socket /ws/:room'],
  ])("refuses a duplicate, and keeps nothing of it", (duplicate, message) => {
    expect(() => router.addRoute(duplicate)).toThrow(message);
    expect([...router.getRoutes().values()].flat()).toHaveLength(4);
  });

  test.each([
    [{ name: "users.list" }, "name must be namespace.resource.action"],
    [{ name: undefined }, "it needs a name"],
    [{ method: "get" }, "method must be one of GET"],
    [{ role: ["ROLE_ADMIN"] }, '"role" is not a route option'],
    [{ permission: undefined }, "permission is undefined"],
    [{ roles: [undefined] }, "roles must be a list of role names"],
    [{ roles: ["ROLE_ADMIN"], auth: false }, "roles need a user"],
    [{ params: { other: type("string") } }, 'params has "other", which is not in the path'],
    [{ queries: { page: "number" } }, "queries must be a schema"],
    [{ payload: type({}) }, "a GET request has no body"],
    [{ ip: ["10.0.0.0/33"] }, "ip must be a list of addresses"],
    [{ ip: ["10.0.0.0/"] }, "ip must be a list of addresses"],
    [{ host: ["https://example.com"] }, "host must be a list of host names"],
    [{ env: ["prod"] }, "env must be a list of"],
    [{ rateLimit: { limit: 5, windowMs: 1000 } }, "rateLimit must be"],
    [{ method: "POST", cache: true }, "only a GET route can have a cache"],
    [{ history: 5 }, "for socket routes"],
  ])("refuses %j", (change, message) => {
    expect(() => new Router().addRoute(route("api.a.show", "/a/:id", change))).toThrow(message);
  });
});

describe("generate", () => {
  const router = new Router()
    .addRoute(route("api.users.show", "/users/:id", { version: 2 }))
    .addRoute(route("api.files.show", "/café/*"))
    .addRoute(route("api.home.show", "/"));
  router.prefix = "/api/";

  test("includes prefix and version, and encodes values", () => {
    expect(router.generate("api.users.show", { id: 0 })).toBe("/api/v2/users/0");
    expect(router.generate("api.users.show", { id: "a/b #?%$&" })).toBe(
      "/api/v2/users/a%2Fb%20%23%3F%25%24%26",
    );
    expect(router.generate("api.files.show", { "*": "a b/c.txt" })).toBe("/api/caf%C3%A9/a%20b/c.txt");
    expect(router.generate("api.home.show")).toBe("/api");
  });

  test.each([
    [{ id: 1e18 }, { filter: { id: 5n } }],
    [{ id: 5n }, { big: -1e18, ids: [1e21, 2n] }],
    [{ id: new Date(0) }, { $json: "text", half: "\ud800", holes: [1, undefined] }],
    [{ id: "é/?" }, JSON.parse('{ "__proto__": { "a": 1 } }')],
  ])("writes values as the Fetcher does, %#", async (params, queries) => {
    const echo = new Fetcher({ fetch: (url) => Response.json(url) });
    const { data } = await echo.get("/api/v2/users/:id", { params, queries });
    expect(router.generate("api.users.show", params, queries)).toBe(data);
  });

  test("writes queries", () => {
    const queries = { q: "a&b", tag: ["x", "y"], gone: undefined, on: false };
    expect(router.generate("api.home.show", {}, queries)).toBe("/api?q=a%26b&tag=x&tag=y&on=false");
    const { searchParams } = new URL(
      router.generate("api.home.show", {}, { parent: null, tags: [] }),
      "http://localhost",
    );
    expect([...searchParams]).toEqual([["$json", '{"parent":null,"tags":[]}']]);
  });

  test.each([[""], ["."], [".."], [undefined], [null], [{}], ["\ud800"]])(
    "refuses the parameter %j",
    (id) => {
      expect(() => router.generate("api.users.show", { id })).toThrow('the parameter "id"');
    },
  );

  test("refuses a wildcard that would climb or name a host, and an unknown name", () => {
    expect(() => router.generate("api.files.show", { "*": "a/../b" })).toThrow(RouterException);
    expect(() => router.generate("api.files.show", { "*": "/example.com" })).toThrow(RouterException);
    expect(() => router.generate("api.nope.show")).toThrow('No route is named "api.nope.show"');
  });
});
