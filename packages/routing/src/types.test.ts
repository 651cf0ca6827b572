import { expect, test } from "bun:test";
import { typecheck } from "../../../scripts/testing/typecheck.js";

const prelude = `
import type { ContextType, IController, IResponse } from "bannock/http";
import { ERole, Permission } from "bannock/permission";
import type * as routing from "bannock/routing";
import { type ContextOf, defineRoute, Route, router } from "bannock/routing";
import type * as socket from "bannock/socket";
import { type } from "bannock/validation";
import { z } from "zod";
type Same<A, B> = [A, B] extends [B, A] ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;
const update = defineRoute({
  name: "api.users.update", method: "PUT", path: "/users/:id/:tab", auth: true,
  params: { id: type("number.integer") },
  queries: type({ page: "number = 1" }),
  payload: z.object({ name: z.string() }),
  response: type({ id: "number", kind: "'a' | 'b'" }),
  middleware: [(context, next) => (context.user ? next() : context.response.notFound())],
});
`;

const right = {
  "inferred.ts": `@Route.http(update) class A {
    async index(context: ContextOf<typeof update>) {
      same<typeof context.params, { id: number; tab: string }>(true);
      same<typeof context.queries.page, number>(true);
      same<typeof context.payload, { name: string }>(true);
      if (!context.user.id) return context.response.notFound();
      if (context.params.id < 0) return context.response.json({ why: "negative" }, 409);
      if (context.params.id > 9) return new Response("native");
      return context.response.header("a", "b").json({ id: 1, kind: "a" });
    }
  }`,
  "untyped.ts": `@Route.http(update) class A implements IController {
    async index(context: ContextType): Promise<IResponse> { return context.response.json({ id: context.params.id }); }
  }
  @Route.get("/ping", { name: "health.ping.anything", roles: [ERole.ADMIN], env: ["local"] })
  class B { index() { return new Response(); } }`,
  "inline.ts": `type Config = { params: { id: number }; response: { id: number } };
  @Route.get("/a/:id", { name: "api.a.b.show", params: { id: type("number") }, response: type({ id: "number" }),
    middleware: [async (context, next) => { context.logger.info("in"); return next(); }] })
  class A implements IController<Config> {
    index(context: ContextType<Config>) { return context.response.json({ id: context.params.id }); }
  }`,
  "built.ts": `const kept = { name: "api.a.show", method: "GET", path: "/:id/:tab", params: { id: type("number") } } satisfies routing.RouteDefinitionType;
  same<ContextOf<typeof kept>["params"], { id: number; tab: string }>(true);
  declare const resource: string;
  const made = defineRoute({ ...kept, auth: true, path: \`/\${resource}/:id\` });
  @Route.http(made) class A { index({ params, user, response }: ContextOf<typeof made>) { return response.json([params.id + 1, user.id]); } }
  const wide = defineRoute({ ...kept, path: resource });
  same<ContextOf<typeof wide>["params"], { id: number }>(true);`,
  "literals.ts": `@Route.get("/", { name: "api.a.show", response: type({ ok: "true", items: type({ kind: "'a'", size: "1 | 2" }).array(), tags: "string[]" }) })
  class A { index({ response }: ContextType) { return response.json({ ok: true, items: [{ kind: "a", size: 2 }], tags: [] }); } }
  class B extends A { override index({ response }: ContextType) { return response.json({ ok: true, items: [{ kind: "b", size: 3 }], tags: [] }); } }`,
  "untyped-inputs.ts": `@Route.get("/:slug", { name: "api.a.show", response: type({ slug: "string", tags: "string[]", size: "number" }) })
  class A { index({ params, response }: ContextType) { return response.json({ slug: params.slug, tags: [params.slug], size: 1 }); } }
  @Route.http(update) class B { index({ payload, response }: ContextType) { return response.json(payload); } }`,
  "no-queries.ts": `type Config = { params: { room: string }; payload: { text: string }; queries: Record<string, never>; response: { text: string } };
  @Route.socket("/:room", { name: "api.a.chat", payload: type({ text: "string" }) })
  class A implements socket.IController<Config> { index(context: socket.ContextType<Config>) { return context.response.json(context.payload); } }`,
  "exception.ts": `interface Detail { field: string }
  const refuse = ({ response }: ContextType, data: Detail) => response.exception("No", { data });`,
  "generic-exception.ts": `type Any = routing.RouteDefinitionType;
  const refuse = <R extends Any>({ response }: ContextOf<R>) => response.exception("No", { code: "E_NO" });
  const passOn = <R extends Any>(context: ContextOf<R>) => refuse(context);
  const bounded = <R extends typeof update>({ response }: ContextOf<R>) => response.exception("No", { code: "E_NO" });
  const widen = <R extends Any & { method: "GET" }>(context: ContextOf<R>): ContextType<R> => context;
  abstract class Base<R extends Any> {
    refuse({ response }: ContextOf<R>) { return response.header("a", "b").exception("No", { code: "E_NO" }); }
  }
  const untyped = ({ response }: ContextOf<any>) => response.exception("No", { code: "E_NO" });`,
  "permission.ts": `class Own extends Permission<"Note"> { extra = 1; check() { return true; } }
  const show = defineRoute({ name: "api.notes.show", method: "GET", path: "/notes/*", permission: Own });
  @Route.http(show) class A {
    index({ permission, params, response }: ContextOf<typeof show>) { return response.json([permission.extra, params["*"]]); }
  }
  @Route.http(show) class B { index({ response }: ContextType) { return response.noContent(); } }`,
  "helpers.ts": `same<routing.ExtractParameters<"/a/:x/b/:y">, "x" | "y">(true);
  same<routing.RouteParameters<"/a/:x">, { x: string }>(true);
  same<routing.HasParameters<"/a">, false>(true);
  same<routing.HasParameters<"/:a">, true>(true);
  same<routing.ParameterCount<"/a/:x/:y">, 2>(true);
  same<routing.ValidRoutePath<"/a/:x">, "/a/:x">(true);
  same<routing.ValidRoutePath<"/a//b">, never>(true);
  same<routing.ValidateRoutePath<"/a/:x">, "/a/:x">(true);
  same<routing.RouteNameSegment<"a.b">, never>(true);
  const segments: [routing.RouteNamespace, routing.RouteNameSegment, routing.RouteAction] = ["api", "users", "list"];
  const path: routing.RoutePathType = "/a";
  router.generate("api.users.show", { id: 7 }, { page: 2 });`,
};

