import { afterAll, describe, expect, test } from "bun:test";
import { Fetcher } from "bannock/client";
import { type } from "bannock/validation";
import fc from "fast-check";
import { z } from "zod";
import { eventually } from "../../../scripts/testing/run.js";
import { appWith, serve } from "../../../scripts/testing/serve.js";
import { importGenerated } from "./fixtures/generated-project.js";
import { authenticate, chatRoute, sampleRoutes } from "./fixtures/sample-routes.js";

const arkFields = {
  text: "string",
  number: "number",
  flag: "boolean",
  texts: "string[]",
  numbers: "number[]",
  mixed: "string | number | boolean",
  mixedList: "(string | number | null)[]",
  oneOrMany: "string | string[]",
  nullable: "string | null",
  nullableList: "string[] | null",
  "optional?": "string",
  nested: { at: "string", list: "boolean[]" },
};
const zodFields = z.object({
  text: z.string(),
  number: z.number(),
  flag: z.boolean(),
  texts: z.array(z.string()),
  numbers: z.array(z.number()),
  mixed: z.union([z.string(), z.number(), z.boolean()]),
  mixedList: z.array(z.union([z.string(), z.number(), z.null()])),
  oneOrMany: z.union([z.string(), z.array(z.string())]),
  nullable: z.string().nullable(),
  nullableList: z.array(z.string()).nullable(),
  optional: z.string().optional(),
  nested: z.object({ at: z.string(), list: z.array(z.boolean()) }),
});
const echoRoute = (library, fields, params) => ({
  name: `api.echo.${library}`,
  method: "POST",
  path: `/${library}/:text/:number/:flag/*`,
  params,
  queries: fields,
  payload: fields,
});
const routes = [
  ...sampleRoutes(),
  chatRoute,
  echoRoute("ark", type(arkFields), { number: type("number"), flag: type("boolean") }),
  echoRoute("zod", zodFields, { number: z.number(), flag: z.boolean() }),
  {
    name: "api.echo.multipart",
    method: "POST",
    path: "/multipart",
    payload: type({ ...arkFields, file: "File" }),
    handle: ({ payload: { file, ...rest }, response }) => response.json({ ...rest, size: file.size }),
  },
  { name: "api.echo.record", path: "/record", queries: type("Record<string, string | number>") },
  ...Object.entries({ ark: type("File"), zod: z.file().meta({ id: "Report" }) }).map(
    ([library, response]) => ({
      name: `api.reports.${library}`,
      path: `/reports/${library}`,
      response,
      handle: () => new Response(new Uint8Array([0xe9, 0x2c]), { headers: { "content-type": "text/csv" } }),
    }),
  ),
  { name: "api.echo.versioned", path: "/café", version: 2 },
];
const options = { authenticate, prefix: "/base" };
const server = await serve(routes, options);
afterAll(server.stop);
const generated = await importGenerated(await appWith(routes, options).getRoutes());
const { api } = generated.createClient({ baseURL: server.url, headers: { authorization: "Bearer ada" } });

test("a class takes a base URL or a Fetcher, and a date stays a string", async () => {
  for (const base of [server.url.href, server.url, new Fetcher(server.url)]) {
    expect(await new generated.ApiUsersShowFetcher(base).show({ params: { id: 0 } })).toEqual({
      success: true,
      status: 200,
      data: { id: 0, name: "Zero", joined: "1970-01-01T00:00:00.000Z" },
      headers: expect.any(Headers),
    });
  }
});

test("the input may be left out, and a call takes headers and a signal", async () => {
  expect((await api.users.list()).data.users[1].name).toBe("Ada");
  expect((await api.admin.stats()).status).toBe(403);
  expect((await api.admin.stats({}, { headers: { authorization: "Bearer root" } })).status).toBe(200);
  await expect(api.users.list({}, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: "AbortError",
  });
});

test("a name may prefix another, and a path has its prefix and version", async () => {
  expect((await api.users.list.count()).data).toBeNumber();
  expect((await api.echo.versioned()).success).toBe(true);
});

test("a parameter reaches its route exactly", async () => {
  const name = "q1/plan #2?.txt";
  expect((await api.files.show({ params: { name } })).data.params).toEqual({ name });
  expect((await api["tree-files"].show({ params: { "*": name } })).data.params).toEqual({ "*": name });
});

test("errors have their codes and issues", async () => {
  expect((await api.users.create({ payload: { name: "Ada" } })).error).toMatchObject({
    status: 409,
    code: "E_TAKEN",
  });
  expect((await api.users.create({ payload: { name: "" } })).error.issues).toMatchObject([
    { in: "payload", path: "name" },
  ]);
});

test("an app's own error format arrives as the body", async () => {
  const renderError = (problem, { response }) =>
    response.json({ errors: { name: [problem.code] } }, problem.status);
  await using own = await serve(routes, { ...options, renderError });
  const { error } = await generated.createClient(own.url).api.users.create({ payload: { name: "A" } });
  expect(error).toMatchObject({
    status: 401,
    code: "E_HTTP_401",
    body: { errors: { name: ["E_UNAUTHORIZED"] } },
  });
});

