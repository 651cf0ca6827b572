import { expect, test } from "bun:test";
import { type } from "bannock/validation";
import { z } from "zod";
import { eventually } from "../../../../scripts/testing/run.js";
import { serve } from "../../../../scripts/testing/serve.js";

const events = (source, more = {}) => [
  { path: "/", handle: ({ response }) => response.sse(source), ...more },
];
const withoutComments = (text) => text.replaceAll(/^:\n\n/gm, "");

test("stream sends an iterable or a ReadableStream", async () => {
  async function* rows() {
    yield "a,";
    yield Buffer.from("b");
  }
  await using client = await serve([
    { path: "/iterable", handle: ({ response }) => response.stream(rows(), { type: "text/csv" }) },
    { path: "/readable", handle: ({ response }) => response.stream(ReadableStream.from(rows())) },
  ]);
  const response = await client.get("/iterable");
  expect([response.headers.get("content-type"), await response.text()]).toEqual(["text/csv", "a,b"]);
  expect(await (await client.get("/readable")).text()).toBe("a,b");
});

test("a stream that fails is logged, and does not look complete", async () => {
  const arrived = Promise.withResolvers();
  async function* rows() {
    yield "a";
    await arrived.promise;
    throw new Error("Disk gone");
  }
  await using client = await serve([{ path: "/", handle: ({ response }) => response.stream(rows()) }]);
  const response = await client.get("/");
  arrived.resolve();
  await expect(response.text()).rejects.toThrow();
  expect(client.logs[0].err.message).toBe("Disk gone");
});

test("line breaks in an event's data stay in that event", async () => {
  await using client = await serve(
    events(async function* () {
      yield { event: "note", id: 1, retry: 500, data: "a\n\nevent: forged" };
      yield { text: "b\r\rid: 9\r\n" };
    }),
  );
  const response = await client.get("/");
  expect(response.headers.get("content-type")).toBe("text/event-stream");
  expect(withoutComments(await response.text())).toBe(
    'event: note\nid: 1\nretry: 500\ndata: "a\\n\\nevent: forged"\n\ndata: b\ndata: \ndata: id: 9\ndata: \n\n',
  );
});

test.each(["event", "id", "retry"])("a line break in an event's %s is refused", async (field) => {
  await using client = await serve(events(({ send }) => send({ data: 1, [field]: "a\ndata: forged" })));
  const text = await client
    .get("/")
    .then((response) => response.text())
    .catch(() => "");
  expect(text).not.toContain("forged");
  expect(client.logs[0].err.code).toBe("E_INVALID_EVENT");
});

test.each([
  ["an event schema", type({ id: "number" })],
  ["an asynchronous event schema", z.object({ id: z.number() }).refine(async () => true)],
])("%s strips each event", async (_, event) => {
  await using client = await serve(events(({ send }) => send({ data: { id: 1, hash: "x" } }), { event }));
  expect(withoutComments(await (await client.get("/")).text())).toBe('data: {"id":1}\n\n');
});

test("a source that gives no promise is logged with the cure", async () => {
  await using client = await serve(events(() => {}));
  await expect(client.get("/").then((response) => response.text())).rejects.toThrow();
  expect(client.logs[0].err.message).toContain("must be async");
});

test("a source waits for a slow reader, and is released when the client leaves", async () => {
  let produced = 0;
  let isReleased = false;
  await using client = await serve(
    events(async function* () {
      try {
        while (++produced < 10_000) yield { text: "x".repeat(100_000) };
      } finally {
        isReleased = true;
      }
    }),
  );
  const socket = await Bun.connect({
    hostname: "127.0.0.1",
    port: Number(client.url.port),
    socket: { data: (own) => own.pause() },
  });
  socket.write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");
  await eventually(async () => {
    const before = produced;
    await Bun.sleep(100);
    return produced > 0 && produced === before;
  });
  socket.terminate();
  await eventually(() => isReleased);
  expect(produced).toBeLessThan(1000);
});

test("HEAD leaves no source running", async () => {
  const signals = [];
  await using client = await serve(events(({ signal }) => new Promise(() => signals.push(signal))));
  expect((await client.head("/")).status).toBe(200);
  await eventually(() => signals.every((signal) => signal.aborted));
});

test("an event stream that is quiet for 14 s, and a handler that takes 14 s, both complete", async () => {
  await using client = await serve([
    ...events(async function* () {
      await Bun.sleep(14_000);
      yield { data: "late" };
    }),
    { path: "/slow", handle: ({ response }) => Bun.sleep(14_000).then(() => response.text("done")) },
  ]);
  const texts = await Promise.all(["/", "/slow"].map(async (path) => (await client.get(path)).text()));
  expect(texts).toEqual([':\n\n:\n\ndata: "late"\n\n', "done"]);
});
