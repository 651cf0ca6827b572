import { afterAll, describe, expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { rawRequest } from "../../../../../scripts/testing/raw-http.js";
import { outsideFolder } from "../../../../../scripts/testing/scratch.js";
import { serve } from "../../../../../scripts/testing/serve.js";

const folder = await outsideFolder({
  "secret.txt": "SECRET",
  "public-private/a.txt": "SECRET",
  "public/.env": "SECRET",
  "public/.git/config": "SECRET",
  "public/.well-known/security.txt": "contact",
  "public/index.html": "<p>page",
  "public/guide/index.html": "<p>guide",
  "public/é 1.txt": "0123456789",
});
const dir = join(folder, "public");
symlinkSync(join(folder, "secret.txt"), join(dir, "out.txt"));
symlinkSync(join(dir, ".env"), join(dir, "hidden.txt"));
const client = await serve([{ path: "/login", method: "POST" }], {
  static: { dir, fallback: "index.html", maxAge: 60 },
});
afterAll(client.stop);

const seen = async (pending) => {
  const response = await pending;
  return [response.status, await response.text()];
};

test("a file has its type, an ETag and a lifetime; a folder has its index", async () => {
  const { headers } = await client.get("/é 1.txt");
  expect(headers.get("content-type")).toStartWith("text/plain");
  expect(headers.get("cache-control")).toBe("public, max-age=60");
  expect(await seen(client.get("/é 1.txt", { headers: { "if-none-match": headers.get("etag") } }))).toEqual([
    304,
    "",
  ]);
  expect((await client.head("/é 1.txt")).headers.get("content-length")).toBe("10");
  expect(await seen(client.get("/guide/"))).toEqual([200, "<p>guide"]);
  expect(await seen(client.get("/.well-known/security.txt"))).toEqual([200, "contact"]);
});

test("ranges are served, unless the client holds an older file", async () => {
  const ranged = (range, more) => client.get("/é 1.txt", { headers: { range, ...more } });
  const etag = (await client.head("/é 1.txt")).headers.get("etag");
  expect(await seen(ranged("bytes=2-4", { "if-range": etag }))).toEqual([206, "234"]);
  expect((await ranged("bytes=-2")).headers.get("content-range")).toBe("bytes 8-9/10");
  expect((await ranged("bytes=50-")).status).toBe(416);
  expect(await seen(ranged("bytes=2-4", { "if-range": '"older"' }))).toEqual([200, "0123456789"]);
});

test("ranges survive middleware", async () => {
  await using wrapped = await serve([], { static: dir, middleware: [(_, next) => next()] });
  expect(await seen(wrapped.get("/é 1.txt", { headers: { range: "bytes=2-4" } }))).toEqual([206, "234"]);
});

test.each([
  "/../secret.txt",
  "/..%2fsecret.txt",
  "/%2e%2e/secret.txt",
  "/..%5csecret.txt",
  "/..%2fpublic-private/a.txt",
  "/.env",
  "/%2eenv",
  "/.git/config",
  "/out.txt",
  "/hidden.txt",
  "/index.html%00.txt",
  `/${folder}/secret.txt`,
  `/${"a".repeat(5000)}.txt`,
])("%s is not found", async (target) => {
  const answer = await rawRequest(client.url, `GET ${target} HTTP/1.1`);
  expect(answer).toStartWith("HTTP/1.1 404");
  expect(answer).not.toContain("SECRET");
});

test("the fallback answers pages, but not the API, missing assets or writes", async () => {
  const page = { headers: { accept: "text/html" } };
  expect(await seen(client.get("/people/ada.l", page))).toEqual([200, "<p>page"]);
  expect(await seen(client.get("/login"))).toEqual([200, "<p>page"]);
  expect((await client.get("/login")).headers.get("cache-control")).toBe("no-cache");
  for (const pending of [client.get("/api/none", page), client.get("/gone.js"), client.post("/index.html")]) {
    expect((await pending).status).toBe(404);
  }
});

test("a prefix moves the folder", async () => {
  await using moved = await serve([], { static: { dir, prefix: "/assets" } });
  const statusOf = async (path) => (await moved.get(path)).status;
  expect(await Promise.all(["/assets/index.html", "/index.html", "/assetsindex.html"].map(statusOf))).toEqual(
    [200, 404, 404],
  );
});

describe("an entry", () => {
  const source = () =>
    outsideFolder({
      "index.html": '<script type="module" src="./main.ts"></script>',
      "main.ts": 'console.log("first" as string);',
    });
  async function scriptOf(own) {
    const [, path] = /src="([^"]+)"/.exec(await (await own.get("/deep/page")).text());
    return own.get(path);
  }

  test("is bundled, and its assets are kept for good", async () => {
    await using own = await serve([], { static: { entry: join(await source(), "index.html") } });
    const script = await scriptOf(own);
    expect(script.headers.get("cache-control")).toContain("immutable");
    expect(await script.text()).toContain('console.log("first")');
    expect((await own.get("/main.ts")).status).toBe(404);
  });

  test("follows edits in development, and says why it does not build", async () => {
    const web = await source();
    const options = { static: { entry: join(web, "index.html") } };
    await using own = await serve([], { ...options, env: "development" });
    await scriptOf(own);
    await Bun.write(join(web, "main.ts"), 'console.log("second");');
    expect(await (await scriptOf(own)).text()).toContain('"second"');
    await Bun.write(join(web, "main.ts"), "\nconst = ;");
    const broken = await own.get("/");
    expect([broken.status, broken.headers.get("content-type")]).toEqual([500, "text/plain; charset=utf-8"]);
    expect(await broken.text()).toContain("main.ts:2");
    await expect(serve([], options)).rejects.toThrow("main.ts:2");
  });
});
