import { expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { Hono } from "hono";
import { serve } from "../../../../../scripts/testing/serve.js";

const echo = async (request) =>
  new Response(`${request.method} ${new URL(request.url).pathname} ${await request.text()}`);
const text = async (pending) => (await pending).text();

test("a mount gets every method and path below it, with a body that no route would take", async () => {
  const routes = [
    { path: "/lib/own", handle: ({ response }) => response.text("own") },
    { path: "/:any/:thing", handle: ({ response }) => response.text("route") },
  ];
  await using client = await serve(routes, { mount: { "/lib": echo }, limits: { body: 4 } });
  const json = { "content-type": "application/json" };
  expect(await text(client.post("/lib", { body: "{}\n{}\n", headers: json }))).toBe("POST /lib {}\n{}\n");
  expect(await text(client.get("/lib/a"))).toBe("GET /lib/a ");
  expect(await text(client.delete("/lib/a/b%2Fc/"))).toBe("DELETE /lib/a/b%2Fc/ ");
  expect(await text(fetch(`${client.url}lib/a`, { method: "PROPFIND" }))).toBe("PROPFIND /lib/a ");
  expect([await text(client.get("/lib/own")), await text(client.put("/lib/own"))]).toEqual([
    "own",
    "PUT /lib/own ",
  ]);
  expect([await text(client.get("/library/a")), (await client.get("/library")).status]).toEqual([
    "route",
    404,
  ]);
});

test("it is behind CORS, the app's middleware and its rate limit", async () => {
  const stamp = (context, next) => context.response.header("x-seen", "yes") && next();
  const options = { cors: true, middleware: [stamp], rateLimit: { limit: 1, window: 60 } };
  await using client = await serve([], { mount: { "/lib": echo }, ...options });
  const { headers } = await client.get("/lib/a", { headers: { origin: "https://a.test" } });
  expect([headers.get("access-control-allow-origin"), headers.get("x-seen")]).toEqual(["*", "yes"]);
  expect((await client.get("/lib/a")).status).toBe(429);
});

test("Hono runs inside, and keeps its cookies", async () => {
  const hono = new Hono().basePath("/h").post("/users/:id", async (c) => {
    for (const cookie of ["a=1", "b=2"]) c.header("set-cookie", cookie, { append: true });
    return c.json({ id: c.req.param("id"), ...(await c.req.json()) }, 201);
  });
  await using client = await serve([], { mount: { "/h": (request) => hono.fetch(request) } });
  const response = await client.post("/h/users/7", { json: { name: "Ada" } });
  expect([response.status, await response.json()]).toEqual([201, { id: "7", name: "Ada" }]);
  expect(response.headers.getSetCookie()).toEqual(["a=1", "b=2"]);
});

test("a handler that gives no response is a 500 that names the mount", async () => {
  await using client = await serve([], { mount: { "/lib": () => "text" } });
  expect((await client.get("/lib")).status).toBe(500);
  expect(client.logs[0].err.message).toContain("The mount at /lib must return a response");
});

test.each([[{ lib: echo }], [{ "/lib/*": echo }], [{ "/lib": {} }]])("mount: %j is refused", (mount) => {
  expect(() => createApp({ mount })).toThrow("mount must be plain paths");
});
