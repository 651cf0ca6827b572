import { describe, expect, test } from "bun:test";
import { generateOpenApi } from "bannock/codegen";
import { defaultRoles, Permission } from "bannock/permission";
import { scope, type } from "bannock/validation";
import { z } from "zod";
import { diffDocuments } from "./index.js";

const listHolders = (role) => (defaultRoles.has(role) ? defaultRoles.holdersOf(role) : []);
const route = (config) => ({ name: "api.notes.save", method: "POST", path: "/notes/:id", ...config });
const diffTexts = (text, document) => diffDocuments({ text, source: "old.json" }, document, listHolders);
const diff = (before, after) => diffTexts(JSON.stringify(before), after);
const describeAll = ({ changes }) =>
  changes.map(({ verdict, field, message }) => `${verdict} ${field}: ${message}`);
const compare = (before, after) => diff(generateOpenApi([route(before)]), generateOpenApi([route(after)]));
const listVerdicts = ({ changes }) => [...new Set(changes.map(({ verdict }) => verdict))];

class Own extends Permission {}
class Other extends Permission {}
class Paper {
  static modelName = "Paper";
  id = 1;
}
class Draft extends Paper {}
const socket = (config) => ({ isSocket: true, method: "GET", ...config });
const resource = { subject: "Note", load: () => null };
const tree = (leaf) => scope({ Tree: { leaf, "children?": "Tree[]" } }).export().Tree;
const shape = (radius, ...more) =>
  more.reduce((union, member) => union.or(member), type({ kind: "'circle'", radius }).or({ kind: "'dot'" }));

/** A schema, a narrower one, the field that differs, and its phrases in that order. */
const narrowings = [
  [{ a: "string | number" }, { a: "string" }, ".a", "a number or a string", "a string"],
  [{ a: "string | null" }, { a: "string" }, ".a", "a string or null", "a string"],
  [{ "a?": "string" }, { a: "string" }, ".a", "optional", "required"],
  [{ a: "'x' | 'y'" }, { a: "'x'" }, ".a", '"x" or "y"', '"x"'],
  [{ a: "string" }, { a: "'x' | 'y'" }, ".a", "a string", '"x" or "y"'],
  [{ a: "boolean" }, { a: "true" }, ".a", "a boolean", "true"],
  [{ a: "unknown" }, { a: "Date" }, ".a", "anything", "a string"],
  [{ a: "number" }, { a: "number.integer" }, ".a", "a number", "an integer"],
  [{ a: "number <= 9" }, { a: "number < 9" }, ".a", "at most 9", "less than 9"],
  [{ a: "number" }, { a: "number >= 0" }, ".a", "without a minimum", "at least 0"],
  [{ a: "number % 2" }, { a: "number % 4" }, ".a", "a multiple of 2", "a multiple of 4"],
  [{ a: "string <= 9" }, { a: "string <= 1" }, ".a", "at most 9 characters", "at most 1 character"],
  [{ a: "string" }, { a: "string.email" }, ".a", "any text", "in the format email"],
  [{ a: "string[]" }, { a: "string[] > 0" }, ".a", "at least 0 items", "at least 1 item"],
  [{ a: "(1 | 2)[]" }, { a: "1[]" }, ".a.*", "1 or 2", "1"],
  [["string", "1 | 2"], ["string", "1"], ".1", "1 or 2", "1"],
  ["Record<string, 1 | 2>", "Record<string, 1>", ".*", "1 or 2", "1"],
  [{ "[/^x/]": "1 | 2" }, { "[/^x/]": "1" }, ".*", "1 or 2", "1"],
  [
    { constructor: { description: "1 | 2" } },
    { constructor: { description: "1" } },
    ".constructor.description",
    "1 or 2",
    "1",
  ],
  [tree("1 | 2"), tree("1"), ".leaf", "1 or 2", "1"],
  [shape("1 | 2"), shape("1"), ".radius", "1 or 2", "1"],
  [type({ a: "1 | 2" }).or({ b: "string" }), type({ a: "1" }).or({ b: "string" }), ".a", "1 or 2", "1"],
].map(([wide, narrow, ...rest]) => [rest.join(", "), type(wide), type(narrow), ...rest]);