const get = (path) =>
  `@Route.get("${path}", { name: "api.a.show" }) class A { index() { return new Response(); } }`;

const wrong = {
  "no-slash.ts": [get("users"), "a path starts with a slash"],
  "double-slash.ts": [get("/a//b"), "cannot be a segment"],
  "empty-parameter.ts": [get("/a/:"), "is not a parameter"],
  "two-parameters.ts": [get("/:a:b"), "is not a parameter"],
  "suffix.ts": [get("/:id.json"), "is not a parameter"],
  "twice.ts": [get("/:id/:id"), "appears twice"],
  "defined-path.ts": [
    'defineRoute({ name: "api.a.show", method: "GET", path: "/:id?" });',
    "is not a parameter",
  ],
  "namespace.ts": ['defineRoute({ name: "shop.a.show", method: "GET", path: "/" });', "shop.a.show"],
  "short-name.ts": ['defineRoute({ name: "api.show", method: "GET", path: "/" });', "api.show"],
  "stray-parameter.ts": [
    'defineRoute({ name: "api.a.show", method: "GET", path: "/:id", params: { slug: type("string") } });',
    "which is not in the path",
  ],
  "stray-inline.ts": [
    'Route.get("/a", { name: "api.a.show", params: { id: type("string") } });',
    "which is not in the path",
  ],
  "stray-option.ts": ['Route.get("/a", { name: "api.a.show", role: ["x"] });', "is not a route option"],
  "payload.ts": [
    "@Route.http(update) class A { index(c: ContextType<{ payload: { age: number } }>) { return new Response(); } }",
    "expects another context.payload",
  ],
  "params.ts": [
    "@Route.http(update) class A { index(c: ContextType<{ params: { id: string } }>) { return new Response(); } }",
    "expects another context.params",
  ],
  "user.ts": [
    '@Route.put("/:id", { name: "api.a.update" }) class A { index(c: ContextType<{ name: ""; path: "/:id"; auth: true }>) { return new Response(); } }',
    "expects another context.user",
  ],
  "data.ts": [
    '@Route.http(update) class A { index(c: ContextOf<typeof update>) { return c.response.json({ id: "1", kind: "a" }); } }',
    "'string' is not assignable to type 'number'",
  ],
  "untyped-data.ts": [
    '@Route.http(update) class A { index(c: ContextType) { return c.response.json({ id: "1" }); } }',
    "returns other data than the response schema",
  ],
  "beside-untyped.ts": [
    '@Route.http(update) class A { index(c: ContextType) { return c.response.json({ id: "1", kind: c.params.tab }); } }',
    "returns other data than the response schema",
  ],
  "other-literal.ts": [
    '@Route.http(update) class A { index(c: ContextType<{ response: { id: number; kind: "c" } }>) { return c.response.json({ id: 1, kind: "c" }); } }',
    "returns other data than the response schema",
  ],
  "bare-data.ts": ["@Route.http(update) class A { index() { return { id: 1 }; } }", "must return a response"],
  "no-index.ts": ["@Route.http(update) class A { handle() {} }", "'index' is missing"],
};

