import { expect, test } from "bun:test";
import { typecheck } from "../../../scripts/testing/typecheck.js";

const shared = `
import { Permission } from "bannock/permission";
import { type } from "bannock/validation";
import type { ContextType } from "bannock/http";
export const Id = type("string.uuid");
export const Issue = type({ id: "string", title: "string", authorId: "number" });
export const NewIssue = type({ title: "string" });
export const IssueChanges = type({ "title?": "string" });
export const Page = type({ items: Issue.array(), total: "number" });
export type IssueType = typeof Issue.infer;
export declare class Issues {
  find(id: string): Promise<IssueType | undefined>;
  update(issue: IssueType, changes: Partial<IssueType>): Promise<IssueType>;
}
export const newIssue = ({ payload, user }: ContextType<{ payload: { title: string } }>) => ({ ...payload, authorId: Number(user?.id) });
export class Rules extends Permission<{ Issue: { record: IssueType; actions: "read" | "create" | "update" | "delete" } }> {}
declare module "bannock/http" { interface Register { permission: Rules } }
`;

const prelude = `
import type { ContextType, IResponseBuilder } from "bannock/http";
import { Permission, subject, type TaggedType } from "bannock/permission";
import { Can, type CanPropsType } from "bannock/react";
import { type ContextOf, defineRoute, defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { z } from "zod";
import { Id, Issue, IssueChanges, Issues, type IssueType, NewIssue, newIssue, Page } from "./shared.js";
type Same<A, B> = 0 extends 1 & A ? false : [A, B] extends [B, A] ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;
const findIssue = ({ params, resolve }: ContextType<{ params: { id: string } }>) => resolve(Issues).find(params.id);
const resource = { subject: "Issue", load: findIssue } as const;
const routes = defineRoutes(
  { name: "api.issues", path: "/api/issues", auth: true, params: { id: Id }, resource: { subject: "Issue", load: findIssue } },
  {
    list: { method: "GET", path: "", authorize: { action: "read", list: "items" }, response: Page },
    show: { method: "GET", path: "/:id", authorize: "read", response: Issue },
    create: { method: "POST", path: "", status: 201, authorize: { action: "create", build: newIssue }, payload: NewIssue, response: Issue },
    update: { method: "PATCH", path: "/:id", authorize: "update", payload: IssueChanges, response: Issue },
    delete: { method: "DELETE", path: "/:id", authorize: "delete" },
  },
);
const pair = { show: routes.show, update: routes.update };
const taken = defineRoute({ name: "api.a.create", method: "POST", path: "/", errors: { E_TAKEN: 409 } });
declare const issue: IssueType;
`;

