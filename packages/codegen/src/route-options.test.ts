import { expect, test } from "bun:test";
import { generateFiles, generateOpenApi, routeConfigToTypeString } from "bannock/codegen";
import { defineRoutes } from "bannock/routing";
import { type } from "bannock/validation";
import { openApiProblems } from "../../../scripts/testing/openapi.js";
import { serve } from "../../../scripts/testing/serve.js";
import { typecheckFolder } from "../../../scripts/testing/typecheck.js";
import { generatedProject, importGenerated } from "./fixtures/generated-project.js";

const Issue = type({ id: "number" });
const load = () => ({ id: 1 });
const headers = type({ "x-version": "number", "x-tags": "string[]", "x-since?": "Date" });
const issues = defineRoutes(
  { name: "api.issues", path: "/issues", resource: { subject: "Issue", load } },
  {
    list: { method: "GET", path: "", authorize: { action: "read", list: "" }, response: Issue.array() },
    show: { method: "GET", path: "/latest", authorize: "read", response: Issue },
    create: {
      method: "POST",
      path: "",
      status: 201,
      authorize: { action: "create", build: load },
      response: Issue,
    },
    delete: {
      method: "DELETE",
      path: "/:id",
      status: 204,
      authorize: "delete",
      invalidates: ["api.users.list"],
    },
    ping: { method: "POST", path: "/ping", authorize: false, headers },
  },
);
const users = { name: "api.users.list", method: "GET", path: "/users", resource: { subject: "User" } };
const routes = [...Object.values(issues), users];

test("OpenAPI follows status, authorize and headers", async () => {
  const document = generateOpenApi(routes);
  expect(await openApiProblems(document)).toEqual([]);
  const { paths } = document;
  const statuses = (operation) => Object.keys(operation.responses).map(Number);
  expect(statuses(paths["/issues"].post)).toEqual([201, 401, 403, 500]);
  expect(statuses(paths["/issues/latest"].get)).toEqual([200, 401, 403, 404, 500]);
  expect(paths["/issues/{id}"].delete.responses[204]).toEqual({ description: "No Content" });
  expect(statuses(paths["/issues/ping"].post)).toEqual([200, 201, 204, 422, 500]);
  expect(paths["/issues/ping"].post.parameters).toContainEqual({
    name: "x-version",
    in: "header",
    required: true,
    schema: { type: "number" },
  });
});

test("the client's input has the headers, and the server gets what was sent", async () => {
  const call = (input) =>
    `import { createClient } from "./api/index.js"; createClient("/").api.issues.ping(${input});`;
  const folder = await generatedProject(routes, {
    "right.ts": call('{ headers: { "x-version": 1, "x-tags": [] } }'),
    "absent.ts": call(""),
    "mistyped.ts": call('{ headers: { "x-version": "1", "x-tags": [] } }'),
  });
  expect(Object.keys(await typecheckFolder(folder)).sort()).toEqual(["absent.ts", "mistyped.ts"]);

  const { resource: _, ...ping } = issues.ping;
  await using server = await serve([{ ...ping, handle: ({ headers, response }) => response.json(headers) }]);
  const { createClient } = await importGenerated(routes);
  const sent = { "x-version": 1e18, "x-tags": ["a", "b"], "x-since": "2026-01-02T00:00:00.000Z" };
  expect((await createClient(server.url).api.issues.ping({ headers: sent })).data).toEqual(sent);
});

test("a write with authorize refreshes the queries of its subject, and no others", () => {
  const hooks = generateFiles(routes).files["hooks.ts"];
  const stale = (constant) => new RegExp(`const ${constant}Route[^;]*invalidates: (.*\\])`).exec(hooks)?.[1];
  expect(stale("apiIssuesCreate")).toBe('["api.issues.list", "api.issues.show"]');
  expect(stale("apiIssuesDelete")).toBe('["api.users.list", "api.issues.list", "api.issues.show"]');
  expect([stale("apiIssuesPing"), stale("apiIssuesShow")]).toEqual([undefined, undefined]);
});

test("schemas alone give a type", () => {
  const text = routeConfigToTypeString({ params: { id: type("number") }, response: Issue });
  expect(text).toContain("params: { id: number }");
  expect(text).toContain("response: { id: number }");
  expect(routeConfigToTypeString({})).toContain("params: Record<string, never>");
});
