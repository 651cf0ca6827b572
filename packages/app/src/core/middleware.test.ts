import { expect, test } from "bun:test";
import { injectable } from "bannock/container";
import { Exception } from "bannock/exception";
import { serve } from "../../../../scripts/testing/serve.js";

test("middleware can answer early, or change the result", async () => {
  const gate = (context, next) => (context.queries.shut ? context.response.text("shut", 423) : next());
  const wrap = async (context, next) => context.response.json({ data: await (await next()).json() });
  await using client = await serve([
    { path: "/", middleware: [gate, wrap], handle: ({ response }) => response.json(1) },
  ]);
  expect(await (await client.get("/")).json()).toEqual({ data: 1 });
  expect((await client.get("/?shut=1")).status).toBe(423);
});

test("a class is injected, and sees errors and unmatched requests as responses", async () => {
  class Label {
    text = "seen";
  }
  @injectable()
  class Stamp {
    constructor(public label: Label) {}
    async handle(context, next) {
      const response = await next();
      response.headers.set("x-stamp", `${this.label.text} ${response.status} ${context.error?.code}`);
      return response;
    }
  }
  const taken = () => {
    throw new Exception("Taken", { status: 409, code: "E_TAKEN" });
  };
  await using client = await serve([{ path: "/" }, { path: "/taken", handle: taken }], {
    middleware: [Stamp],
  });
  const stamp = async (path) => (await client.get(path)).headers.get("x-stamp");
  expect(await stamp("/")).toBe("seen 200 undefined");
  expect(await stamp("/taken")).toBe("seen 409 E_TAKEN");
  expect(await stamp("/none")).toBe("seen 404 E_ROUTE_NOT_FOUND");
});

test("one that calls next and returns nothing lets the response through, with its headers", async () => {
  const late = async (context, next) => {
    await next();
    context.response.header("x-late", "yes");
  };
  await using client = await serve([{ path: "/", middleware: [late] }]);
  const response = await client.get("/");
  expect([response.status, response.headers.get("x-late")]).toEqual([200, "yes"]);
});

test.each([
  ["the response", (response) => response, null],
  ["nothing", () => undefined, null],
  ["a copy", (response) => new Response(response.body, response), "1"],
])("one that returns %s reads and changes the controller's headers", async (_, answerWith, dropped) => {
  const change = async (context, next) => {
    const response = await next();
    response.headers.set("x-changed", `${response.headers.get("x-changed")}, 2`);
    response.headers.delete("x-dropped");
    context.response.header("x-anew", "2");
    return answerWith(response);
  };
  const handle = ({ response }) => {
    for (const name of ["x-kept", "x-changed", "x-dropped", "x-anew"]) response.header(name, "1");
    return response.cookie("a", "1").json(1);
  };
  const replace = async ({ response }, next) => response.json(await (await next()).json());
  for (const middleware of [[], [(_, next) => next()], [replace]]) {
    await using client = await serve([{ path: "/", middleware: [change], handle }], { middleware });
    const { headers } = await client.get("/");
    const values = ["x-kept", "x-changed", "x-dropped", "x-anew"].map((name) => headers.get(name));
    expect(values).toEqual(["1", "1, 2", dropped, "2"]);
    expect(headers.getSetCookie()).toHaveLength(1);
  }
});

test.each([
  [function silent() {}, "The middleware silent must return a response"],
  [(_, next) => next().then(next), "called next() twice"],
])("a misbehaving one is a logged 500", async (middleware, message) => {
  await using client = await serve([{ path: "/", middleware: [middleware] }]);
  expect((await client.get("/")).status).toBe(500);
  expect(client.logs[0].err.message).toContain(message);
});
