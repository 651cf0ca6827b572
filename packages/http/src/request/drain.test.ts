import { afterAll, expect, test } from "bun:test";
import { openUpload } from "../../../../scripts/testing/raw-upload.js";
import { serve } from "../../../../scripts/testing/serve.js";

const PIECE = Buffer.alloc(128 * 1024, "a");
const PIECES = 24;
const chunk = Buffer.concat([Buffer.from(`${PIECE.length.toString(16)}\r\n`), PIECE, Buffer.from("\r\n")]);

const streamed = { method: "POST", stream: true, bodyLimit: 1e7 };
const routes = [
  { path: "/private", method: "POST", auth: true },
  { path: "/small", method: "POST" },
  { path: "/answered", method: "POST", middleware: [({ response }) => response.redirect("/login")] },
  { path: "/ignored", ...streamed, handle: ({ response }) => response.json(true) },
  {
    path: "/abandoned",
    ...streamed,
    handle: async ({ stream, response }) => (await stream().getReader().read()) && response.notFound(),
  },
  { path: "/echo", ...streamed, handle: ({ stream, response }) => response.stream(stream()) },
];
const options = { authenticate: () => null };
const client = await serve(routes, options);
afterAll(client.stop);

async function sendAll(upload, isChunked = false) {
  let isOpen = true;
  for (let sent = 0; sent < PIECES && isOpen; sent++) {
    isOpen = await upload.send(isChunked ? chunk : PIECE);
    await Bun.sleep(2);
  }
  return isOpen && (!isChunked || upload.send("0\r\n\r\n"));
}

test.each([
  ["/private", 401],
  ["/absent", 404],
  ["/small", 413],
  ["/answered", 302],
  ["/ignored", 200],
  ["/abandoned", 404],
])("an early answer from %s does not reset a closing connection", async (path, status) => {
  for (const framing of [{ "Content-Length": PIECE.length * PIECES }, { "Transfer-Encoding": "chunked" }]) {
    using upload = openUpload(new URL(path, client.url), { Connection: "close", ...framing });
    expect([await sendAll(upload, "Transfer-Encoding" in framing), await upload.status]).toEqual([
      true,
      status,
    ]);
  }
});

test("an answer that is fed by the body gets all of it", async () => {
  const body = Buffer.alloc(1e6, "b");
  const answer = await fetch(new URL("/echo", client.url), {
    method: "POST",
    body,
    headers: { connection: "close" },
  });
  expect((await answer.bytes()).length).toBe(body.length);
});

test("a client that goes silent, or trickles without end, is answered all the same", async () => {
  const head = { Connection: "close", "Content-Length": 1e6 };
  using silent = openUpload(new URL("/private", client.url), head);
  using slow = openUpload(new URL("/private", client.url), head);
  const trickle = setInterval(slow.send, 100, "a");
  const statuses = await Promise.all([silent.status, slow.status]).finally(() => clearInterval(trickle));
  expect(statuses).toEqual([401, 401]);
}, 60_000);

test("a stop does not wait for a connection whose upload was refused", async () => {
  const own = await serve(routes, { ...options, limits: { stopTimeout: 20 } });
  using upload = openUpload(new URL("/private", own.url), { "Content-Length": PIECE.length * PIECES });
  expect([await sendAll(upload), await upload.status]).toEqual([true, 401]);
  await own.stop();
  expect(own.logs.filter(({ msg }) => msg.includes("deadline"))).toEqual([]);
}, 60_000);