const right = {
  "controller.ts": `@Route.controller(routes) export class IssueController {
    constructor(private issues: Issues) {}
    list({ response }: ContextOf<typeof routes.list>) { return response.json({ items: [], total: 0 }); }
    show = ({ record, response }: ContextOf<typeof routes.show>) => response.json(record);
    create({ record, response }: ContextOf<typeof routes.create>) { return response.json({ ...record, id: "" }); }
    async update({ record, payload, response }: ContextOf<typeof routes.update>) {
      return response.json(await this.issues.update(record, payload));
    }
    delete({ response }: ContextType) { return response.noContent(); }
  }
  @Route.http(routes.show) class One { index({ record, permission, response }: ContextOf<typeof routes.show>) {
    permission.ensure("update", record);
    return response.json(record);
  } }`,
  "context.ts": `same<ContextOf<typeof routes.show>["record"], TaggedType<"Issue", IssueType>>(true);
  same<ContextOf<typeof routes.create>["record"]["authorId"], number>(true);
  same<ContextOf<typeof routes.list>["record"], undefined>(true);
  same<ContextOf<typeof routes.show>["params"], { id: string }>(true);
  same<keyof ContextOf<typeof routes.list>["params"], never>(true);
  same<typeof routes.show.name, "api.issues.show">(true);
  same<typeof routes.show.path, "/api/issues/:id">(true);
  declare const context: ContextOf<typeof routes.update>;
  const plain: ContextType = context;
  context.user.id;`,
  "overrides.ts": `const group = defineRoutes({ name: "api.a", path: "/:org/", method: "GET", auth: true, params: { id: Id, org: type("number") },
    middleware: [(context, next) => (context.user ? next() : context.response.notFound())] }, {
    open: { path: "/:id/:tab", auth: false, params: { id: type("bigint") }, middleware: [(context, next) => next()] },
  });
  same<ContextOf<typeof group.open>["params"], { org: number; id: bigint; tab: string }>(true);
  const guest: ContextOf<typeof group.open>["user"] = null;`,
  "in-place.ts": `const group = defineRoutes(
    { name: "api.a", path: "/a", auth: true, resource: { subject: "Issue", load: ({ params, resolve }) => resolve(Issues).find(params.id) } },
    {
      list: { method: "GET", path: "", authorize: { action: "read", list: "" }, response: Issue.array(),
        live: { match: (record, { user }) => record.authorId === user.id } },
      show: { method: "GET", path: "/:id", authorize: "read" },
      create: { method: "POST", path: "", payload: NewIssue,
        authorize: { action: "create", build: async ({ payload, user }) => ({ ...payload, by: user.id }) } },
    },
  );
  same<ContextOf<typeof group.show>["record"]["title"], string>(true);
  same<ContextOf<typeof group.create>["record"]["title"], string>(true);
  const single = defineRoute({ name: "api.a.show", method: "GET", path: "/:id", params: { id: type("number") }, authorize: "read",
    resource: { subject: "Issue", key: "n", load: ({ params }) => ({ n: params.id }) } });
  same<ContextOf<typeof single>["record"]["n"], number>(true);
  Route.get("/:id", { name: "api.a.show", authorize: "read", resource: { subject: "Issue", load: ({ params }) => ({ id: params.id.length }) } });`,
  "headers.ts": `const put = defineRoute({ name: "api.a.update", method: "PUT", path: "/", headers: z.object({ "if-match": z.string() }) });
  same<ContextOf<typeof put>["headers"], { "if-match": string }>(true);
  @Route.http(put) class A { index({ response }: ContextType) { return response.noContent(); } }`,
  "errors.ts": `declare const context: ContextOf<typeof taken>;
  context.response.exception("Taken", { code: "E_TAKEN" });
  context.response.exception("Other", { code: "E_OTHER", status: 400 });
  declare const options: { status?: number; code?: string } | undefined;
  context.response.exception("Passed on", options);
  const builder: IResponseBuilder = context.response;
  const plain: ContextType = context;
  plain.response.exception("Any", { code: "E_ANY" });
  const refuse = <Config,>(generic: ContextType<Config>) => generic.response.exception("No", { code: "E_NO" });
  const own: ContextType<typeof taken> = context;`,
  "own-permission.ts": `class Notes extends Permission<"Note"> { check({ params }: ContextType<{ params: { id: string; tab?: string } }>) { return params.id > ""; } }
  defineRoute({ name: "api.a.show", method: "GET", path: "/:id", permission: Notes, resource: { ...resource, subject: "Note" }, authorize: "pin" });`,
  "can.tsx": `declare const props: CanPropsType;
  [<Can action="update" subject={subject("Issue", issue)} field="title">a</Can>, <Can some action="read" subject="Issue" />,
   <Can {...props} />, <Can action="read" subject="Issue">{(allowed) => String(allowed)}</Can>];`,
};

const route = (options, path = "/:id") =>
  `defineRoute({ name: "api.a.update", method: "PUT", path: "${path}", resource, ${options} });`;
const inGroup = (options) =>
  `defineRoutes({ name: "api.a", path: "/a", resource }, { show: { method: "GET", ${options} } });`;
const controller = (method) =>
  `@Route.controller(pair) class A { update() { return new Response(); } ${method} }`;