test("files go with nested values, in order", async () => {
  const [first, empty] = [new File(["1"], "é.txt"), new File([], "empty.txt")];
  const payload = {
    title: "007\n",
    pages: 3,
    scans: [first, empty, new Blob(["3"]), first],
    cover: { image: first, tags: [] },
  };
  expect((await api.files.upload({ payload })).data).toEqual({
    title: "007\n",
    pages: 3,
    scans: ["é.txt:1", "empty.txt:", "blob:3", "é.txt:1"],
    cover: { image: "é.txt:1", tags: [] },
  });
  expect((await api.files.upload({ payload: { title: "", pages: 0, scans: [] } })).data.scans).toEqual([]);
});

test.each(["ark", "zod"])(
  "a response that is a file is a Blob of its bytes, even as text (%s)",
  async (library) => {
    const { data } = await api.reports[library]();
    expect([...(await data.bytes())]).toEqual([0xe9, 0x2c]);
  },
);

test("an event stream is iterable, awaited or not", async () => {
  const percents = (events) => Array.fromAsync(events, ({ data }) => data.percent);
  expect(await percents(api.jobs.watch({ params: { id: 1 } }))).toEqual([50, 100]);
  expect(await percents((await api.jobs.watch({ params: { id: 1 } })).data)).toEqual([50, 100]);
  await expect(percents(api.jobs.watch({ params: { id: 404 } }))).rejects.toMatchObject({
    name: "ApiError",
    status: 404,
  });
});

test("a socket class connects with its token, and the client with that of its headers", async () => {
  const grace = new generated.ApiRoomsChatSocket(server.url, { token: "grace" }).chat({ roomId: 1 });
  const ada = api.rooms.chat({ roomId: 1 });
  try {
    const events = [];
    grace.onMessage((event) => events.push(event));
    await eventually(() => grace.members.length === 2);
    expect(await ada.request({ text: "Hi" })).toEqual({ sent: true });
    expect(await eventually(() => events[0])).toEqual({ text: "Hi", from: "ada" });
    expect(() => api.rooms.chat({ roomId: ".." })).toThrow('"roomId"');
  } finally {
    grace.close();
    ada.close();
  }
});

describe("awkward values reach the handler unchanged", () => {
  const traps = [
    "",
    " ",
    "null",
    "true",
    "007",
    "1e3",
    "[1]",
    "{}",
    "a,b",
    "a+b c",
    "%",
    "%2e%2E",
    "a/../b",
    "\\",
    "&=?#",
    ":id",
    "$&",
    "\r\n",
    "\0",
    "\ufeffa",
    "2024-02-29",
  ];
  const wellFormed = fc.oneof(fc.constantFrom(...traps), fc.string({ unit: "binary", maxLength: 8 }));
  const text = fc.oneof({ arbitrary: wellFormed, weight: 20 }, fc.constant("\ud83d"));
  // JSON has no negative zero.
  const number = fc
    .oneof(
      fc.integer(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.constantFrom(2 ** 53, -1e20, 1e21, 1e-7),
    )
    .map((value) => value + 0);
  const list = (item) => fc.array(item, { maxLength: 3 });
  const model = {
    text,
    number,
    flag: fc.boolean(),
    texts: list(text),
    numbers: list(number),
    mixed: fc.oneof(text, number, fc.boolean()),
    mixedList: list(fc.oneof(text, number, fc.constant(null))),
    oneOrMany: fc.oneof(text, list(text)),
    nullable: fc.option(text),
    nullableList: fc.option(list(text)),
    optional: fc.option(text, { nil: undefined }),
    nested: fc.record({ at: text, list: list(fc.boolean()) }),
  };
  const segment = wellFormed.filter((value) => !/^\.{0,2}$/.test(value));
  const rest = list(segment.filter((value) => !value.includes("/"))).map((segments) => segments.join("/"));
  const params = fc.record({ text: segment, number, flag: fc.boolean(), "*": rest });
  const check = (values, predicate) =>
    fc.assert(fc.asyncProperty(values, predicate), { seed: 7, numRuns: 250 });

  test.each(["ark", "zod"])("through %s schemas", (library) =>
    check(fc.record({ params, queries: fc.record(model), payload: fc.record(model) }), async (input) => {
      const { data, error } = await api.echo[library](input);
      expect(data ?? error).toEqual(input);
    }),
  );

  test("beside a file", () =>
    check(fc.record(model), async (payload) => {
      const { data, error } = await api.echo.multipart({
        payload: { ...payload, file: new File(["ab"], "a") },
      });
      expect(data ?? error).toEqual({ ...payload, size: 2 });
    }));

  test("in a record", async () => {
    const queries = { a: 5, b: "5", $json: "x" };
    expect((await api.echo.record({ queries })).data.queries).toEqual(queries);
  });
});
