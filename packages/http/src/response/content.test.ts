import { afterAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { outsideFolder } from "../../../../scripts/testing/scratch.js";
import { serve } from "../../../../scripts/testing/serve.js";

const DIGITS = "0123456789";
const PAST = "Sat, 01 Jan 2000 00:00:00 GMT";
const TEXT = '{"words":"some words that repeat"}\n'.repeat(200);
const packers = { gzip: gzipSync, br: brotliCompressSync, deflate: deflateSync, zstd: Bun.zstdCompressSync };
const folder = await outsideFolder({
  "a.txt": DIGITS,
  "padded.txt": `--${DIGITS}--`,
  "guide/index.html": "guide",
});

/** A bucket with one object, and a server that compresses. */
const upstream = Bun.serve({
  hostname: "127.0.0.1",
  port: 0,
  fetch(request) {
    const name = new URL(request.url).pathname.split("/").at(-1);
    if (name in packers) return new Response(packers[name](TEXT), { headers: { "content-encoding": name } });
    if (name !== "a.txt") return new Response(null, { status: 404 });
    const headers = { etag: '"stored"', "last-modified": "Mon, 01 Jan 2024 00:00:00 GMT" };
    return new Response(Bun.file(join(folder, "a.txt")), { headers });
  },
});
const bucket = new Bun.S3Client({
  endpoint: upstream.url.origin,
  bucket: "b",
  accessKeyId: "a",
  secretAccessKey: "s",
});

const sources = {
  path: () => join(folder, "a.txt"),
  disk: () => Bun.file(join(folder, "a.txt")),
  slice: () => Bun.file(join(folder, "padded.txt")).slice(2, 12),
  blob: () => new Blob([DIGITS]),
  file: () => new File([DIGITS], "a.txt", { lastModified: 1e12 }),
  s3: () => bucket.file("a.txt"),
  absent: () => bucket.file("none.txt"),
};
const relays = {
  fetched: (coding) => fetch(new URL(coding, upstream.url)),
  untouched: (coding) => fetch(new URL(coding, upstream.url), { decompress: false }),
  copied: (coding) => relays.fetched(coding).then((answer) => new Response(answer.body, answer)),
  packed: (coding) => new Response(packers[coding](TEXT), { headers: { "content-encoding": coding } }),
};
const file = ({ params, response }) => response.file(sources[params.kind]());
const client = await serve(
  [
    { path: "/file/:kind", handle: file },
    { path: "/wrapped/:kind", handle: file, middleware: [(_, next) => next()] },
    { path: "/relay/:how/:coding", handle: ({ params }) => relays[params.how](params.coding) },
    { path: "/cached", cache: true, handle: ({ response }) => response.header("etag", 'W/"v,1"').json(1) },
  ],
  { static: folder },
);
afterAll(() => Promise.all([client.stop(), upstream.stop(true)]));

describe.each(
  ["file", "wrapped"].flatMap((way) =>
    Object.keys(sources)
      .slice(0, -1)
      .map((kind) => `/${way}/${kind}`),
  ),
)("%s", (path) => {
  async function ask(headers) {
    const answer = await client.get(path, { headers });
    const text = await answer.text();
    return answer.status < 400 ? `${answer.status} ${text}` : `${answer.status}`;
  }

  test("answers ranges", async () => {
    expect(await ask({})).toBe(`200 ${DIGITS}`);
    expect(await ask({ range: "bytes=2-4" })).toBe("206 234");
    expect(await ask({ range: "bytes=-2" })).toBe("206 89");
    expect(await ask({ range: "bytes=0-99" })).toBe(`206 ${DIGITS}`);
    expect(await ask({ range: "bytes=0-1,4-5" })).toBe(`200 ${DIGITS}`);
    expect(await ask({ range: "bytes=2-4", "if-range": '"older"' })).toBe(`200 ${DIGITS}`);
    const beyond = await client.get(path, { headers: { range: "bytes=10-" } });
    expect([beyond.status, beyond.headers.get("content-range")]).toEqual([416, "bytes */10"]);
  });

  test("answers conditions", async () => {
    const { headers } = await client.head(path);
    const [etag, date] = [headers.get("etag"), headers.get("last-modified")];
    expect([headers.get("content-length"), Boolean(etag ?? date)]).toEqual(["10", true]);
    expect(await ask({ range: "bytes=2-4", "if-match": '"older"' })).toBe("412");
    if (etag) {
      expect(await ask({ "if-none-match": `"other", W/${etag}` })).toBe("304 ");
      expect(await ask({ range: "bytes=2-4", "if-match": etag, "if-unmodified-since": PAST })).toBe(
        "206 234",
      );
      expect(await ask({ "if-match": `W/${etag}` })).toBe("412");
    }
    if (date) {
      expect(await ask({ "if-modified-since": date })).toBe("304 ");
      expect(await ask({ "if-modified-since": date, "if-none-match": '"other"' })).toBe(`200 ${DIGITS}`);
      expect(await ask({ "if-modified-since": PAST })).toBe(`200 ${DIGITS}`);
      expect(await ask({ "if-modified-since": "3000" })).toBe(`200 ${DIGITS}`);
      expect(await ask({ "if-unmodified-since": PAST })).toBe("412");
    }
  });
});

test("an object that the bucket lacks is a 404", async () => {
  expect((await client.get("/file/absent")).status).toBe(404);
});

test("a cached route knows its own weak ETag", async () => {
  const etag = (await client.get("/cached")).headers.get("etag");
  expect((await client.get("/cached", { headers: { "if-none-match": etag } })).status).toBe(304);
});

test.each(Object.keys(packers))("a relayed %s answer is labelled as what it is", async (coding) => {
  for (const how of Object.keys(relays)) {
    const answer = await fetch(new URL(`/relay/${how}/${coding}`, client.url));
    const label = ["untouched", "packed"].includes(how) ? coding : null;
    expect([how, answer.headers.get("content-encoding"), await answer.text()]).toEqual([how, label, TEXT]);
  }
});

test("a folder's page is redirected to its slash, on this host", async () => {
  for (const path of ["/guide?a=1", "//guide?a=1"]) {
    const { status, headers } = await fetch(client.url.origin + path, { redirect: "manual" });
    expect([status, headers.get("location")]).toEqual([301, "/guide/?a=1"]);
  }
});

test("cookies go out in the order in which they were set", async () => {
  const later = async ({ response }, next) => {
    await next();
    response.cookie("id", "later");
  };
  const handle = () => new Response(null, { headers: { "set-cookie": "id=own" } });
  const authenticate = ({ response }) => void response.clearCookie("id");
  await using own = await serve(
    [
      { path: "/", handle },
      { path: "/later", handle, middleware: [later] },
    ],
    { authenticate },
  );
  const valuesAt = async (path) =>
    (await own.get(path)).headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
  expect(await valuesAt("/")).toEqual(["id=", "id=own"]);
  expect(await valuesAt("/later")).toEqual(["id=", "id=own", "id=later"]);
});
