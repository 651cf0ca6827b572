import { afterAll, expect, test } from "bun:test";
import { Context, defaultLimits } from "@bannock/http/internal";
import fc from "fast-check";
import { openUpload } from "../../../../scripts/testing/raw-upload.js";
import { eventually } from "../../../../scripts/testing/run.js";
import { serve } from "../../../../scripts/testing/serve.js";

const FORM = "multipart/form-data; boundary=b";
const part = (parameters, content) =>
  `--b\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n${content}\r\n`;
const seen = [];

async function measure(stream) {
  let size = 0;
  try {
    for await (const chunk of stream) {
      size += chunk.length;
      seen.push(size);
    }
  } catch (error) {
    seen.push(error.code);
    throw error;
  }
  return size;
}

async function listParts({ parts, response }) {
  const list = [];
  for await (const { name, filename, type, stream, text } of parts()) {
    if (name === "skip") continue;
    list.push(filename === undefined ? [name, await text()] : [name, filename, type, await measure(stream)]);
  }
  return response.json(list);
}

const streamed = { method: "POST", stream: true, bodyLimit: 3e6 };
const client = await serve(
  [
    {
      path: "/raw",
      ...streamed,
      handle: async ({ stream, response }) => response.json(await measure(stream())),
    },
    { path: "/parts", ...streamed, handle: listParts },
    {
      path: "/signed",
      ...streamed,
      handle: listParts,
      middleware: [({ rawBody }, next) => rawBody().then(next)],
    },
    { path: "/twice", ...streamed, handle: ({ stream }) => stream() && stream() },
    { path: "/late", ...streamed, handle: async ({ parts }) => (await Array.fromAsync(parts()))[0].text() },
  ],
  { limits: { body: 2000, keys: 5 } },
);
afterAll(client.stop);

async function post(path, body, contentType) {
  const headers = contentType ? { "content-type": contentType } : {};
  const answer = await fetch(new URL(path, client.url), { method: "POST", body, headers });
  const json = await answer.json();
  return json.code ?? json;
}

/** Sent with no `Content-Length`. */
const unsized = (text) => new Blob([text]).stream().pipeThrough(new TransformStream());

test("stream() gives any bytes, up to the route's limit", async () => {
  expect(await post("/raw", "{".repeat(3e6), "application/json")).toBe(3e6);
  expect(await post("/raw")).toBe(0);
  seen.length = 0;
  expect([await post("/raw", "x".repeat(3e6 + 1)), seen]).toEqual(["E_CONTENT_TOO_LARGE", []]);
  expect([await post("/raw", unsized("x".repeat(4e6))), seen.at(-1)]).toEqual([
    "E_CONTENT_TOO_LARGE",
    "E_CONTENT_TOO_LARGE",
  ]);
});

test.each(["/parts", "/signed"])(
  "%s gives fields and files in turn, and skips what is not read",
  async (path) => {
    const form = new FormData();
    form.append("title", "é");
    form.append("skip", new File([Buffer.alloc(1e6)], "a.bin"));
    form.append("scan", new File([Buffer.alloc(1e6)], "../é.png", { type: "image/png" }));
    form.append("empty", "");
    expect(await post(path, form)).toEqual([
      ["title", "é"],
      ["scan", "é.png", "image/png", 1e6],
      ["empty", ""],
    ]);
  },
);

test.each([
  ["E_CONTENT_TOO_LARGE", part("name=a; filename=a", "x".repeat(4e6))],
  ["E_CONTENT_TOO_LARGE", part("name=a", "x".repeat(3000))],
  ["E_CONTENT_TOO_LARGE", `${"x".repeat(3000)}\r\n`],
  ["E_TOO_MANY_KEYS", part("name=a", "x").repeat(6)],
])("a form is refused with %s", async (code, parts) => {
  expect(await post("/parts", unsized(`${parts}--b--`), FORM)).toBe(code);
});

test("what is not a form is refused", async () => {
  expect(await post("/parts", "{}", "application/json")).toBe("E_UNSUPPORTED_MEDIA_TYPE");
  expect(await post("/parts", "x", "multipart/form-data")).toBe("E_MALFORMED_FORM");
});

test("reading twice, or too late, is the app's fault", async () => {
  for (const path of ["/twice", "/late"]) {
    await post(path, `${part("name=a", "x")}--b--`, FORM);
    expect(client.logs.pop().err.code).toBe("E_BODY_USED");
  }
});

test.each(["/raw", "/parts"])(
  "%s gets bytes as they come, and an error when the client leaves",
  async (path) => {
    seen.length = 0;
    {
      using upload = openUpload(new URL(path, client.url), { "Content-Type": FORM, "Content-Length": 1e6 });
      await upload.send(part("name=a; filename=a", "x".repeat(1000)));
      await eventually(() => seen.length > 0);
    }
    await eventually(() => typeof seen.at(-1) === "string");
    expect(seen.at(-1)).toBe("E_INCOMPLETE_BODY");
  },
);

const contents = ["one", "two\r\n--", ""];
const whole = `${contents.map((text, index) => part(`name=p${index}; filename=f`, text)).join("")}--b--`;

/** The network joins small chunks, so these go straight to a context. */
async function readChunks(chunks) {
  const body = ReadableStream.from(chunks.map((chunk) => Buffer.from(chunk)));
  const request = new Request("http://localhost/", {
    method: "POST",
    body,
    headers: { "content-type": FORM },
  });
  const texts = [];
  try {
    for await (const { text } of new Context(request, {}, { limits: defaultLimits }, {}).parts()) {
      texts.push(await text());
    }
  } catch (error) {
    return { texts, code: error.code };
  }
  return { texts };
}

test("a form that stops anywhere is refused, and no part of it passes for whole", async () => {
  for (let length = 0; length < whole.length; length++) {
    const { texts, code } = await readChunks([...whole.slice(0, length)]);
    expect([length, code, texts]).toEqual([length, "E_MALFORMED_FORM", contents.slice(0, texts.length)]);
  }
});

test("a form gives the same parts however it is cut into chunks", async () => {
  const text = `${whole}\r\nepilogue`;
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(fc.integer({ min: 1, max: text.length - 1 }), { maxLength: 40, size: "max" }),
      async (cuts) => {
        const ends = [...cuts.sort((a, b) => a - b), text.length];
        expect(await readChunks(ends.map((end, index) => text.slice(ends[index - 1] ?? 0, end)))).toEqual({
          texts: contents,
        });
      },
    ),
    { seed: 18, numRuns: 1000 },
  );
});
