import { expect, test } from "bun:test";
import { join } from "node:path";
import { generateFiles, generateOpenApi } from "bannock/codegen";
import { scope, type } from "bannock/validation";
import { z } from "zod";
import { openApiProblems, thirdPartyClient } from "../../../../scripts/testing/openapi.js";
import { appWith, serve } from "../../../../scripts/testing/serve.js";
import { typecheckFolder } from "../../../../scripts/testing/typecheck.js";
import { authenticate, chatRoute, sampleRoutes } from "../fixtures/sample-routes.js";

const document = generateOpenApi(await appWith([...sampleRoutes(), chatRoute]).getRoutes());
const follow = (within, { $ref }) => within.components.schemas[$ref.split("/").pop()];
const bodyOf = (within, path) =>
  follow(within, within.paths[path].post.requestBody.content["application/json"].schema);

test("third-party validators accept it, and do find faults", async () => {
  expect(await openApiProblems(document)).toEqual([]);
  const withSchemas = (schemas) => ({ ...document, components: { schemas } });
  expect(await openApiProblems({ ...document, info: {} })).not.toEqual([]);
  expect(await openApiProblems(withSchemas({}))).not.toEqual([]);
  expect(
    await openApiProblems(withSchemas({ ...document.components.schemas, Bad: { type: "text" } })),
  ).not.toEqual([]);
});

test("a third-party generator's client compiles, and calls the app", async () => {
  await using server = await serve(sampleRoutes(), { authenticate });
  const { api, folder } = await thirdPartyClient(document, server.url);
  await Bun.write(
    join(folder, "use.ts"),
    `import { apiUsersCreate } from "./client";
    const created = await apiUsersCreate({ name: "Alan" });
    if (created.status === 201) created.data.joined;
    // @ts-expect-error
    apiUsersCreate({ name: 1 });`,
  );
  expect(await typecheckFolder(folder)).toEqual({});

  expect(await api.apiUsersCreate({ name: "Alan" })).toMatchObject({
    status: 401,
    data: { code: "E_UNAUTHORIZED" },
  });
  api.defaults.headers = { authorization: "Bearer root" };
  expect(await api.apiUsersCreate({ name: "Alan" })).toMatchObject({ status: 201, data: { id: 5 } });
  expect(await api.apiUsersShow(5)).toMatchObject({ status: 200, data: { name: "Alan" } });
  expect((await api.apiUsersList({ names: ["Ada", "Alan"], offset: 1 })).data.users).toMatchObject([
    { id: 5 },
  ]);
  expect((await api.apiUsersDelete(5)).status).toBe(204);
  const uploaded = await api.apiFilesUpload({ title: "7", pages: 2, scans: [new File(["a"], "a.txt")] });
  expect(uploaded.data).toEqual({ title: "7", pages: 2, scans: ["a.txt:a"] });
});

test("an operation has its id, security and errors", () => {
  const { post, get } = document.paths["/users"];
  expect(post).toMatchObject({
    operationId: "api.users.create",
    summary: "Add a user",
    security: [{ bearerAuth: [] }],
  });
  expect(Object.keys(post.responses)).toEqual([
    "200",
    "201",
    "400",
    "401",
    "409",
    "413",
    "415",
    "422",
    "500",
  ]);
  expect(post.responses[409].description).toBe("Conflict: E_TAKEN");
  expect([get.security, document.security]).toEqual([undefined, [{}, { bearerAuth: [] }]]);
  expect(document.paths["/stats"].get).toMatchObject({ "x-roles": ["ROLE_ADMIN"], responses: { 403: {} } });
});

test("streams, uploads and sockets are described", () => {
  const { content } = document.paths["/jobs/{id}/progress"].get.responses[200];
  expect(follow(document, content["text/event-stream"]["x-event"]).required).toEqual(["percent"]);
  expect(document.paths["/files"].post.requestBody.description).toContain("$paths");
  expect(document.paths["/rooms/{roomId}"]).toBeUndefined();
  expect(Object.keys(document["x-sockets"]["/rooms/{roomId}"].get["x-messages"])).toEqual([
    "payload",
    "reply",
    "event",
  ]);
});

test("parsed fields and a predicate give a valid document, with both as strings", async () => {
  const schema = type({
    born: "string.date.parse",
    age: "string.integer.parse",
    even: type("number").narrow((n) => n % 2 === 0),
  });
  const made = generateOpenApi([
    { name: "api.a.create", method: "POST", path: "/a", payload: schema, queries: schema, response: schema },
  ]);
  expect(await openApiProblems(made)).toEqual([]);
  expect(bodyOf(made, "/a").properties).toMatchObject({
    born: { type: "string" },
    age: { type: "string" },
    even: { type: "number" },
  });
});

test("definitions of one name stay apart", async () => {
  const post = (name, label) => ({
    name,
    method: "POST",
    path: `/${label}`,
    payload: scope({ Tree: { label, "next?": "Tree" } }).export().Tree,
  });
  const made = generateOpenApi([post("api.a-b.create", "string"), post("api.aB.create", "number")]);
  expect(await openApiProblems(made)).toEqual([]);
  for (const label of ["string", "number"]) {
    const tree = follow(made, bodyOf(made, `/${label}`));
    expect(follow(made, tree.properties.next).properties.label.type).toBe(label);
  }
});

test("paths of one shape share their parameters' names", () => {
  expect(document.paths["/users/{id}"]).toBeUndefined();
  expect(document.paths["/users/{userId}"].get.parameters).toMatchObject([{ name: "userId", in: "path" }]);
  const { warnings } = generateFiles([
    { name: "api.a.all", method: "GET", path: "/a/*" },
    { name: "api.a.one", method: "GET", path: "/a/:id" },
  ]);
  expect(warnings).toEqual([expect.stringContaining('"api.a.all" is left out of OpenAPI')]);
});

test("a nested query is JSON text, and a union's keys are optional unless all need them", async () => {
  const queries = z.union([
    z.object({ near: z.object({ x: z.number() }), q: z.string() }),
    z.object({ q: z.string() }).catchall(z.number()),
  ]);
  const made = generateOpenApi([{ name: "api.a.list", method: "GET", path: "/a", queries }]);
  expect(await openApiProblems(made)).toEqual([]);
  expect(made.paths["/a"].get.parameters).toMatchObject([
    { name: "near", required: false, content: { "application/json": {} } },
    { name: "q", required: true, schema: { type: "string" } },
    { name: "queries", schema: { additionalProperties: { type: "number" } } },
  ]);
});

test("an app's own security and error format replace the defaults", async () => {
  const routes = [{ name: "api.a.list", method: "GET", path: "/a", auth: true }];
  const securitySchemes = { token: { type: "apiKey", in: "header", name: "Authorization" } };
  const made = generateOpenApi(routes, {
    securitySchemes,
    servers: ["/v1"],
    errorSchema: type({ errors: "object" }),
  });
  expect(await openApiProblems(made)).toEqual([]);
  const { security, responses } = made.paths["/a"].get;
  expect([security, made.servers]).toEqual([[{ token: [] }], [{ url: "/v1" }]]);
  expect(follow(made, responses[401].content["application/json"].schema).required).toEqual(["errors"]);
  const open = generateOpenApi(routes, { rendersErrors: true }).paths["/a"].get.responses[401];
  expect(Object.keys(open.content)).toEqual(["application/json", "application/problem+json"]);
});
