import { describe, expect, test } from "bun:test";
import { Exception } from "bannock/exception";
import { Permission } from "bannock/permission";
import { createTranslator } from "bannock/translation";
import { type } from "bannock/validation";
import fc from "fast-check";
import { eventually } from "../../../scripts/testing/run.js";
import { serveSockets } from "./fixtures/app.js";
import { Peer } from "./fixtures/peer.js";

const echo = { path: "/echo", index: ({ payload, response }) => response.json(payload) };

describe("frames", () => {
  test("a reply carries the id, and JSON without a payload key is the payload", async () => {
    await using node = await serveSockets(echo);
    const peer = await Peer.open(node.at("/echo"));
    const sent = [
      { id: 0, payload: "[1,2]" },
      { id: "a", payload: "007" },
      { id: 5, text: "x" },
      [1],
      "007",
      null,
    ];
    for (const frame of sent) peer.send(frame);
    await peer.settle();
    expect(peer.frames).toEqual([
      { type: "reply", id: 0, data: "[1,2]" },
      { type: "reply", id: "a", data: "007" },
      ...sent.slice(2).map((data) => ({ type: "reply", data })),
    ]);
  });

  test("text that is not JSON, bytes, a bad id and deep nesting each get an error frame", async () => {
    await using node = await serveSockets(echo);
    const peer = await Peer.open(node.at("/echo"));
    const deep = `{"id":7,"payload":${"[".repeat(99)}${"]".repeat(99)}}`;
    for (const frame of ["{", "", Buffer.from("1"), '{"id":{},"payload":1}', deep]) peer.socket.send(frame);
    expect((await peer.ask("next")).data).toBe("next");
    expect(peer.of("error").map(({ id, error }) => [id, error.status, error.code])).toEqual([
      ...Array(4).fill([undefined, 400, "E_MALFORMED_FRAME"]),
      [7, 400, "E_TOO_DEEP"],
    ]);
  });

  test("any frame gets exactly one answer, and never a server error", async () => {
    const translator = createTranslator({ defaultLocale: "en", sources: { en: {}, fr: {} } });
    const payload = type({ text: "string", "tags?": "number[]" });
    await using node = await serveSockets([echo, { ...echo, path: "/typed", payload }], { translator });
    const value = fc.oneof(
      fc.jsonValue(),
      fc.string({ unit: "binary" }),
      fc.constant({ text: "a", tags: [1] }),
    );
    const envelope = fc
      .record({ id: value, payload: value, lang: value }, { requiredKeys: [] })
      .map(JSON.stringify);
    const frame = fc.oneof(
      envelope,
      fc.tuple(envelope, fc.nat(40)).map(([text, cut]) => text.slice(0, cut).toWellFormed()),
      fc.string({ unit: "binary" }),
      fc.uint8Array(),
      fc.nat(200).map((depth) => `${'{"payload":'.repeat(depth)}1${"}".repeat(depth)}`),
      fc.constantFrom(
        '{"__proto__":{"payload":1}}',
        '{"payload":{"__proto__":{"isAdmin":1}}}',
        '{"id":1e999,"payload":1}',
        '{"payload":1,"lang":"\\ud800"}',
      ),
    );
    for (const path of ["/echo", "/typed"]) {
      const peer = await Peer.open(node.at(path));
      const answersOnce = async (sent) => {
        peer.frames = [];
        peer.socket.send(sent);
        await peer.settle();
        expect(peer.frames).toHaveLength(1);
        expect([undefined, 400, 422]).toContain(peer.frames[0].error?.status);
      };
      await fc.assert(fc.asyncProperty(frame, answersOnce), { seed: 6, numRuns: 400 });
    }
    expect(node.logs).toEqual([]);
    expect({}.isAdmin).toBeUndefined();
  });
});