describe.each([
  ["payload", (payload) => ({ payload }), "breaking", "safe"],
  ["payload", (payload) => socket({ payload }), "breaking", "safe"],
  ["response", (response) => ({ response }), "safe", "breaking"],
  ["event", (event) => ({ method: "GET", event }), "safe", "breaking"],
  ["event", (event) => socket({ event }), "safe", "breaking"],
])("%s %#", (part, config, narrowed, widened) => {
  test.each(narrowings)("%s", async (_, wide, narrow, field, widePhrase, narrowPhrase) => {
    expect(describeAll(await compare(config(wide), config(wide)))).toEqual([]);
    const narrowing = await compare(config(wide), config(narrow));
    expect(describeAll(narrowing)).toContain(
      `${narrowed} ${part}${field}: was ${widePhrase}, is now ${narrowPhrase}`,
    );
    expect(listVerdicts(narrowing)).toEqual([narrowed]);
    const widening = await compare(config(narrow), config(wide));
    expect(describeAll(widening)).toContain(
      `${widened} ${part}${field}: was ${narrowPhrase}, is now ${widePhrase}`,
    );
    expect(listVerdicts(widening)).toEqual([widened]);
  });
});

const [a, ab, aMaybeB] = [{ a: "1" }, { a: "1", b: "1" }, { a: "1", "b?": "1" }].map((keys) => type(keys));

test.each(
  [
    [{ payload: a }, { payload: ab }, "payload.b: is new, and required"],
    [{}, { payload: a }, "payload: is new, and required"],
    [{ payload: a.or("undefined") }, { payload: a }, "payload: was optional, is now required"],
    [
      { payload: aMaybeB },
      { payload: type({ "+": "reject", a: "1" }) },
      "payload.b: was allowed, is now refused",
    ],
    [
      { payload: type({ a: "string | File" }) },
      { payload: type({ a: "File" }) },
      "payload.a: was any text, is now a file",
    ],
    [
      { payload: shape("1", { kind: "'line'", length: "number" }) },
      { payload: shape("1") },
      'payload: was { kind: "circle" } or { kind: "dot" } or { kind: "line" }, is now { kind: "circle" } or { kind: "dot" }',
    ],
    [{}, { queries: a }, "queries.a: is new, and required"],
    [
      { queries: type({ page: "number = 1" }) },
      { queries: type({ page: "number" }) },
      "queries.page: was optional, is now required",
    ],
    [{ queries: a }, { queries: a.and({ tags: "string[] > 0" }) }, "queries.tags: is new, and required"],
    [
      { queries: aMaybeB },
      { queries: type({ "+": "reject", a: "1" }) },
      "queries.b: was allowed, is now refused",
    ],
    [
      { queries: type("Record<string, 1 | 2>") },
      { queries: type("Record<string, 1>") },
      "queries.*: was 1 or 2, is now 1",
    ],
    [
      { queries: type({ near: { x: "1 | 2" } }) },
      { queries: type({ near: { x: "1" } }) },
      "queries.near.x: was 1 or 2, is now 1",
    ],
    [{}, { headers: type({ "x-key": "string" }) }, "headers.x-key: is new, and required"],
    [{}, { params: { id: type("string.uuid") } }, "params.id: was any text, is now in the format uuid"],
    [{ response: ab }, { response: a }, "response.b: was removed"],
    [{ response: aMaybeB }, { response: a }, "response.b: was removed"],
    [
      { response: z.object({ a: z.int(), b: z.int() }) },
      { response: z.object({ a: z.int() }) },
      "response.b: was removed",
    ],
    [
      { method: "GET", response: a },
      { method: "GET" },
      "response: has no schema any more, so it may be anything",
    ],
    [{ status: 201 }, {}, "status: was 201, is now 200 or 201 or 204"],
    [{}, { auth: true }, "auth: now needs a user"],
    [{ auth: true }, { roles: ["ROLE_ADMIN"] }, "roles: was any, is now ROLE_ADMIN"],
    [{ roles: ["ROLE_USER"] }, { roles: ["ROLE_ADMIN"] }, "roles: was ROLE_USER, is now ROLE_ADMIN"],
    [{ roles: ["A", "B"] }, { roles: ["A"] }, "roles: was A or B, is now A"],
    [{ roles: ["A"] }, { roles: ["A"], permission: Own }, "permission: was added: Own"],
    [{}, { resource, authorize: "update" }, "authorize: was added: update Note"],
    [
      {},
      { resource: { ...resource, subject: Draft }, authorize: "read" },
      "authorize: was added: read Draft",
    ],
    [{}, { ip: ["10.0.0.0/8"] }, "ip: was added"],
    [{}, { host: ["a.test"] }, "host: was added"],
    [{}, { env: ["local"] }, "env: was any, is now local"],
    [{ method: "GET", live: true }, { method: "GET" }, "live: was removed"],
  ].map((row) => [row[2], ...row]),
)("%s breaks, and its reverse is safe", async (_, before, after, expected) => {
  expect(describeAll(await compare(before, after))).toEqual([`breaking ${expected}`]);
  expect(listVerdicts(await compare(after, before))).toEqual(["safe"]);
});

