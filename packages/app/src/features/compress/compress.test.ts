import { afterAll, describe, expect, spyOn, test } from "bun:test";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync, zstdDecompressSync } from "node:zlib";
import { eventually } from "../../../../../scripts/testing/run.js";
import { outsideFolder } from "../../../../../scripts/testing/scratch.js";
import { serve } from "../../../../../scripts/testing/serve.js";
import * as encoders from "./encoders.js";

const TEXT = "a line of text\n".repeat(200);
const unpackers = { zstd: zstdDecompressSync, br: brotliDecompressSync, gzip: gunzipSync };
const folder = await outsideFolder({
  "public/a.txt": TEXT,
  "index.html": '<script type="module" src="./main.js"></script>',
  "main.js": `console.log(${JSON.stringify(TEXT)})`,
});
let hasEnded = false;

async function* lines(then) {
  try {
    yield TEXT;
    await then();
  } finally {
    hasEnded = true;
  }
}

async function* endless() {
  try {
    for (; ; await Bun.sleep(20)) yield "tick\n";
  } finally {
    hasEnded = true;
  }
}

const handlers = {
  json: ({ response }) => response.json(TEXT),
  large: ({ response }) => response.text(TEXT.repeat(100)),
  native: () => new Response(TEXT),
  nativeStream: () =>
    new Response(ReadableStream.from([TEXT, TEXT, "", TEXT].map((text) => Buffer.from(text)))),
  stream: ({ response }) =>
    response.stream(
      lines(() => {}),
      { type: "text/csv" },
    ),
  tagged: ({ response }) => response.header("etag", '"v1"').header("vary", "Cookie").text(TEXT),
  small: ({ response }) => response.json(1),
  smallNative: () => new Response("a"),
  image: ({ response }) => response.file(new Blob([TEXT], { type: "image/png" })),
  events: ({ response }) => response.sse(async ({ send }) => send({ text: TEXT })),
  kept: ({ response }) => response.header("cache-control", "no-transform").text(TEXT),
  endless: ({ response }) => response.stream(endless(), { type: "text/plain" }),
  broken: ({ response }) =>
    response.stream(
      lines(() => Bun.sleep(20).then(() => Promise.reject(new Error("Broken")))),
      { type: "text/plain" },
    ),
};
const routes = Object.entries(handlers).map(([name, handle]) => ({ path: `/${name}`, handle }));
const client = await serve([...routes, { path: "/cached", cache: true, handle: handlers.json }], {
  compress: true,
  middleware: [(_, next) => next()],
  static: { dir: join(folder, "public"), entry: join(folder, "index.html") },
});
afterAll(client.stop);

const get = (path, accepted, headers, decompress = false) =>
  fetch(new URL(path, client.url), { headers: { "accept-encoding": accepted, ...headers }, decompress });
const script = /src="([^"]+)"/.exec(await (await client.get("/")).text())[1];

describe.each(Object.keys(unpackers))("%s", (coding) => {
  test.each(["/json", "/large", "/native", "/nativeStream", "/stream", "/cached", "/a.txt", script])(
    "carries %s",
    async (path) => {
      const plain = await get(path, "identity");
      const packed = await get(path, coding);
      expect([plain, packed].map(({ headers }) => headers.get("content-encoding"))).toEqual([null, coding]);
      for (const { headers } of [plain, packed]) expect(headers.get("vary")).toContain("Accept-Encoding");
      expect(String(unpackers[coding](await packed.bytes()))).toBe(await plain.text());
    },
  );

  test("holds no chunk of a stream back, and ends its source with the client", async () => {
    hasEnded = false;
    const reader = (await get("/endless", coding, {}, true)).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toStartWith("tick\n");
    await reader.cancel();
    await eventually(() => hasEnded);
  });

  test("cuts the connection when a stream fails", async () => {
    await expect(get("/broken", coding).then((answer) => answer.bytes())).rejects.toThrow();
  });
});

test.each([
  ["gzip, deflate, br, zstd", "zstd"],
  ["gzip, br;q=0.5", "gzip"],
  ["*, zstd;q=0", "br"],
  ["GZIP;q=0", null],
  ["gzip;q=0.1, identity", null],
  ["deflate", null],
])("Accept-Encoding: %s gives %s", async (accepted, coding) => {
  expect((await get("/json", accepted)).headers.get("content-encoding")).toBe(coding);
});

test.each(["/small", "/smallNative", "/image", "/events", "/kept"])("%s is left alone", async (path) => {
  expect((await get(path, "gzip")).headers.get("content-encoding")).toBeNull();
});

test("a bundled asset is compressed once, and any other answer each time", async () => {
  await using fresh = await serve(routes, { compress: true, static: { entry: join(folder, "index.html") } });
  using encode = spyOn(encoders, "encodeBytes");
  const countFor = async (path) => {
    encode.mockClear();
    for (let time = 0; time < 3; time++) await get(new URL(path, fresh.url), "gzip");
    return encode.mock.calls.length;
  };
  expect([await countFor(script), await countFor("/json")]).toEqual([1, 3]);
});

test("a range is of the plain bytes", async () => {
  const answer = await get("/a.txt", "gzip", { range: "bytes=0-1999" });
  expect([answer.status, await answer.text()]).toEqual([206, TEXT.slice(0, 2000)]);
});

test("a compressed answer's ETag is weak, and still spares a download", async () => {
  const { headers } = await get("/tagged", "gzip");
  expect([headers.get("etag"), headers.get("vary")]).toEqual(['W/"v1"', "Accept-Encoding, Cookie"]);
  for (const path of ["/cached", "/a.txt", script]) {
    const etag = (await get(path, "br")).headers.get("etag");
    const again = await get(path, "br", { "if-none-match": etag });
    expect([again.status, again.headers.get("etag")]).toEqual([304, etag]);
  }
});