describe("handlers", () => {
  test("open, messages and close run one at a time, each with its own context, and nothing early is lost", async () => {
    const steps = [];
    const contexts = new Set();
    const step = (name) => async (context) => {
      contexts.add(context);
      steps.push(`${name ?? context.payload} starts`);
      await Bun.sleep(context.payload === 2 ? 1 : 20);
      steps.push(`${name ?? context.payload} ends`);
    };
    await using node = await serveSockets({
      path: "/",
      open: step("open"),
      index: step(),
      close: step("close"),
    });
    const peer = await Peer.open(node.at("/"));
    peer.send(1);
    peer.send(2);
    await peer.close();
    await eventually(() => steps.length === 8);
    expect(steps).toEqual(["open", 1, 2, "close"].flatMap((name) => [`${name} starts`, `${name} ends`]));
    expect(contexts.size).toBe(4);
  });

  test("what open returns is an event, and an index that returns nothing answers only a request", async () => {
    await using node = await serveSockets({ path: "/", open: ({ response }) => response.json("hello") });
    const peer = await Peer.open(node.at("/"));
    peer.send("no id");
    await peer.ask("with id");
    expect(peer.frames).toEqual([
      { type: "event", data: "hello" },
      { type: "reply", id: "ask1", data: null },
    ]);
  });

  test("each way to fail costs one error frame", async () => {
    const fail = () => {
      throw new Error("password");
    };
    const ways = {
      throws: fail,
      rejects: async () => fail(),
      exception: () => Promise.reject(new Exception("Taken", { status: 409, code: "E_TAKEN" })),
      notFound: ({ response }) => response.notFound(),
      status: ({ response }) => response.json({ why: "late" }, 410),
      bareData: () => ({ a: 1 }),
      redirect: ({ response }) => response.redirect("/"),
      unwritable: ({ response }) => response.exception("No", { status: 400, data: { n: 1n } }),
      closeCode: ({ channel }) => channel.close(1006),
      members: ({ channel }) => channel.members(),
      native: () => Response.json("native"),
    };
    await using node = await serveSockets({
      path: "/",
      open: fail,
      close: fail,
      index: (context) => ways[context.payload](context),
    });
    const peer = await Peer.open(node.at("/"));
    const answers = {};
    for (const way of Object.keys(ways)) {
      const { error, data } = await peer.ask(way);
      answers[way] = error ? `${error.status} ${error.code}` : data;
    }
    expect(answers).toEqual({
      throws: "500 E_INTERNAL_SERVER_ERROR",
      rejects: "500 E_INTERNAL_SERVER_ERROR",
      exception: "409 E_TAKEN",
      notFound: "404 E_NOT_FOUND",
      status: "410 E_GONE",
      bareData: "500 E_INVALID_RESPONSE",
      redirect: "500 E_INVALID_RESPONSE",
      unwritable: "500 E_INTERNAL_SERVER_ERROR",
      closeCode: "500 E_CLOSE_CODE",
      members: "500 E_NO_PRESENCE",
      native: "native",
    });
    expect(JSON.stringify(peer.frames)).not.toContain("password");
    expect(node.logs[0]).toMatchObject({
      requestId: peer.frames[0].error.requestId,
      err: { message: "password" },
    });
    const logged = node.logs.length;
    await peer.close();
    await eventually(() => node.logs.length > logged);
  });

  test("a payload is validated, and its errors are in the frame's language, else the connection's", async () => {
    const translator = createTranslator({ defaultLocale: "en", sources: { en: {}, fr: {}, de: {} } });
    const index = ({ payload, lang, response }) => response.json({ payload, lang: lang.code });
    await using node = await serveSockets(
      { path: "/", payload: type({ n: "number = 1" }), index },
      { translator },
    );
    const peer = await Peer.open(node.at("/"), { headers: { "accept-language": "de" } });
    expect((await peer.ask({ extra: 1 }, { lang: "fr" })).data).toEqual({ payload: { n: 1 }, lang: "fr" });
    expect((await peer.ask({})).data.lang).toBe("de");
    const errors = [];
    for (const lang of ["en", "fr", undefined]) errors.push((await peer.ask({ n: "1" }, { lang })).error);
    expect(errors[0]).toMatchObject({
      status: 422,
      code: "E_VALIDATION",
      issues: [{ in: "payload", path: "n" }],
    });
    expect(new Set(errors.map(({ issues }) => issues[0].message)).size).toBe(3);
  });

  test("response strips replies, and event strips what is published, sent or returned by open", async () => {
    const row = { sent: true, text: "hi", password: "secret" };
    await using node = await serveSockets({
      path: "/:id",
      response: type({ sent: "boolean" }),
      event: type({ text: "string" }),
      open: ({ channel, response }) => channel.subscribe().then(() => response.json(row)),
      async index({ channel, response, payload }) {
        await channel.send(response.json(row));
        await channel.publish(response.json(payload === "bad" ? {} : row));
        return response.json(row);
      },
    });
    const peer = await Peer.open(node.at("/1"));
    expect((await peer.ask("good")).data).toEqual({ sent: true });
    await node.publish(1, row);
    await expect(node.publish(1, {})).rejects.toMatchObject({ code: "E_RESPONSE_SCHEMA" });
    expect((await peer.ask("bad")).error.code).toBe("E_RESPONSE_SCHEMA");
    expect(peer.events).toEqual(Array(5).fill({ text: "hi" }));
  });

  test("the permission is checked at the upgrade and again for each message", async () => {
    let isAllowed = true;
    class Gate extends Permission {
      check = ({ payload }) => isAllowed && payload !== "forbidden";
    }
    await using node = await serveSockets({ ...echo, permission: Gate });
    const peer = await Peer.open(node.at("/echo"), { user: "ada" });
    expect((await peer.ask("forbidden")).error.status).toBe(403);
    expect((await peer.ask("fine")).data).toBe("fine");
    isAllowed = false;
    expect((await peer.ask("fine")).error.status).toBe(403);
    expect((await new Peer(node.at("/echo"), { user: "ada" }).ending()).code).toBe(4403);
  });

  test("a message's context still knows the upgrade request", async () => {
    await using node = await serveSockets({
      path: "/:id",
      params: { id: type("number") },
      queries: type({ page: "number" }),
      index: ({ response, params, queries, ip, host, path, user, header, cookies, request, route }) =>
        response.json([
          params,
          queries,
          ip,
          host,
          path,
          user.id,
          header.get("x-a"),
          cookies.get("c"),
          request.headers.get("x-a"),
          route.name,
        ]),
    });
    const peer = await Peer.open(node.at("/7?page=2"), {
      user: "ada",
      headers: { "x-a": "b", cookie: "c=d" },
    });
    expect((await peer.ask(null)).data).toEqual([
      { id: 7 },
      { page: 2 },
      "127.0.0.1",
      "127.0.0.1",
      "/7",
      "ada",
      "b",
      "d",
      "b",
      "api.test.socket0",
    ]);
  });

  test("a controller that closes the connection in open handles none of its messages", async () => {
    const seen = [];
    const sent = Promise.withResolvers();
    await using node = await serveSockets({
      path: "/",
      open: ({ channel }) => sent.promise.then(() => channel.close(4000, "Not a member")),
      index: () => void seen.push("index"),
      close: () => seen.push("close"),
    });
    const peer = await Peer.open(node.at("/"));
    peer.send("early");
    peer.socket.addEventListener("pong", sent.resolve);
    peer.socket.ping();
    expect(await peer.ending()).toEqual({ code: 4000, reason: "Not a member" });
    expect(await eventually(() => seen.length && seen)).toEqual(["close"]);
  });

  test("invalidates clears a cached route after each message", async () => {
    let runs = 0;
    await using node = await serveSockets([
      { ...echo, invalidates: ["api.test.socket1"] },
      { method: "GET", path: "/runs", cache: true, index: ({ response }) => response.json(++runs) },
    ]);
    const read = async () => (await fetch(node.at("/runs"))).json();
    expect(await read()).toBe(1);
    const peer = await Peer.open(node.at("/echo"));
    expect(await read()).toBe(1);
    await peer.ask("write");
    expect(await read()).toBe(2);
  });
});