const sources = Object.entries({ ...right, ...wrong }).map(([file, source]) => [
  file,
  prelude + [source].flat()[0],
]);
const complaints = await typecheck(Object.fromEntries(sources));

test("the right programs compile", () => {
  expect(Object.entries(complaints).filter(([file]) => !(file in wrong))).toEqual([]);
});

test.each(Object.entries(wrong))("%s does not compile, and says why", (file, [, sentence]) => {
  expect(complaints[file]).toContain(sentence);
});

test("Register gives the kit an app's own types", async () => {
  const found = await typecheck({
    "register.ts": `import { Permission } from "bannock/permission"; import { createTranslator } from "bannock/translation";
    class Own extends Permission<"Item"> { isOwn = true; }
    const translator = createTranslator({ defaultLocale: "en", sources: { en: { hello: "Hello" } } });
    declare module "bannock/http" { interface Register {
      permission: Own; translator: typeof translator;
      user: { id: number; email: string }; namespaces: "shop"; routes: { "shop.items.show": { id: number } };
    } }`,
    "right.ts": `${prelude} import { createApp, createJwt } from "bannock/app";
      const show = defineRoute({ name: "shop.items.show", method: "GET", path: "/:id", auth: true });
      declare const context: ContextOf<typeof show>;
      same<typeof context.user.email, string>(true);
      context.permission.isOwn && context.t("hello");
      router.generate("shop.items.show", { id: 1 });
      createApp({ authenticate: () => ({ id: 1, email: "a@example.com" }) });`,
    "key.ts": `${prelude} declare const context: ContextType; context.t("goodbye");`,
    "name.ts": `${prelude} router.generate("shop.items.list", { id: 1 });`,
    "parameter.ts": `${prelude} router.generate("shop.items.show");`,
    "invalidates.ts": `${prelude} Route.post("/", { name: "shop.items.create", invalidates: ["shop.items.list"] });`,
    "user.ts": 'import { createApp } from "bannock/app"; createApp({ authenticate: () => ({ id: 1 }) });',
  });
  expect(Object.keys(found).sort(), JSON.stringify(found)).toEqual([
    "invalidates.ts",
    "key.ts",
    "name.ts",
    "parameter.ts",
    "user.ts",
  ]);
});
