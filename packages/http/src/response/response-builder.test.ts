import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { outsideFolder } from "../../../../scripts/testing/scratch.js";
import { serve } from "../../../../scripts/testing/serve.js";

async function answerOf(handle, options = {}, request = {}) {
  await using client = await serve([{ path: "/", handle }], options);
  const response = await client.get("/", request);
  return { status: response.status, headers: response.headers, text: await response.text() };
}

test.each([
  ["json", ({ response }) => response.json({ a: 1 }, 201), 201, "application/json; charset=utf-8", '{"a":1}'],
  ["text", ({ response }) => response.text("<b>"), 200, "text/plain; charset=utf-8", "<b>"],
  ["html", ({ response }) => response.html("<b>", 404), 404, "text/html; charset=utf-8", "<b>"],
  ["noContent", ({ response }) => response.noContent(), 204, null, ""],
  ["a Blob", ({ response }) => response.file(new Blob(["a"], { type: "image/png" })), 200, "image/png", "a"],
  ["a native Response", () => new Response("a", { status: 202 }), 202, "text/plain; charset=utf-8", "a"],
  ["native bytes", () => new Response(new Blob(["a"], { type: "image/png" })), 200, "image/png", "a"],
])("%s", async (_, handle, status, contentType, text) => {
  const answer = await answerOf(handle);
  expect([answer.status, answer.headers.get("content-type"), answer.text]).toEqual([
    status,
    contentType,
    text,
  ]);
  expect(answer.headers.get("x-content-type-options")).toBe("nosniff");
});

test.each([[undefined], [null], [() => 1], [Symbol("a")], [{ toJSON() {} }]])(
  "json of %p is null",
  async (data) => {
    const { status, headers, text } = await answerOf(({ response }) => response.json(data));
    expect([status, headers.get("content-type"), text]).toEqual([
      200,
      "application/json; charset=utf-8",
      "null",
    ]);
    expect(headers.get("x-content-type-options")).toBe("nosniff");
  },
);

test("exception and notFound give problems", async () => {
  const conflict = await answerOf(({ response }) =>
    response.exception("Taken", { status: 409, code: "E_TAKEN", data: { a: 1 } }),
  );
  expect(JSON.parse(conflict.text)).toEqual({
    title: "Conflict",
    status: 409,
    code: "E_TAKEN",
    detail: "Taken",
    data: { a: 1 },
  });
  expect(JSON.parse((await answerOf(({ response }) => response.exception("Broken"))).text)).toMatchObject({
    status: 500,
    detail: "Broken",
  });
  expect(
    JSON.parse((await answerOf(({ response }) => response.notFound("No such user"))).text),
  ).toMatchObject({ status: 404, detail: "No such user" });
});

test("each call gives its own value", async () => {
  const { status, text } = await answerOf(({ response }) => {
    const first = response.json("first", 201);
    response.json("second", 202);
    response.notFound();
    return first;
  });
  expect([status, text]).toEqual([201, '"first"']);
});

test("returning bare data is a 500", async () => {
  expect((await answerOf(() => ({ passwordHash: "x" }))).status).toBe(500);
});

