import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { generateFiles } from "bannock/codegen";
import { type } from "bannock/validation";
import { z } from "zod";
import { openApiProblems } from "../../../scripts/testing/openapi.js";
import { run } from "../../../scripts/testing/run.js";
import { serve } from "../../../scripts/testing/serve.js";
import { typecheckFolder } from "../../../scripts/testing/typecheck.js";
import { generatedProject } from "./fixtures/generated-project.js";
import { chatRoute, sampleRoutes } from "./fixtures/sample-routes.js";

const get = (name, config) => ({ name, method: "GET", path: `/${name}`, ...config });

test("the output does not depend on the order of routes, the clock or chance", async () => {
  const routesNow = () => [
    ...sampleRoutes(),
    get("api.a.ark", {
      queries: type({
        id: type("string").default(() => crypto.randomUUID()),
        at: type("Date").default(() => new Date()),
        ms: type("number").default(() => Date.now()),
        fixed: "number = 1234567890",
      }),
    }),
    get("api.a.zod", {
      queries: z.object({
        id: z.string().default(() => crypto.randomUUID()),
        ms: z.number().default(Date.now),
      }),
    }),
  ];
  const { files } = generateFiles(routesNow());
  await Bun.sleep(2);
  expect(generateFiles(routesNow().reverse()).files).toEqual(files);
  expect(files["openapi.json"]).toContain("1234567890");
});

test("generate turns off one part and leaves the others", async () => {
  const routes = ["doc", "fetcher", "queryHook"].map((part) =>
    get(`api.no.${part}`, { generate: { [part]: false } }),
  );
  const folder = await generatedProject(routes);
  expect(await typecheckFolder(folder)).toEqual({});
  const [index, hooks, document] = await Promise.all(
    ["index.ts", "hooks.ts", "openapi.json"].map((name) => import(join(folder, "api", name))),
  );
  expect(Object.keys(index.createClient().api.no)).toEqual(["doc", "queryHook"]);
  expect(Object.keys(hooks).filter((name) => name.startsWith("use"))).toEqual([
    "useApiNoDoc",
    "useApiNoFetcher",
  ]);
  expect(Object.keys(document.paths)).toEqual(["/api.no.fetcher", "/api.no.queryHook"]);
});

test("an app with no routes gives files that compile", async () => {
  expect(await typecheckFolder(await generatedProject([]))).toEqual({});
  expect(await openApiProblems(JSON.parse(generateFiles([]).files["openapi.json"]))).toEqual([]);
});

test("what cannot be expressed is unknown, with a warning that names the route and field", () => {
  const { files, warnings } = generateFiles([
    get("api.a.show", { response: type({ inner: { map: "Map" } }) }),
  ]);
  expect(warnings).toEqual([expect.stringMatching(/"api\.a\.show": response\.inner\.map is typed unknown/)]);
  expect(files["index.ts"]).toContain("{ inner: { map: unknown } }");
});

describe("names", () => {
  const names = [
    ...[
      "delete",
      "new",
      "constructor",
      "toString",
      "fetcher",
      "mark-read",
      "2fa",
      "größe",
      "$x",
      "list",
      "list.all",
      "list.name",
      "list.length.max",
    ].map((rest) => `api.things.${rest}`),
    "api.constructor.prototype",
    "2shop.a.b",
  ];

  test("that JavaScript reserves, or that prefix another, compile and call their own routes", async () => {
    const routes = names.map((name) =>
      get(name, { handle: ({ response, route }) => response.json(route.name) }),
    );
    await using server = await serve(routes);
    const accessOf = (name) =>
      name
        .split(".")
        .map((segment) => `[${JSON.stringify(segment)}]`)
        .join("");
    const folder = await generatedProject(routes, {
      "main.ts": `import { createClient } from "./api";
        const client = createClient("${server.url}");
        console.log(JSON.stringify([${names.map((name) => `(await client${accessOf(name)}()).data`)}]));`,
    });
    expect(await typecheckFolder(folder)).toEqual({});
    await run([process.execPath, "build", "main.ts", "--minify", "--outfile=minified.js"], { cwd: folder });
    for (const file of ["main.ts", "minified.js"]) {
      expect((await run([process.execPath, file], { cwd: folder })).output).toBe(
        `${JSON.stringify(names)}\n`,
      );
    }
    expect(await openApiProblems(await Bun.file(join(folder, "api/openapi.json")).json())).toEqual([]);
  });

  test.each([
    [[get("api.a-b.list"), get("api.aB.list")]],
    [[get("api.a.b.list"), get("api.a_b.list")]],
    [[get("api.a.list", { paginate: { query: "a", next: "a" } }), get("api.a.list.infinite")]],
    [[get("api.a.then")]],
    [[get("api.__proto__.list")]],
    [[get("fetcher.a.list")]],
  ])("that clash are named (%#)", (routes) => {
    expect(() => generateFiles(routes)).toThrow(expect.objectContaining({ code: "E_NAME_CLASH" }));
    for (const { name } of routes) expect(() => generateFiles(routes)).toThrow(`"${name}"`);
  });
});

