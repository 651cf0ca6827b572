import { afterAll, describe, expect, test } from "bun:test";
import { connect } from "node:net";
import { type } from "bannock/validation";
import fc from "fast-check";
import { z } from "zod";
import { rawRequest } from "../../../../scripts/testing/raw-http.js";
import { serve } from "../../../../scripts/testing/serve.js";

const MIB = 1024 * 1024;
const FORM = "application/x-www-form-urlencoded";

const describeFiles = async ({ response, payload }) =>
  response.json({ ...payload, scans: await Promise.all(payload.scans.map((file) => file.text())) });

const client = await serve([
  { path: "/any" },
  { path: "/any", method: "POST" },
  { path: "/note", method: "POST", payload: type({ "text?": "string", "count?": "number" }) },
  {
    path: "/strict/:id",
    method: "POST",
    params: { id: type("number") },
    queries: type({ page: "number" }),
    payload: type({ user: { password: "string >= 8" } }),
  },
  {
    path: "/scans",
    method: "POST",
    payload: type({ scans: "File[]", "meta?": { pages: "number[]" } }),
    handle: describeFiles,
  },
  { path: "/small", method: "POST", bodyLimit: 10 },
  {
    path: "/large",
    method: "POST",
    bodyLimit: 3 * MIB,
    handle: ({ response, payload }) => response.json(payload.length),
  },
  { path: "/private", method: "POST", auth: true, payload: type({}) },
  {
    path: "/hook",
    method: "POST",
    middleware: [
      async (context, next) => ((await context.rawBody()).length > 0 ? next() : context.response.notFound()),
    ],
    handle: async ({ response, request, payload }) => response.json([await request.text(), payload]),
  },
  {
    path: "/merge",
    method: "POST",
    handle: ({ response, payload, queries }) =>
      response.json([Object.assign({}, payload, payload.nested, queries).admin ?? null]),
  },
]);
afterAll(client.stop);

const post = (path, body, contentType) =>
  client.post(path, { body, headers: contentType ? { "content-type": contentType } : {} });
const payloadOf = async (pending) => (await (await pending).json()).payload;
const problemOf = async (pending) => {
  const response = await pending;
  return [response.status, (await response.json()).code];
};
function formOf(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}
const scan = (text) => new File([text], `${text}.txt`);