describe("headers and cookies", () => {
  test.each([
    ["json", ({ response }) => response.json(1)],
    ["a redirect", ({ response }) => response.redirect("/next", 303)],
    ["a native Response", () => Response.redirect("http://localhost/next")],
    ["an error", () => Promise.reject(new Error("Broken"))],
  ])("reach %s", async (_, send) => {
    const { headers } = await answerOf((context) => {
      context.response
        .header("x-one", "1")
        .cookie("a", "x y;")
        .cookie("b", "2", { httpOnly: false, maxAge: 5 });
      return send(context);
    });
    expect(headers.get("x-one")).toBe("1");
    expect(headers.getSetCookie()).toEqual([
      "a=x%20y%3B; Path=/; HttpOnly; SameSite=Lax",
      "b=2; Path=/; Max-Age=5; SameSite=Lax",
    ]);
  });

  test("never stick to a Response that the app shares between requests", async () => {
    const shared = new Response(null, { status: 204 });
    const handle = ({ response, params }) => {
      response.cookie("session", params.user);
      return shared;
    };
    await using client = await serve([{ path: "/:user", handle }]);
    await client.get("/first");
    expect((await client.get("/second")).headers.getSetCookie()).toEqual([
      "session=second; Path=/; HttpOnly; SameSite=Lax",
    ]);
  });

  test("a line break never makes a second header", async () => {
    const attack = "a\r\nx-evil: 1";
    const header = await answerOf(({ response }) => response.header("x-name", attack).json(1));
    const cookie = await answerOf(({ response }) => response.cookie("name", attack).json(1));
    const cookiePath = await answerOf(({ response }) =>
      response.cookie("name", "a", { path: attack }).json(1),
    );
    const redirect = await answerOf(({ response }) => response.redirect(`/é%20\\${attack}`));
    const download = await answerOf(({ response }) =>
      response.file(new Blob(["a"]), { download: `é"${attack}` }),
    );
    const all = [header, cookie, cookiePath, redirect, download];
    expect(all.map(({ status }) => status)).toEqual([500, 200, 500, 302, 200]);
    expect(all.filter(({ headers }) => headers.has("x-evil"))).toEqual([]);
    expect(redirect.headers.get("location")).toBe("/%C3%A9%20%5Ca%0D%0Ax-evil:%201");
    expect(download.headers.get("content-disposition")).toBe(
      `attachment; filename="__a__x-evil: 1"; filename*=UTF-8''%C3%A9%22a%0D%0Ax-evil%3A%201`,
    );
  });

  test("a cookie is Secure behind an HTTPS proxy, and can be cleared", async () => {
    const request = { headers: { "x-forwarded-proto": "https" } };
    const { headers } = await answerOf(
      ({ response }) => response.clearCookie("a").noContent(),
      { trustProxy: ["127.0.0.1"] },
      request,
    );
    expect(headers.get("set-cookie")).toMatch(/^a=; Path=\/;.* Max-Age=0; Secure; HttpOnly/);
  });

  test("a signed cookie is read back, unless changed or renamed; an old secret still verifies", async () => {
    const [old, current] = ["o".repeat(32), "c".repeat(32)];
    const set = await answerOf(
      ({ response }) => response.cookie("user", "7.5", { signed: true }).noContent(),
      { secret: old },
    );
    const value = /^user=([^;]+)/.exec(set.headers.get("set-cookie"))[1];
    const read = async (cookie, secret) =>
      (
        await answerOf(
          ({ response, cookies }) => response.json([cookies.getSigned("user"), cookies.getSigned("admin")]),
          { secret },
          { headers: { cookie } },
        )
      ).text;
    expect(await read(`user=${value}; admin=${value}`, [current, old])).toBe('["7.5",null]');
    expect(await read(`user=8${value.slice(1)}; admin=7`, old)).toBe("[null,null]");
    expect(await read(`user=${value}`, current)).toBe("[null,null]");
    expect(
      (
        await answerOf(({ response }) => response.cookie("a", "b", { signed: true }).noContent(), {
          secret: [],
        })
      ).status,
    ).toBe(500);
  });
});

test("file stays inside its root, and a missing one is a 404", async () => {
  const folder = await outsideFolder({ "public/a.txt": "inside", "secret.txt": "outside" });
  const handle = ({ response, params }) => response.file(params.name, { root: join(folder, "public") });
  await using client = await serve([{ path: "/:name", handle }]);
  expect(await (await client.get("/a.txt")).text()).toBe("inside");
  for (const name of [
    "b.txt",
    "..%2Fsecret.txt",
    "a.txt%00",
    encodeURIComponent(join(folder, "secret.txt")),
  ]) {
    expect((await client.get(`/${name}`)).status, name).toBe(404);
  }
});

test("file takes a Bun.file, and a missing one is a 404", async () => {
  const folder = await outsideFolder({ "empty.txt": "" });
  const statusOf = async (file) => (await answerOf(({ response }) => response.file(file))).status;
  expect(await statusOf(Bun.file(join(folder, "empty.txt")))).toBe(200);
  expect(await statusOf(new File([], "upload.txt"))).toBe(200);
  expect(await statusOf(Bun.file(join(folder, "none.txt")))).toBe(404);
});

test("file offers ranges once, in a whole answer and in a partial one", async () => {
  const path = join(await outsideFolder({ "a.txt": "abcd" }), "a.txt");
  for (const [headers, text] of [
    [{}, "abcd"],
    [{ range: "bytes=1-2" }, "bc"],
  ]) {
    const answer = await answerOf(({ response }) => response.file(path), {}, { headers });
    expect([answer.text, answer.headers.get("accept-ranges")]).toEqual([text, "bytes"]);
  }
});

test.each(["json", "text", "html"])("%s and header can be destructured", async (name) => {
  const { status, headers } = await answerOf(
    ({ response: { header, [name]: send } }) => header("x-a", "1") && send("a"),
  );
  expect([status, headers.get("x-a")]).toEqual([200, "1"]);
});
