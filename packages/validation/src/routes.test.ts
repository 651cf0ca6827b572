import { afterAll, describe, expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { Router } from "bannock/routing";
import { type } from "bannock/validation";
import fc from "fast-check";
import { z } from "zod";

class Echo {
  async index({ params, queries, payload, response }) {
    const scans = payload?.scans && (await Promise.all(payload.scans.map((scan) => scan.text())));
    return response.json({
      id: params.id,
      queries,
      payload: scans ? { ...payload, scans } : payload,
      hash: "x",
    });
  }
}

const libraries = {
  arktype: {
    params: { id: type("number.integer") },
    queries: type({ page: "number = 1", tags: "string[]", "parent?": "string | null", "at?": "Date" }),
    payload: type({
      "n?": "number.integer",
      "point?": { x: "number" },
      "scans?": "File[]",
      on: "boolean = false",
    }),
    response: type({ id: "number", queries: "object", payload: "object" }),
  },
  zod: {
    params: { id: z.int() },
    queries: z.object({
      page: z.number().default(1),
      tags: z.array(z.string()),
      parent: z.string().nullish(),
      at: z.date().optional(),
    }),
    payload: z.object({
      n: z
        .int()
        .refine(async (n) => n !== 13)
        .optional(),
      point: z.object({ x: z.number() }).optional(),
      scans: z.array(z.file()).optional(),
      on: z.boolean().default(false),
    }),
    response: z.object({ id: z.number(), queries: z.unknown(), payload: z.unknown() }),
  },
};

const router = new Router();
for (const [name, schemas] of Object.entries(libraries)) {
  router.addRoute({
    name: `api.${name}.echo`,
    method: "POST",
    path: `/${name}/:id`,
    controller: Echo,
    ...schemas,
  });
}
const app = createApp({ router });
const server = await app.listen({ port: 0, hostname: "127.0.0.1" });
afterAll(() => app.stop());

function formOf(entries) {
  const form = new FormData();
  for (const [key, value] of entries) form.append(key, value);
  return form;
}

describe.each(Object.keys(libraries))("a route with %s schemas", (name) => {
  async function post(rest, body) {
    const headers = typeof body === "string" ? { "content-type": "application/json" } : {};
    const response = await fetch(new URL(`/${name}/${rest}`, server.url), { method: "POST", headers, body });
    return { status: response.status, body: await response.json() };
  }
  const scan = (text) => new File([text], `${text}.txt`);

  test("converts, fills and strips in both directions", async () => {
    const { body } = await post('7?tags=1&x=1&$json={"parent":null}', '{"point":{"x":1,"y":2},"admin":true}');
    expect(body).toEqual({
      id: 7,
      queries: { page: 1, tags: ["1"], parent: null },
      payload: { point: { x: 1 }, on: false },
    });
  });

  test("reads both kinds of form", async () => {
    expect((await post("7", new URLSearchParams("n=&on=on"))).body.payload).toEqual({ on: true });
    const three = formOf([["n", "2"], ...["c", "a", "b"].map((text) => ["scans", scan(text)])]);
    expect((await post("7", three)).body.payload).toEqual({ n: 2, scans: ["c", "a", "b"], on: false });
    expect((await post("7", formOf([["scans", scan("a")]]))).body.payload.scans).toEqual(["a"]);
    expect((await post("7", formOf([["scans", new File([], "")]]))).body.payload).toEqual({ on: false });
  });

  test("reads nested values beside a file", async () => {
    const form = formOf([
      ["$json", '{"point":{"x":1},"scans":[null]}'],
      ["$paths", '[["scans",0]]'],
      ["$file", scan("a")],
    ]);
    expect((await post("7", form)).body.payload).toEqual({ point: { x: 1 }, scans: ["a"], on: false });
  });

  test("answers 422 with issues", async () => {
    expect(await post("9007199254740993", "{}")).toMatchObject({
      status: 422,
      body: { issues: [{ in: "params", path: "id", code: "unsafe_integer" }] },
    });
    expect(await post("7?page=0x10", "{}")).toMatchObject({
      status: 422,
      body: { issues: [{ in: "queries", path: "page", code: "type" }] },
    });
    expect(await post("7", '{"point":{}}')).toMatchObject({
      status: 422,
      body: { issues: [{ in: "payload", path: "point.x", code: "required" }] },
    });
  });

  test("answers no query or form with a 500", async () => {
    const key = fc.constantFrom(
      "page",
      "tags",
      "parent",
      "at",
      "n",
      "point",
      "scans",
      "on",
      "$json",
      "$paths",
      "$file",
      "__proto__",
      "constructor",
    );
    const text = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.double().map(String),
      fc.json({ maxDepth: 2 }),
      fc.dictionary(key, fc.jsonValue({ maxDepth: 1 })).map((value) => JSON.stringify(value)),
      fc.constantFrom("", "13", "true", "2024-02-30"),
    );
    const texts = fc
      .array(fc.tuple(key, text), { maxLength: 4 })
      .map((entries) => new URLSearchParams(entries));
    const forms = fc
      .array(fc.tuple(key, fc.oneof(text, fc.constant(scan("a")))), { maxLength: 4 })
      .map(formOf);
    await fc.assert(
      fc.asyncProperty(texts, fc.oneof(texts, forms), async (query, form) => {
        expect((await post(`7?${query}`, "{}")).status).toBeOneOf([200, 400, 422]);
        expect((await post("7", form)).status).toBeOneOf([200, 400, 422]);
      }),
      { seed: 1, numRuns: 200 },
    );
  }, 30_000);
});