describe("bodies", () => {
  test.each([
    ['{"text":"é"}', "application/json; charset=UTF-8"],
    ['\ufeff{"text":"é"}', "application/json"],
    ['{"text":"é"}', "Application/Merge-Patch+JSON"],
    [Buffer.from('\ufeff{"text":"é"}', "utf16le"), "application/json"],
    [Buffer.from('{"text":"é"}', "latin1"), 'application/json; charset="iso-8859-1"'],
    ["text=%C3%A9", `${FORM}; charset=UTF-8`],
    [formOf(["text", "é"]), undefined],
  ])("%j as %s is read", async (body, contentType) => {
    expect(await payloadOf(post("/note", body, contentType))).toEqual({ text: "é" });
  });

  test.each([
    ['{"text":"a"}', "text/plain", 415, "E_UNSUPPORTED_MEDIA_TYPE"],
    ['{"text":"a"}', FORM, 415, "E_UNSUPPORTED_MEDIA_TYPE"],
    [Buffer.from('{"text":"a"}'), undefined, 415, "E_UNSUPPORTED_MEDIA_TYPE"],
    [Bun.gzipSync("{}"), "application/json", 415, "E_UNSUPPORTED_MEDIA_TYPE"],
    ["{}", "application/json; charset=klingon", 415, "E_UNSUPPORTED_MEDIA_TYPE"],
    ['{"text":', "application/json", 400, "E_MALFORMED_JSON"],
    [Buffer.from('{"text":"é"}', "latin1"), "application/json", 400, "E_MALFORMED_TEXT"],
    ["text=%E9", FORM, 400, "E_MALFORMED_FORM"],
    ["nonsense", "multipart/form-data; boundary=x", 400, "E_MALFORMED_FORM"],
    ["nonsense", "multipart/form-data", 400, "E_MALFORMED_FORM"],
    ["[]", "application/json", 422, "E_VALIDATION"],
  ])("%j as %s is refused", async (body, contentType, status, code) => {
    expect(await problemOf(post("/note", body, contentType))).toEqual([status, code]);
  });

  test("with no schema, input is passed on as it came", async () => {
    const answer = await (await post("/any?a=1&a=2&b=x+y&c", "n=007&n=8", FORM)).json();
    expect(answer).toEqual({
      params: {},
      queries: { a: ["1", "2"], b: "x y", c: "" },
      payload: { n: ["007", "8"] },
    });
    expect(await payloadOf(post("/any", "[1,2]", "text/plain"))).toBe("[1,2]");
    expect(await payloadOf(client.post("/any"))).toBeUndefined();
  });

  test("a webhook can have the exact bytes, in middleware and in the controller", async () => {
    expect(await (await post("/hook", '{ "a" : 1 }', "application/json")).json()).toEqual([
      '{ "a" : 1 }',
      { a: 1 },
    ]);
  });

  describe.each([
    ["a declared length", "Content-Length: 100\r\n\r\n{"],
    ["chunks", "Transfer-Encoding: chunked\r\n\r\n1\r\n{\r\n"],
  ])("a client that leaves halfway through %s", (_, rest) => {
    test.each(["the payload", "rawBody"])("is no server fault for %s", async (reader) => {
      const refused = Promise.withResolvers();
      const leave = async (context, next) => {
        const reading = reader === "rawBody" ? context.rawBody() : next();
        socket.destroy();
        return reading;
      };
      await using own = await serve([{ path: "/", method: "POST", middleware: [leave] }], {
        renderError: (problem) => refused.resolve(problem),
      });
      const socket = connect(Number(own.url.port), "127.0.0.1");
      socket.write(`POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n${rest}`);
      expect(await refused.promise).toMatchObject({ status: 400, code: "E_INCOMPLETE_BODY" });
    });
  });

  test("the guards answer before the body is read", async () => {
    expect(await problemOf(post("/private", "{".repeat(2 * MIB), "application/json"))).toEqual([
      401,
      "E_UNAUTHORIZED",
    ]);
  });

  test("issues say where, for every input at once, and never hold the value", async () => {
    const response = await client.post("/strict/SECRET", { json: { user: { password: "SECRET" } } });
    const text = await response.text();
    expect(text).not.toContain("SECRET");
    expect(JSON.parse(text).issues).toEqual([
      { in: "params", path: "id", code: "type", message: "must be a number" },
      { in: "queries", path: "page", code: "required", message: "is required" },
      {
        in: "payload",
        path: "user.password",
        code: "min_length",
        message: "must be at least 8 characters long",
      },
    ]);
  });

  test("a missing body names the missing fields", async () => {
    expect((await (await client.post("/strict/1?page=1")).json()).issues).toMatchObject([
      { path: "user", code: "required" },
    ]);
  });

  test.each([
    ["/merge", '{"__proto__":{"admin":true}}', "application/json"],
    ["/merge", '{"nested":{"\\u005f_proto__":{"admin":true}}}', "application/json"],
    ["/merge?__proto__=a&__proto__=b&__proto__[admin]=1", "__proto__=a&__proto__=b", FORM],
    ["/merge", formOf(["__proto__", scan("a")], ["a", "b"]), undefined],
  ])("__proto__ changes no prototype: %s %j", async (path, body, contentType) => {
    expect(await (await post(path, body, contentType)).json()).toEqual([null]);
    expect({}.admin).toBeUndefined();
  });
});