test("text from a route never becomes code", async () => {
  const attack = "globalThis.escaped = true;";
  const texts = [
    `*/ ${attack} /*`,
    `**// ${attack}`,
    `"; ${attack} "`,
    `'; ${attack} '`,
    `\`\${${attack}}\``,
    `\\"; ${attack} //`,
    `a\n${attack}\r${attack}\u2028${attack}\u2029*\n/ ${attack}`,
    "@ts-expect-error",
    "a\n@ts-expect-error",
    "\u202e\0\ud800\\u002a/",
    "ends in *",
  ];
  const routes = texts.map((text, index) => {
    const schema = z
      .object({
        [text]: z.literal(text).default(text).describe(text),
        mixed: z.string().meta({ id: `${index}${text.toWellFormed()}` }),
      })
      .describe(text);
    return {
      name: `api.text.n${index}`,
      method: "POST",
      path: `/${index}/a"b'c\`\${d}/:id/*`,
      description: text,
      params: { id: z.string().describe(text) },
      queries: z.object({ [text]: z.union([z.string(), z.number()]) }),
      payload: schema,
      response: schema,
      errors: { [text]: 409 },
      paginate: text.includes(".") ? undefined : { query: text, next: text },
    };
  });
  const folder = await generatedProject(routes, {
    "main.ts": `import * as api from "./api";
      import "./api/hooks";
      ${texts.map((text, index) => `({ [${JSON.stringify(text)}]: ${JSON.stringify(text)}, mixed: "" }) as const satisfies api.ApiTextN${index}ResponseType;`).join("\n")}
      api.createClient();
      console.log("escaped" in globalThis);`,
  });
  expect(await typecheckFolder(folder)).toEqual({});
  expect((await run([process.execPath, "main.ts"], { cwd: folder })).output).toBe("false\n");
  expect(await openApiProblems(await Bun.file(join(folder, "api/openapi.json")).json())).toEqual([]);
});

describe("paginate", () => {
  const queries = type({ "after?": "string", "offset?": "number", "flag?": "boolean" });
  const response = type({
    items: "string[]",
    meta: type({ next: "string | null", total: "number" }).or("null"),
  });
  const generating = (paginate, config) => () =>
    generateFiles([get("api.a.list", { queries, response, paginate, ...config })]);

  test.each([
    [
      { query: "cursor", next: "meta.next" },
      'paginate.query is "cursor", which is not in the queries schema',
    ],
    [
      { query: "after", next: "meta.nxt" },
      'paginate.next is "meta.nxt", which is not in the response schema',
    ],
    [{ query: "offset", next: "meta.next" }, 'which is not of a type that the query "offset" takes'],
    [{ query: "flag", items: "items" }, "does not take a number"],
    [{ query: "offset", items: "meta" }, 'paginate.items is "meta", which is not a list'],
    [{ query: "offset", items: "items", total: "meta.next" }, "which is not a number"],
  ])("%j is refused", (paginate, message) => {
    expect(generating(paginate)).toThrow(message);
    expect(generating(paginate)).toThrow(expect.objectContaining({ code: "E_INVALID_PAGINATION" }));
  });

  test("fits through a nullable object, a bare list, and a route with no schemas", () => {
    const fitting = [
      generating({ query: "after", next: "meta.next" }),
      generating({ query: "offset", items: "" }, { response: z.array(z.string()) }),
      generating({ query: "a", next: "b" }, { queries: undefined, response: undefined }),
    ];
    for (const generate of fitting) expect(generate().files["hooks.ts"]).toContain("useApiAListInfinite");
    expect(generating({ query: "after", next: "meta.next" }, { isSocket: true })).toThrow("has no pages");
  });
});

test("a bundle that uses one hook holds no other route, no ArkType and no server code", async () => {
  const cwd = await generatedProject([...sampleRoutes(), chatRoute], {
    "hook.ts": 'export { ApiProvider } from "bannock/react"; export { useApiUsersShow } from "./api/hooks";',
    "class.ts": 'export { ApiUsersShowFetcher } from "./api";',
  });
  for (const entry of ["hook.ts", "class.ts"]) {
    const flags = ["--target=browser", "--external=react", "--external=@tanstack/react-query"];
    const { stdout } = await run([process.execPath, "build", entry, ...flags], { cwd });
    expect(stdout.match(/path: ".*?"/g)).toEqual(['path: "/users/:id"']);
    const sources = [...stdout.matchAll(/^\/\/ (?:\.\.\/)+(\w+\/[^/]+)/gm)].map(([, source]) => source);
    expect(sources).toContain("packages/client");
    expect(sources.filter((source) => !/^packages\/(client|react|exception|common)$/.test(source))).toEqual(
      [],
    );
    expect(stdout).not.toMatch(/WebSocket|\bBun\b/);
  }
});
