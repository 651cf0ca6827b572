import { afterAll, expect, test } from "bun:test";
import fc from "fast-check";
import { rawRequest } from "../../../../../scripts/testing/raw-http.js";
import { serve } from "../../../../../scripts/testing/serve.js";

const handle = ({ response, route, params }) => response.json([route.path, params]);
const paths = ["/~team", "/café", "/u/me", "/u/:id", "/:slug", "/w/*", "/:q/only", "/a/:y/:z", "/t/:id/"];
const client = await serve([
  ...paths.map((path) => ({ path, handle })),
  { path: "/u/:name", method: "DELETE", handle },
  { path: "/only/post", method: "POST", handle },
]);
afterAll(client.stop);

async function raw(target, version = "1.1", headers = undefined) {
  const text = await rawRequest(client.url, `GET ${target} HTTP/${version}`, headers);
  return { status: Number(text.split(" ")[1]), body: text.slice(text.indexOf("\r\n\r\n") + 4) };
}

test.each([
  ["/%7Eteam", "/~team", {}],
  ["/caf%c3%a9", "/café", {}],
  ["/caf%C3%A9", "/café", {}],
  ["/café", "/café", {}],
  ["/u/m%65", "/u/me", {}],
  ["/u/a%2Fb%20+%2525?x=%", "/u/:id", { id: "a/b +%25" }],
  ["/w/only", "/w/*", { "*": "only" }],
  ["/w/", "/w/*", { "*": "" }],
  ["/w/a/b%20c", "/w/*", { "*": "a/b c" }],
  ["/x/only", "/:q/only", { q: "x" }],
  ["/t/5/", "/t/:id/", { id: "5" }],
  ["/w/../b", "/:slug", { slug: "b" }],
  ["/a/%2e%2e/b", "/:slug", { slug: "b" }],
])("%s is served by %s", async (target, path, params) => {
  expect(JSON.parse((await raw(target)).body)).toEqual([path, params]);
});

test.each(["/u/%E0%A4%A", "/u/%", "/w/%ff", "/no/such/%zz/route"])("%s is a 400", async (target) => {
  const { status, body } = await raw(target);
  expect([status, JSON.parse(body).code]).toEqual([400, "E_MALFORMED_URL"]);
});

test("routes of one shape keep their own parameter names", async () => {
  expect(await (await client.delete("/u/7")).json()).toEqual(["/u/:name", { name: "7" }]);
});

test("a request without a Host header is served", async () => {
  expect(JSON.parse((await raw("/u/7?a=1", "1.0", [])).body)).toEqual(["/u/:id", { id: "7" }]);
});

test("an unknown path is a 404 problem, and another method a 405 with Allow", async () => {
  const missing = await client.get("/u/7/more");
  expect(missing.headers.get("content-type")).toBe("application/problem+json");
  expect(await missing.json()).toEqual({
    title: "Not Found",
    status: 404,
    code: "E_ROUTE_NOT_FOUND",
    detail: "No route has this path.",
  });
  const refused = await client.put("/u/me");
  expect([refused.status, refused.headers.get("allow")]).toEqual([405, "GET, HEAD, DELETE"]);
  expect((await client.head("/only/post")).headers.get("allow")).toBe("POST");
});

test("HEAD gives a GET's headers without its body", async () => {
  for (const path of ["/u/7", "/%7Eteam"]) {
    const [get, head] = [await client.get(path), await client.head(path)];
    expect([head.status, await head.text()]).toEqual([200, ""]);
    expect(head.headers.get("content-length")).toBe(String((await get.bytes()).length));
  }
});

test("no path gives a server error", async () => {
  const piece = fc.constantFrom(
    "/",
    "/",
    "u",
    "w",
    "a",
    "me",
    ".",
    "..",
    "%",
    "%2e",
    "%2F",
    "%00",
    "%E0",
    "%c3%a9",
    "\\",
    "?",
    "#",
    "*",
    ":",
    "é",
    ";",
    "__proto__",
  );
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 10 }), async (pieces) => {
    expect([200, 400, 404, 405]).toContain((await raw(`/${pieces.join("")}`)).status);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

test("any text arrives as the same parameter", async () => {
  const text = fc.string({ unit: "binary", minLength: 1 }).filter((id) => ![".", "..", "me"].includes(id));
  const property = fc.asyncProperty(text, async (id) => {
    expect(await (await client.get(`/u/${encodeURIComponent(id)}`)).json()).toEqual(["/u/:id", { id }]);
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});