describe("uploads", () => {
  test("three files come in order, and one is a list of one", async () => {
    const three = formOf(["scans", scan("c")], ["scans", scan("a")], ["scans", scan("b")]);
    expect(await (await post("/scans", three)).json()).toEqual({ scans: ["c", "a", "b"] });
    expect(await (await post("/scans", formOf(["scans", scan("a")]))).json()).toEqual({ scans: ["a"] });
  });

  const nested = (paths) =>
    formOf(
      ["$json", '{"scans":[null],"meta":{"pages":[1]}}'],
      ["$paths", JSON.stringify(paths)],
      ["$file", scan("a")],
    );

  test("a file has the type that its client declared, whatever its name", async () => {
    await using own = await serve([
      {
        path: "/",
        method: "POST",
        payload: z.object({ scans: z.array(z.file().mime(["image/png", "text/plain"])) }),
        handle: ({ response, payload }) =>
          response.json(payload.scans.map(({ name, type, size }) => [name, type, size])),
      },
    ]);
    const part = (head) => `--b\r\nContent-Disposition: form-data; ${head}\r\n\r\nContent-Type: a/b\r\n`;
    const body = [
      part('name="note"'),
      part('name="scans"; filename="blob"\r\nContent-Type: image/png'),
      part('name="scans"; filename="a.png"\r\ncontent-type: Text/Plain'),
      part('name="scans"; filename="undeclared.png"'),
      "--b--\r\n",
    ].join("");
    const headers = { "content-type": "multipart/form-data; boundary=b" };
    for (const preamble of ["", "ignored\r\n"]) {
      expect(await (await own.post("/", { body: preamble + body, headers })).json()).toEqual([
        ["blob", "image/png", 17],
        ["a.png", "text/plain", 17],
        ["undeclared.png", "image/png", 17],
      ]);
    }
  });

  test("nested values travel beside files", async () => {
    expect(await (await post("/scans", nested([["scans", 0]]))).json()).toEqual({
      scans: ["a"],
      meta: { pages: [1] },
    });
  });

  test.each([
    [[["__proto__", "x"]]],
    [[["scans", 9]]],
    [[["scans", "length"]]],
    [[["meta"]]],
    [[]],
    [["scans"]],
    [{}],
  ])("the file paths %j are refused", async (paths) =>
    expect(await problemOf(post("/scans", nested(paths)))).toEqual([400, "E_MALFORMED_FORM"]),
  );
});

