import { describe, expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { createTestClient } from "bannock/app/testing";
import { inject } from "bannock/container";
import { CurrentRequest } from "bannock/http";
import { defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";
import * as v from "valibot";
import { z } from "zod";
import { serve } from "../../../../scripts/testing/serve.js";

describe("a group's controller", () => {
  const group = (name, keys) =>
    defineRoutes(
      { name: `api.${name}`, path: `/${name}`, method: "GET" },
      Object.fromEntries(keys.map((key) => [key, { path: `/${key}` }])),
    );
  const start = (controller) => createTestClient(createApp({ controllers: [controller] }));

  test("serves each route with the method of its name", async () => {
    @Route.controller(group("served", ["list", "show"]))
    class Served {
      #word = "list";
      list({ response }) {
        return response.json(this.#word);
      }
      show = ({ response }) => response.json("show");
    }
    await using client = await start(Served);
    expect(await (await client.get("/served/list")).json()).toBe("list");
    expect(await (await client.get("/served/show")).json()).toBe("show");
  });

  test.each(["show", "toString"])("stops the start when it lacks %s", async (key) => {
    @Route.controller(group(`lacking${key}`, [key]))
    class Lacking {
      index() {}
    }
    await expect(start(Lacking)).rejects.toThrow(`Lacking needs the method ${key}(context)`);
  });

  test("stops the start too when it is made for each request", async () => {
    @Route.controller(group("scoped", ["show"]))
    class Scoped {
      constructor(@inject(CurrentRequest) readonly request) {}
    }
    await expect(start(Scoped)).rejects.toThrow("Scoped needs the method show(context)");
  });
});

describe("headers", () => {
  const handle = ({ headers, response }) => response.json(headers);

  test.each([
    [
      "ArkType",
      type({ "+": "reject", "x-page": "number.integer", "x-tags": "string[]", "x-mode": "string = 'a'" }),
    ],
    [
      "zod",
      z.strictObject({ "x-page": z.int(), "x-tags": z.array(z.string()), "x-mode": z.string().default("a") }),
    ],
  ])("are converted, and the undeclared ones ignored, with %s", async (_, headers) => {
    await using server = await serve([{ path: "/", headers, handle }]);
    const answer = await server.get("/", {
      headers: { "X-Page": "2", "x-tags": "a, b", $json: '{"x-mode":"b"}' },
    });
    expect(await answer.json()).toEqual({ "x-page": 2, "x-tags": ["a", "b"], "x-mode": "a" });
  });

  test("reach a schema that does not describe itself", async () => {
    await using server = await serve([{ path: "/", headers: v.object({ "x-a": v.string() }), handle }]);
    const answer = await server.get("/", { headers: { "x-a": "1", $json: "{" } });
    expect(await answer.json()).toEqual({ "x-a": "1" });
  });

  test("fail in one 422 with the other inputs", async () => {
    const schemas = { headers: type({ "if-match": "string" }), payload: type({ title: "string" }) };
    await using server = await serve([{ path: "/", method: "PUT", ...schemas }]);
    const answer = await server.put("/");
    expect(answer.status).toBe(422);
    expect((await answer.json()).issues).toMatchObject([
      { in: "headers", path: "if-match" },
      { in: "payload", path: "title" },
    ]);
  });

  test("must be named in lower case", async () => {
    await expect(serve([{ path: "/", headers: type({ "If-Match": "string" }) }])).rejects.toThrow(
      "in lower case",
    );
  });

  test("key the cache", async () => {
    let runs = 0;
    await using server = await serve([
      {
        path: "/",
        cache: true,
        headers: type({ "x-tenant": "string" }),
        handle: ({ headers, response }) => response.json([headers["x-tenant"], ++runs]),
      },
    ]);
    const ask = async (tenant) => (await server.get("/", { headers: { "x-tenant": tenant } })).json();
    expect([await ask("a"), await ask("b"), await ask("a")]).toEqual([
      ["a", 1],
      ["b", 2],
      ["a", 1],
    ]);
  });

  test("with no schema are never answered from another request's cache", async () => {
    const middleware = [(context, next) => (context.headers.host ? next() : context.response.notFound())];
    await using server = await serve([{ path: "/", cache: true, middleware, handle }]);
    const ask = async (tenant) => (await server.get("/", { headers: { "x-tenant": tenant } })).json();
    expect([await ask("a"), await ask("b")]).toMatchObject([{ "x-tenant": "a" }, { "x-tenant": "b" }]);
  });
});

test("status is the default of a success", async () => {
  await using server = await serve([
    { path: "/json", status: 201, response: type("number"), handle: ({ response }) => response.json(1) },
    { path: "/text", status: 202, handle: ({ response }) => response.text("a") },
    { path: "/own", status: 201, handle: ({ response }) => response.json(1, 200) },
    { path: "/empty", status: 204, handle: ({ response }) => response.json(null) },
  ]);
  const answers = await Promise.all(["/json", "/text", "/own", "/empty"].map((path) => server.get(path)));
  expect(answers.map(({ status }) => status)).toEqual([201, 202, 200, 204]);
});

test.each([
  [{ code: "E_TAKEN" }, 409],
  [{ code: "E_TAKEN", status: undefined }, 409],
  [{ code: "E_TAKEN", status: 400 }, 400],
  [{ code: "constructor" }, 500],
])("errors gives %j the status %d", async (options, status) => {
  const handle = ({ response }) => response.exception("No", options);
  await using server = await serve([{ path: "/", errors: { E_TAKEN: 409 }, handle }]);
  expect(await (await server.get("/")).json()).toMatchObject({ status, code: options.code });
});

describe("a PATCH whose payload has defaults", () => {
  const warned = async (payload, method = "PATCH") => {
    await using server = await serve([{ path: "/", method, payload }]);
    return server.logs.filter((line) => line.fields).flatMap((line) => line.fields.toSorted());
  };
  const Ark = type({ title: "string", open: "boolean = false", tags: type("string[]").default(() => []) });
  const Zod = z.object({
    title: z.string(),
    open: z.boolean().default(false),
    tags: z.array(z.string()).prefault([]),
  });

  test.each([
    [Ark.partial(), ["open", "tags"]],
    [Zod.partial(), ["open", "tags"]],
    [type({ issue: Ark.or("null") }), ["issue.open", "issue.tags"]],
    [z.object({ issue: Zod.optional() }).transform(({ issue }) => issue), ["issue.open", "issue.tags"]],
    [
      type({ due: type("Date").default(() => new Date()), size: type("bigint").default(1n) }),
      ["due", "size"],
    ],
    [z.object({ due: z.date().default(() => new Date()), size: z.bigint().default(1n) }), ["due", "size"]],
    [
      z.object({ note: z.string().nullable().default(null), n: z.string().transform(Number).default(0) }),
      ["n", "note"],
    ],
    [type({ "title?": "string", "parts?": Ark.array() }), []],
  ])("is named at start-up, %#", async (payload, fields) => {
    expect(await warned(payload)).toEqual(fields);
  });

  test("is no fault in a POST", async () => {
    expect(await warned(Ark, "POST")).toEqual([]);
  });
});
