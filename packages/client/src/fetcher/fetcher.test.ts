import { afterAll, describe, expect, test } from "bun:test";
import { refusals } from "@bannock/http/internal";
import { ApiError, Fetcher, streamCall, unwrap } from "bannock/client";
import { Exception } from "bannock/exception";
import { eventually, freePort, run } from "../../../../scripts/testing/run.js";
import { projectFolder } from "../../../../scripts/testing/scratch.js";
import { serve } from "../../../../scripts/testing/serve.js";
import { typecheck } from "../../../../scripts/testing/typecheck.js";

const methods = ["GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
let streamsEnded = 0;
const server = await serve([
  ...methods.map((method) => ({
    method,
    path: "/base/echo/:id",
    handle: ({ response, params, queries, payload, header }) =>
      response.json({ method, params, queries, payload, headers: Object.fromEntries(header) }),
  })),
  {
    path: "/taken",
    handle: ({ response }) => response.exception("Taken", { status: 409, code: "E_TAKEN", data: { a: 1 } }),
  },
  {
    path: "/never",
    handle: ({ request }) =>
      new Promise((resolve) => request.signal.addEventListener("abort", () => resolve(new Response()))),
  },
  {
    path: "/endless",
    handle: ({ response }) =>
      response.sse(async ({ send, signal }) => {
        signal.addEventListener("abort", () => streamsEnded++);
        while (!signal.aborted) {
          await send({ data: { tick: true } });
          await Bun.sleep(5);
        }
      }),
  },
]);
afterAll(server.stop);
const api = new Fetcher(server.url);

const answering = (body, status, type) =>
  new Fetcher({ fetch: () => new Response(body, { status, headers: type && { "content-type": type } }) });

async function urlSent(base, path, options) {
  return (await new Fetcher(base, { fetch: (url) => Response.json(url) }).get(path, options)).data;
}

describe("requests", () => {
  const based = new Fetcher(new URL("/base/", server.url));
  const options = { params: { id: "a b" }, queries: { tag: ["x", "y"], skipped: undefined } };

  test.each(methods)("%s", async (method) => {
    const name = method.toLowerCase();
    const payload = method === "GET" ? undefined : { n: 1 };
    const { data } = await (name.startsWith("p")
      ? based[name]("/echo/:id", payload, options)
      : based[name]("echo/:id", { ...options, payload }));
    expect(data).toMatchObject({ method, params: { id: "a b" }, queries: { tag: ["x", "y"] } });
    expect(data.payload).toEqual(payload);
  });

  test.each(["text/html", "image/png", "text/event-stream"])("HEAD of %s has no data", async (type) => {
    await using own = await serve([
      { path: "/", handle: () => new Response("a", { headers: { "content-type": type } }) },
    ]);
    expect(await new Fetcher(own.url).head("/")).toMatchObject({ success: true, data: null });
  });

  test("HEAD has headers and no data", async () => {
    const { success, data, headers } = await based.head("/echo/1");
    expect([success, data, headers.get("content-type")]).toEqual([
      true,
      null,
      expect.stringContaining("json"),
    ]);
  });

  test.each([
    [undefined, "/a", undefined, "/a"],
    ["/api", "/a", undefined, "/api/a"],
    ["/", "//other.test/a", undefined, "/other.test/a"],
    [
      "https://a.test/v1/",
      "a?b=1",
      { queries: { c: new Date(0) } },
      "https://a.test/v1/a?b=1&c=1970-01-01T00%3A00%3A00.000Z",
    ],
    [
      "",
      "/a",
      { queries: { b: null, c: [], d: 1n } },
      `/a?d=1&${new URLSearchParams({ $json: '{"b":null,"c":[]}' })}`,
    ],
    ["", "/a/*", { params: { "*": "b c/d/" } }, "/a/b%20c/d/"],
  ])("the base %p and the path %p", async (base, path, given, url) => {
    expect(await urlSent(base, path, given)).toBe(url);
  });

  test.each([
    ...[undefined, null, "", ".", "..", "\ud800"].map((id) => ["/a/:id", { id }]),
    ...["../b", "b/../c", "b/.", "/b", "b//c"].map((rest) => ["/a/*", { "*": rest }]),
  ])("%s with %j is refused, and nothing is sent", async (path, params) => {
    const { error } = await new Fetcher({ fetch: () => expect.unreachable() }).get(path, { params });
    expect(error).toMatchObject({
      status: 400,
      code: "E_ROUTE_PARAMETER",
      body: null,
      detail: expect.stringContaining(Object.keys(params)[0]),
    });
  });

  test("headers are asked for at each call, and a call's own win", async () => {
    let calls = 0;
    const headers = async () => ({
      "x-call": `${++calls}`,
      "x-a": "shared",
      "x-b": "shared",
      "x-none": undefined,
    });
    const fetcher = new Fetcher({ baseURL: server.url, headers });
    await fetcher.get("/base/echo/1", { headers: new Headers({ a: "b" }) });
    const { data } = await fetcher.get("/base/echo/1", { headers: { "X-A": "own", "x-b": null } });
    const own = Object.entries(data.headers).filter(([name]) => name.startsWith("x-"));
    expect(Object.fromEntries(own)).toEqual({ "x-call": "2", "x-a": "own" });
  });

  test("credentials reach fetch", async () => {
    const fetcher = new Fetcher({
      credentials: "include",
      fetch: (_, init) => Response.json(init.credentials),
    });
    expect((await fetcher.get("/")).data).toBe("include");
    expect((await fetcher.get("/", { credentials: "omit" })).data).toBe("omit");
  });

  test("a form goes as it is, under its own type", async () => {
    const fetcher = new Fetcher(server.url, { headers: { "content-type": "application/json" } });
    const form = new FormData();
    form.set("a", "1");
    for (const payload of [form, new URLSearchParams({ a: "1" })]) {
      expect((await fetcher.post("/base/echo/1", payload)).data.payload).toEqual({ a: "1" });
    }
  });
});

describe("results", () => {
  test("a problem keeps its fields", async () => {
    expect(await api.get("/taken")).toMatchObject({
      success: false,
      status: 409,
      error: { title: "Conflict", status: 409, code: "E_TAKEN", detail: "Taken", data: { a: 1 } },
    });
  });

  test.each([
    ["a proxy's page", "<h1>Bad</h1>", 502, "text/html", "E_HTTP_502", "<h1>Bad</h1>"],
    [
      "an app's format",
      '{"errors":{"a":["b"]},"status":"no"}',
      422,
      "application/json",
      "E_HTTP_422",
      { errors: { a: ["b"] }, status: "no" },
    ],
    ["a format with a code", '{"code":"NOPE"}', 400, "application/json", "NOPE", { code: "NOPE" }],
    ["an empty error", null, 500, undefined, "E_HTTP_500", null],
    ["a success cut short", '{"a":', 200, "application/json", "E_INVALID_RESPONSE", '{"a":'],
  ])("%s is a failure with its status and body", async (_, text, status, type, code, body) => {
    const result = await answering(text, status, type).get("/");
    expect(result).toMatchObject({
      success: false,
      status,
      error: { status, code, body, detail: expect.any(String) },
    });
  });

  test("a body is read by its type, or as the call asks", async () => {
    const read = async (text, type, options) => (await answering(text, 200, type).get("/", options)).data;
    expect(await read('{"at":"2024-01-01T00:00:00Z"}', "application/ld+json; charset=utf-8")).toEqual({
      at: "2024-01-01T00:00:00Z",
    });
    expect(await read("false", "application/json")).toBe(false);
    expect(await read("12", "text/plain")).toBe("12");
    expect(await read("", "text/plain")).toBe("");
    expect(await read("PNG", "image/png")).toBeInstanceOf(Blob);
    expect(await read("{}", "application/json", { as: "blob" })).toBeInstanceOf(Blob);
    expect((await answering(null, 204).delete("/")).data).toBeNull();
  });

  test("a network failure, an abort and a time-out reject", async () => {
    await expect(new Fetcher(`http://127.0.0.1:${freePort()}`).get("/")).rejects.toThrow();
    for (const timeout of [0, 60_000]) {
      const controller = new AbortController();
      const call = api.get("/never", { signal: controller.signal, timeout });
      controller.abort();
      await expect(call).rejects.toMatchObject({ name: "AbortError" });
    }
    await expect(new Fetcher(server.url, { timeout: 20 }).get("/never")).rejects.toMatchObject({
      name: "TimeoutError",
    });
  });

  test("unwrap gives the data, or throws an ApiError", async () => {
    expect((await unwrap(api.get("/base/echo/1"))).params).toEqual({ id: "1" });
    const failure = (call) => unwrap(call).catch((error) => error);
    const taken = await failure(api.get("/taken"));
    expect(taken).toBeInstanceOf(ApiError);
    expect(taken).toMatchObject({
      status: 409,
      code: "E_TAKEN",
      message: "Taken",
      data: { a: 1 },
      body: { code: "E_TAKEN" },
    });
    expect(await failure(new Fetcher(`http://127.0.0.1:${freePort()}`).get("/"))).toMatchObject({
      status: 0,
      code: "E_NETWORK",
    });
    expect(await failure(api.get("/never", { timeout: 20 }))).toMatchObject({ status: 0, code: "E_TIMEOUT" });
    expect((await failure(api.get("/never", { signal: AbortSignal.abort() }))).name).toBe("AbortError");
  });

  test("an ApiError that escapes a controller is that server's own fault", async () => {
    await using outer = await serve([
      { path: "/taken", handle: () => unwrap(api.get("/taken")) },
      { path: "/down", handle: () => unwrap(new Fetcher(`http://127.0.0.1:${freePort()}`).get("/")) },
    ]);
    for (const path of ["/taken", "/down"]) {
      const response = await outer.get(path);
      expect(response.status).toBe(500);
      expect(await response.text()).not.toMatch(/Taken|127\.0/);
    }
  });

  test("the type of error.code has every code that the kit answers with", async () => {
    const bare = Array.from({ length: 200 }, (_, index) => new Exception("", { status: 400 + index }).code);
    const overHttp = Object.keys(refusals).filter((code) => !/FRAME|MESSAGES|CREDENTIAL|SOCKET/.test(code));
    const codes = JSON.stringify([...new Set([...overHttp, ...bare])]);
    const source = `import type { ResponseErrorType } from "bannock/client";
      export const codes: ResponseErrorType<never>["code"][] = ${codes};`;
    expect(await typecheck({ "codes.ts": source })).toEqual({});
  });
});

describe("event streams", () => {
  const text =
    ': hi\r\n\r\nevent: a\r\nid: 1\r\ndata: {"é":\r\ndata:1}\r\n\r\ndata: 😀 x\n\ndata\r\rdata: cut short';

  test.each([1, 2, 3, 1000])("are read in chunks of %d bytes", async (size) => {
    const bytes = new TextEncoder().encode(text);
    const body = new ReadableStream({
      start(controller) {
        for (let at = 0; at < bytes.length; at += size) controller.enqueue(bytes.slice(at, at + size));
        controller.close();
      },
    });
    const { data } = await answering(body, 200, "text/event-stream").get("/");
    expect(await Array.fromAsync(data)).toEqual([
      { event: "a", id: "1", data: { é: 1 }, text: '{"é":\n1}' },
      { event: "message", id: "1", data: "😀 x", text: "😀 x" },
      { event: "message", id: "1", data: "", text: "" },
    ]);
  });

  test("outlive the time-out, and leaving the loop ends them on the server", async () => {
    const before = streamsEnded;
    const late = new Fetcher({
      timeout: 1,
      fetch: async (_, { signal }) => {
        // Opened before the call, so that a slow machine cannot time the opening out.
        signal.addEventListener("abort", () => opened.abort());
        return response;
      },
    });
    const opened = new AbortController();
    const response = await fetch(new URL("/endless", server.url), { signal: opened.signal });
    let seen = 0;
    for await (const _ of (await late.get("/")).data) if (++seen === 5) break;
    expect([seen, opened.signal.aborted]).toEqual([5, false]);
    await eventually(() => streamsEnded > before);
  });

  test("an abort ends the loop with its error", async () => {
    const controller = new AbortController();
    const { data } = await api.get("/endless", { signal: controller.signal });
    const loop = async () => {
      for await (const _ of data) controller.abort();
    };
    await expect(loop()).rejects.toMatchObject({ name: "AbortError" });
  });

  test("a link that breaks midway is an ApiError", async () => {
    const body = new ReadableStream({ pull: (controller) => controller.error(new TypeError("Reset")) });
    const call = streamCall(answering(body, 200, "text/event-stream").get("/"));
    await expect(Array.fromAsync(call)).rejects.toMatchObject({ name: "ApiError", code: "E_NETWORK" });
  });

  test("an answer that is no stream is an error, and 204 is the end", async () => {
    const events = (fetcher) => Array.fromAsync(streamCall(fetcher.get("/")));
    await expect(events(answering("<p>", 200, "text/html"))).rejects.toMatchObject({
      code: "E_INVALID_RESPONSE",
    });
    expect(await events(answering(null, 204))).toEqual([]);
  });
});

test("a bundled Fetcher runs on Node", async () => {
  const cwd = await projectFolder({
    "entry.js": 'export { Fetcher } from "bannock/client";',
    "main.js": `import { Fetcher } from "./out.js";
      console.log((await new Fetcher("${server.url}").post("/base/echo/1", { n: 1 })).data.payload.n);`,
  });
  await run([process.execPath, "build", "entry.js", "--target=browser", "--minify", "--outfile=out.js"], {
    cwd,
  });
  expect((await run(["node", "main.js"], { cwd, env: { NO_COLOR: "1" } })).output).toBe("1\n");
});
