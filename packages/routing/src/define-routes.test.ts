import { describe, expect, test } from "bun:test";
import { defineRoute, defineRoutes, Route, router } from "bannock/routing";
import { type } from "bannock/validation";
import { readAuthorization } from "./internal.js";

const Id = type("number.integer");
const load = () => ({ id: 1 });
const resource = { subject: "Issue", load };

describe("defineRoutes", () => {
  test("joins names, paths, params and middleware, and lets a route's own option win", () => {
    const [first, second, Tab] = [() => {}, () => {}, type("string")];
    const shared = {
      name: "api.issues",
      path: "/issues",
      auth: true,
      params: { id: Id },
      middleware: [first],
    };
    expect(
      defineRoutes(shared, {
        list: { method: "GET", path: "", auth: false },
        show: { method: "GET", path: "/:id/:tab", params: { tab: Tab }, middleware: [second] },
      }),
    ).toEqual({
      list: { name: "api.issues.list", method: "GET", path: "/issues", auth: false, middleware: [first] },
      show: {
        name: "api.issues.show",
        method: "GET",
        path: "/issues/:id/:tab",
        auth: true,
        params: { id: Id, tab: Tab },
        middleware: [first, second],
      },
    });
  });

  test.each([
    ["/a", "/", "/a"],
    ["/a/", "/b", "/a/b"],
    ["/", "/b", "/b"],
    ["/", "", "/"],
    ["", "/b", "/b"],
    [undefined, "", "/"],
  ])("joins %p and %p as %p", (shared, own, path) => {
    const { show } = defineRoutes({ name: "api.a", path: shared }, { show: { method: "GET", path: own } });
    expect(show.path).toBe(path);
  });

  test.each([
    [{}, { path: "" }, "its group needs a name"],
    [{ name: "api" }, { path: "" }, "name must be namespace.resource.action"],
    [{ name: "api.a", role: [] }, { path: "" }, '"role" is not a route option'],
    [{ name: "api.a", params: { id: "number" } }, { path: "" }, "params must be"],
    [{ name: "api.a", auth: undefined }, { path: "" }, "auth is undefined"],
    [{ name: "api.a", auth: true }, { path: "", auth: undefined }, "auth is undefined"],
    [{ name: "api.a", path: "/a" }, { path: ":id" }, "must start with a slash"],
    [{ name: "api.a", path: "/:id" }, { path: "/:id" }, "appears twice"],
    [{ name: "api.a" }, { path: "", params: { id: Id } }, "which is not in the path"],
    [{ name: "api.a" }, { path: "", name: "api.b.show" }, "leave name out"],
  ])("refuses %j with %j", (shared, own, sentence) => {
    expect(() => defineRoutes(shared, { show: { method: "GET", ...own } })).toThrow(sentence);
  });
});

describe("Route.controller", () => {
  test("adds each route with its method", () => {
    const routes = defineRoutes(
      { name: "api.grouped", path: "/grouped" },
      { list: { method: "GET", path: "" }, delete: { method: "DELETE", path: "/:id" } },
    );
    @Route.controller(routes)
    class Grouped {
      list() {}
      delete() {}
    }
    expect(router.findRouteByName("api.grouped.delete")).toMatchObject({
      controller: Grouped,
      handler: "delete",
      path: "/grouped/:id",
    });
  });

  test("refuses a single route, and a route with no method", () => {
    const single = defineRoute({ name: "api.a.show", method: "GET", path: "/" });
    expect(() => Route.controller(single)).toThrow("use @Route.http");
    const routes = defineRoutes({ name: "api.a" }, { show: { path: "" } });
    expect(() => Route.controller(routes)(class {})).toThrow("it needs a method");
  });
});

describe("options", () => {
  test.each([
    [{ authorize: "read" }, "authorize needs a resource"],
    [{ resource, authorize: undefined }, "authorize is undefined"],
    [{ resource, authorize: true }, "authorize must be"],
    [{ resource, authorize: { action: "read", lists: "" } }, "authorize must be"],
    [{ resource, authorize: { action: "read", list: "a..b" } }, "authorize must be"],
    [{ resource, authorize: { action: "create", build: undefined } }, "authorize.build is undefined"],
    [{ resource, authorize: { action: "read", build: load, list: "" } }, "not both"],
    [{ resource, authorize: { action: "read", checkRows: false } }, "checkRows is for a list"],
    [{ resource: { subject: "Issue" }, authorize: "read" }, "has no record to check"],
    [{ resource: { load } }, "resource must be"],
    [{ status: 404 }, "a success status"],
    [{ status: 204, response: Id }, "has no body"],
    [{ headers: { accept: "string" } }, "headers must be a schema"],
    [{ method: "POST", live: true }, "only a GET route can be live"],
    [{ live: { match: load } }, "live.match needs a resource"],
    [{ stream: true }, "has no body to stream"],
    [{ method: "POST", stream: true, payload: Id }, "leave one out"],
    [{ method: undefined, live: true }, "live is for HTTP routes"],
    [{ method: undefined, resource, authorize: { action: "read", list: "" } }, "a socket has no answer"],
  ])("refuses %j", (options, sentence) => {
    expect(() => defineRoute({ name: "api.a.show", method: "GET", path: "/", ...options })).toThrow(sentence);
  });

  test("authorize has defaults", () => {
    expect(readAuthorization({ resource, authorize: "update" })).toEqual({
      ...resource,
      key: "id",
      read: "read",
      action: "update",
      changes: "",
      after: true,
      at: "",
      checkRows: true,
    });
    expect(readAuthorization({ resource, authorize: false })).toBeUndefined();
    expect(readAuthorization({ resource })).toBeUndefined();
  });
});