const wrong = {
  "action.ts": [route('authorize: "updat"'), '"updat" is not an action on Issue'],
  "long-action.ts": [
    inGroup('path: "/:id", authorize: { action: "red" }'),
    '"red" is not an action on Issue',
  ],
  "read.ts": [
    inGroup('path: "", resource: { subject: "Issue", read: "see" }'),
    '"see" is not an action on Issue',
  ],
  "subject.ts": [inGroup('path: "", resource: { subject: "Isue" }'), '"Isue" is not a subject'],
  "key.ts": [inGroup('path: "", resource: { ...resource, key: "idd" }'), "not a field of the record"],
  "list.ts": [
    route('authorize: { action: "read", list: "rows" }, response: Page'),
    "not a list in the response",
  ],
  "at.ts": [
    route('authorize: { action: "read", at: "issue" }, response: Issue'),
    "not a record in the response",
  ],
  "changes.ts": [
    route('authorize: { action: "update", changes: "issue" }, payload: NewIssue'),
    "not an object in the payload",
  ],
  "option.ts": [route('authorize: { action: "read", lists: "" }'), '"lists" is not an option of authorize'],
  "no-resource.ts": [
    'Route.get("/", { name: "api.a.show", authorize: "read" });',
    "authorize needs a resource",
  ],
  "no-load.ts": [
    inGroup('path: "", resource: { subject: "Issue" }, authorize: "read"'),
    "has no record to check",
  ],
  "load.ts": [
    route('authorize: "read"', "/:slug"),
    "load reads params.id, which is not in this route's path",
  ],
  "group-load.ts": [inGroup('path: "", authorize: "read"'), "load reads params.id"],
  "load-type.ts": [
    route('authorize: "read", params: { id: type("number") }'),
    "load expects another context.params",
  ],
  "load-payload.ts": [
    inGroup('path: "", authorize: "read", resource: { subject: "Issue", load: newIssue }'),
    "runs before the body is read",
  ],
  "build.ts": [
    route('authorize: { action: "create", build: newIssue }, payload: IssueChanges'),
    "build expects another context.payload",
  ],
  "check.ts": [
    `class Own extends Permission { check({ params }: ContextType<{ params: { org: string } }>) { return params.org > ""; } }
    Route.get("/:id", { name: "api.a.show", permission: Own });`,
    "the permission's check reads params.org",
  ],
  "group-path.ts": [inGroup('path: ":id"'), "a path starts with a slash"],
  "group-method.ts": [
    'defineRoutes({ name: "api.a" }, { show: { method: "GTE", path: "" } });',
    `Type '"GTE"' is not assignable`,
  ],
  "group-namespace.ts": [
    'defineRoutes({ name: "shop.a" }, { show: { method: "GET", path: "" } });',
    `Type '"shop.a"' is not assignable`,
  ],
  "shared-option.ts": ['defineRoutes({ name: "api.a", role: [] }, {});', '"role" is not a route option'],
  "in-place-load.ts": [
    'defineRoutes({ name: "api.a", resource: { subject: "Issue", load: ({ params }) => ({ id: params.id }) } }, { show: { method: "GET", path: "/:slug", authorize: "read" } });',
    "Property 'id' does not exist",
  ],
  "group-option.ts": [inGroup('path: "", role: []'), '"role" is not a route option'],
  "group-name.ts": [inGroup('path: "", name: "api.b.show"'), "leave name out"],
  "header.ts": [
    route('headers: type({ "If-Match": "string" })'),
    'write the header "If-Match" in lower case',
  ],
  "code.ts": [
    'declare const context: ContextOf<typeof taken>; context.response.exception("No", { code: "E_TAKN" });',
    `Type '"E_TAKN"' is not assignable to type '"E_TAKEN"`,
  ],
  "no-method.ts": [controller(""), "the controller needs a public method show(context)"],
  "other-route.ts": [
    controller("show({ response }: ContextOf<typeof routes.update>) { return response.noContent(); }"),
    "show() expects another context.payload",
  ],
  "other-record.ts": [
    controller(
      "show({ response }: ContextType<{ record: { slug: string } }>) { return response.noContent(); }",
    ),
    "show() expects another context.record",
  ],
  "other-answer.ts": [
    controller("show({ response }: ContextType) { return response.json({ id: 1 }); }"),
    "show() returns other data",
  ],
  "can-action.tsx": [
    '<Can action="updat" subject={subject("Issue", issue)} />;',
    `'"updat"' is not assignable`,
  ],
  "can-subject.tsx": ['<Can action="read" subject="Isue" />;', `'"Isue"' is not assignable`],
  "can-record.tsx": ['<Can action="read" subject={subject("Isue", issue)} />;', '"Isue"'],
  "can-field.tsx": ['<Can action="read" subject="Issue" field="titel" />;', `'"titel"' is not assignable`],
};

const sources = Object.entries({ ...right, ...wrong }).map(([file, source]) => [
  file,
  prelude + [source].flat()[0],
]);
const complaints = await typecheck({ "shared.ts": shared, ...Object.fromEntries(sources) });

test("the right programs compile", () => {
  expect(Object.entries(complaints).filter(([file]) => !(file in wrong))).toEqual([]);
});

test.each(Object.entries(wrong))("%s does not compile, and says why", (file, [, sentence]) => {
  expect(complaints[file]?.replace(/\\(?=["'])/g, "")).toContain(sentence);
});
