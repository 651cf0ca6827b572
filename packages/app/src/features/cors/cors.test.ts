import { expect, test } from "bun:test";
import { serve } from "../../../../../scripts/testing/serve.js";

const friend = "https://app.example.com";
const routes = [{ path: "/", method: "PUT", auth: true }];
const corsHeadersOf = (response) =>
  Object.fromEntries([...response.headers].filter(([name]) => name.startsWith("access-control")));
const preflight = (origin) => ({
  headers: {
    origin,
    "access-control-request-method": "PUT",
    "access-control-request-headers": "authorization",
  },
});

test("without the option there are no CORS headers", async () => {
  await using client = await serve(routes);
  expect(corsHeadersOf(await client.options("/", preflight(friend)))).toEqual({});
});

test("a preflight is answered before any middleware or guard", async () => {
  const shut = ({ response }) => response.text("shut", 503);
  await using client = await serve(routes, {
    cors: { origin: [friend], credentials: true, methods: ["PUT"] },
    middleware: [shut],
  });
  const response = await client.options("/", preflight(friend));
  expect(response.status).toBe(204);
  expect(corsHeadersOf(response)).toEqual({
    "access-control-allow-origin": friend,
    "access-control-allow-credentials": "true",
    "access-control-allow-methods": "PUT",
    "access-control-allow-headers": "authorization",
    "access-control-max-age": "600",
  });
  expect(response.headers.get("vary")).toBe("Access-Control-Request-Headers, Origin");
});

test.each([`${friend}.example.org`, "http://app.example.com", "null"])(
  "%s is not allowed",
  async (origin) => {
    await using client = await serve(routes, { cors: { origin: friend } });
    expect(corsHeadersOf(await client.options("/", preflight(origin)))).toEqual({});
    expect(corsHeadersOf(await client.put("/", { headers: { origin } }))).toEqual({});
  },
);

test.each([
  [true, "*"],
  [{ origin: (origin) => origin === friend }, friend],
])("errors carry the headers too", async (cors, allowed) => {
  await using client = await serve(routes, { cors, rateLimit: { limit: 2, window: 3600 } });
  const seen = [];
  for (const path of ["/", "/none", "/"]) {
    const response = await client.put(path, { headers: { origin: friend } });
    seen.push([response.status, response.headers.get("access-control-allow-origin")]);
  }
  expect(seen).toEqual([
    [401, allowed],
    [404, allowed],
    [429, allowed],
  ]);
});