test.each([
  [{ method: "PUT" }, "method: was POST, is now PUT"],
  [{ path: "/memos/:id" }, "path: was /notes/{id}, is now /memos/{id}"],
  [{ path: "/notes/*" }, "path: was /notes/{id}, is now /notes/*"],
  [{ name: "api.notes.store" }, ": was renamed to api.notes.store"],
  [{ status: 202 }, "status: was 200 or 201, is now 202"],
  [{ response: type("File") }, "response: was application/json, is now application/octet-stream"],
])("%j breaks, and so does its reverse", async (change, expected) => {
  expect(describeAll(await compare({ response: a }, { response: a, ...change }))).toEqual([
    `breaking ${expected}`,
  ]);
  expect(listVerdicts(await compare({ response: a, ...change }, { response: a }))).toEqual(["breaking"]);
});

test.each([
  [{ description: "Old" }, { description: "New" }],
  [{ payload: a }, { payload: a.describe("a note") }],
  [{ payload: a }, { payload: aMaybeB }],
  [{}, { queries: type({ "page?": "number" }) }],
  [{}, { path: "/notes/:noteId" }],
  [{ payload: type({ a: "number.integer > 0" }) }, { payload: z.object({ a: z.int().min(1) }) }],
  [
    { payload: z.object({ kind: z.enum(["a", "b"]) }) },
    {
      payload: z.discriminatedUnion("kind", [
        z.object({ kind: z.literal("a") }),
        z.object({ kind: z.literal("b") }),
      ]),
    },
  ],
])("a harmless change is listed as safe, in both directions (%#)", async (before, after) => {
  expect(listVerdicts(await compare(before, after))).toEqual(["safe"]);
  expect(listVerdicts(await compare(after, before))).toEqual(["safe"]);
});

test.each(
  [
    [{ payload: type("/^a/") }, { payload: type("/^b/") }, "a different pattern"],
    [{ response: type("string.email") }, { response: type("string.uuid") }, "a different format"],
    [{ payload: z.literal("a@b.c") }, { payload: z.url() }, 'whether "a@b.c" is still taken'],
    [
      { payload: z.number() },
      { payload: z.union([z.number().max(5), z.number().min(5)]) },
      "a union whose members overlap",
    ],
    [
      { payload: z.int() },
      { payload: z.xor([z.number(), z.int().min(5)]) },
      "a oneOf whose members may overlap",
    ],
    [{ payload: z.string() }, { payload: z.string().meta({ not: { const: "a" } }) }, "the keyword not"],
    [{ permission: Own }, { permission: Other }, "who is refused"],
    [{ resource, authorize: "read" }, { resource, authorize: "update" }, "who is refused"],
    [{}, { rateLimit: { limit: 1, window: 1 } }, "how often clients call"],
  ].map((row) => [row[2], ...row]),
)("it says that it cannot judge %s", async (_, before, after, obstacle) => {
  expect((await compare(before, after)).changes).toMatchObject([
    { verdict: "unknown", message: expect.stringContaining(`cannot judge ${obstacle}`) },
  ]);
  expect((await compare(after, after)).changes).toEqual([]);
});

test("a removed route breaks, and a new one is safe", async () => {
  const [kept, gone, added] = ["kept", "gone", "added"].map((name) =>
    route({ name: `api.notes.${name}`, path: `/${name}` }),
  );
  expect((await diff(generateOpenApi([kept, gone]), generateOpenApi([kept, added]))).changes).toEqual([
    { route: "api.notes.added", verdict: "safe", field: "", message: "is new" },
    { route: "api.notes.gone", verdict: "breaking", field: "", message: "was removed (POST /gone)" },
  ]);
});