describe("limits", () => {
  const jsonOfSize = (size) => JSON.stringify("a".repeat(size - 2));
  const pairs = (count) => Array(count).fill("a=1").join("&");
  const nestedLists = (depth) => "[".repeat(depth) + "]".repeat(depth);

  test.each([
    ["JSON", (over) => post("/any", jsonOfSize(MIB + over), "application/json"), 413, "E_CONTENT_TOO_LARGE"],
    ["a form", (over) => post("/any", "a".repeat(MIB + over), FORM), 413, "E_CONTENT_TOO_LARGE"],
    [
      "a lower route limit",
      (over) => post("/small", jsonOfSize(10 + over), "application/json"),
      413,
      "E_CONTENT_TOO_LARGE",
    ],
    [
      "a higher route limit",
      (over) => post("/large", jsonOfSize(3 * MIB + over), "application/json"),
      413,
      "E_CONTENT_TOO_LARGE",
    ],
    [
      "files",
      (over) => post("/any", formOf(["f", new File([new Uint8Array((24 + over) * MIB)], "f")])),
      413,
      "E_CONTENT_TOO_LARGE",
    ],
    [
      "text in multipart",
      (over) => post("/any", formOf(["a", "a".repeat(MIB + over)])),
      413,
      "E_CONTENT_TOO_LARGE",
    ],
    ["nesting", (over) => post("/any", nestedLists(64 + over), "application/json"), 400, "E_TOO_DEEP"],
    ["query keys", (over) => client.get(`/any?${pairs(1000 + over)}`), 400, "E_TOO_MANY_KEYS"],
    ["form keys", (over) => post("/any", pairs(1000 + over), FORM), 400, "E_TOO_MANY_KEYS"],
    ["parts", (over) => post("/any", formOf(...Array(1000 + over).fill(["a", "1"]))), 400, "E_TOO_MANY_KEYS"],
  ])("%s: at the limit passes, past it is refused", async (_, send, status, code) => {
    expect((await send(0)).status).toBe(200);
    expect(await problemOf(send(1))).toEqual([status, code]);
  });

  test("brackets inside strings are not nesting", async () => {
    const text = `\\"${"[".repeat(200)}`;
    expect(await payloadOf(client.post("/note", { json: { text } }))).toEqual({ text });
  });

  test("a declared length past the limit is refused before any of it is sent", async () => {
    const headers = ["Host: localhost", "Content-Type: application/json", `Content-Length: ${100 * MIB}`];
    expect(await rawRequest(client.url, "POST /any HTTP/1.1", headers)).toContain("E_CONTENT_TOO_LARGE");
  });

  test.each(["application/json", "application/octet-stream", "multipart/form-data; boundary=x"])(
    "a chunked %s body of 1 GiB is cut off near the limit",
    async (contentType) => {
      let sent = 0;
      const body = new ReadableStream({
        pull: (controller) => (++sent > 1024 ? controller.close() : controller.enqueue(new Uint8Array(MIB))),
      });
      expect(await problemOf(post("/any", body, contentType))).toEqual([413, "E_CONTENT_TOO_LARGE"]);
      expect(sent).toBeLessThan(64);
    },
  );

  test("a chunked body within the limit arrives whole", async () => {
    const body = ReadableStream.from(['{"text":', '"ab"}'].map((text) => Buffer.from(text)));
    expect(await payloadOf(post("/note", body, "application/json"))).toEqual({ text: "ab" });
  });

  test("an app sets its own", async () => {
    await using strict = await serve([{ path: "/", method: "POST" }], {
      limits: { body: 20, depth: 2, keys: 1 },
    });
    expect(await problemOf(strict.post("/", { json: "a".repeat(20) }))).toEqual([413, "E_CONTENT_TOO_LARGE"]);
    expect(await problemOf(strict.post("/", { json: [[[]]] }))).toEqual([400, "E_TOO_DEEP"]);
    expect(await problemOf(strict.post("/?a&b"))).toEqual([400, "E_TOO_MANY_KEYS"]);
  });
});

describe("any input", () => {
  test("the query parser agrees with URLSearchParams", async () => {
    const text = fc.string({ unit: "binary", maxLength: 8 });
    const property = fc.asyncProperty(
      fc.array(fc.tuple(fc.oneof(text, fc.constantFrom("a", "constructor")), text)),
      async (entries) => {
        const { queries } = await (await client.get(`/any?${new URLSearchParams(entries)}`)).json();
        const groups = [...Map.groupBy(entries, ([key]) => key)];
        expect(queries).toEqual(
          Object.fromEntries(
            groups.map(([key, all]) => [key, all.length === 1 ? all[0][1] : all.map(([, value]) => value)]),
          ),
        );
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });

  test("no query or body gives a server error", async () => {
    const piece = fc.constantFrom(
      "a",
      "text",
      "count",
      "then",
      "=",
      "&",
      "%",
      "%ff",
      "+",
      "{",
      "}",
      "[",
      "]",
      '"',
      ":",
      ",",
      "\\",
      "1e999",
      "null",
      "$json",
      "--x",
      "\r\n",
      'Content-Disposition: form-data; name="text"',
    );
    const junk = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""));
    const contentType = fc.constantFrom(
      "application/json",
      FORM,
      "multipart/form-data; boundary=x",
      "text/plain",
      ";",
      "",
    );
    const property = fc.asyncProperty(
      fc.constantFrom("/any", "/note", "/strict/1"),
      junk,
      junk,
      contentType,
      async (path, query, body, mediaType) => {
        expect((await post(`${path}?${query}`, body, mediaType)).status).toBeLessThan(500);
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 500 });
  });
});