test("a change to the error body or to the way of signing in is told once, for every route", async () => {
  const routes = [route({}), route({ name: "api.notes.other", path: "/other" })];
  const before = generateOpenApi(routes, { errorSchema: ab });
  const after = generateOpenApi(routes, {
    errorSchema: a,
    securitySchemes: { basic: { type: "http", scheme: "basic" } },
  });
  expect(describeAll(await diff(before, after))).toEqual([
    "breaking securitySchemes.bearerAuth: was removed or changed",
    "breaking errorSchema.b: was removed",
  ]);
  expect(
    listVerdicts(await diff(generateOpenApi(routes), generateOpenApi(routes, { rendersErrors: true }))),
  ).toEqual(["breaking"]);
});

test("lists of addresses stay out of the document, and the report says that it did not compare them", async () => {
  expect(JSON.stringify(generateOpenApi([route({ ip: ["10.0.0.0/8"] })]))).not.toContain("10.0");
  expect(await compare({ ip: ["10.0.0.0/8"] }, { ip: ["10.0.0.1"] })).toEqual({
    changes: [],
    notCompared: [{ route: "api.notes.save", field: "ip" }],
  });
});

test("a served document of the first format is read, and a guard that it rules out is found", async () => {
  const inFirstFormat = (config) =>
    JSON.stringify(generateOpenApi([route(config)]), (key, value) =>
      /^x-(format|guards|inputs)$/.test(key) ? undefined : value,
    );
  const guarded = { permission: Own, queries: type({ a: "1" }).or({ b: "1" }) };
  const today = generateOpenApi([route(guarded)]);
  expect(await diffTexts(inFirstFormat(guarded), today)).toEqual({
    changes: [],
    notCompared: ["permission", "queries"].map((field) => ({ route: "api.notes.save", field })),
  });
  const unguarded = inFirstFormat({ ...guarded, permission: undefined });
  expect(describeAll(await diffTexts(unguarded, today))).toEqual(["breaking permission: was added: Own"]);
});

test("a recursive pair that fails in one member of a union is not remembered as fitting in another", async () => {
  const build = (leaf) => scope({ A: { b: "B", leaf }, B: { "a?": "A" } }).export();
  const [wide, narrow] = [build("1 | 2"), build("1")];
  const pair = ({ A, B }) => ({ payload: type({ first: A, second: B }) });
  expect((await compare(pair(wide), pair(narrow))).changes.map(({ field }) => field)).toEqual([
    "payload.first.leaf",
    "payload.second.a.leaf",
  ]);
});

test.each(
  [
    ["", "old.json is empty"],
    ["<!doctype html>", "old.json is not JSON"],
    ["openapi: 3.1.0", "old.json is not JSON"],
    ["null", "old.json is not an OpenAPI document"],
    ['{ "name": "my-app" }', "old.json is not an OpenAPI document"],
    ['{ "swagger": "2.0", "paths": {} }', "old.json is another tool's"],
    ['{ "openapi": "3.1.0", "paths": {}, "components": { "schemas": {} } }', "old.json is another tool's"],
    ['{ "openapi": "3.1.0", "x-format": 99 }', "A newer Bannock wrote old.json"],
    [(text) => text.replace('"paths"', '"roads"'), "old.json is damaged: paths is required"],
    [(text) => text.replace('"operationId"', '"id"'), "operationId is required"],
    [
      (text) => text.replace('"required":["a"]', '"required":"a"'),
      "old.json is damaged: components.schemas.ApiNotesSavePayload",
    ],
    [(text) => text.replace('"required":["a"]', '"not":null'), "old.json is damaged"],
    [
      (text) => text.replace("schemas/ApiNotesSavePayload", "schemas/Gone"),
      "#/components/schemas/Gone leads nowhere",
    ],
    [
      (text) => text.replace('"required":["a"]', `${'"not":{'.repeat(50_000)}${"}".repeat(50_000)}`),
      "old.json is",
    ],
  ].map(([given, message]) => [message, given]),
)("an unreadable document: %s", async (message, given) => {
  const today = generateOpenApi([route({ payload: a })]);
  const text = typeof given === "string" ? given : given(JSON.stringify(today));
  await expect(diffTexts(text, today)).rejects.toMatchObject({
    code: "E_OPENAPI_DOCUMENT",
    message: expect.stringContaining(message),
  });
});
