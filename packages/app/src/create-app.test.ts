import { describe, expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { createTestClient } from "bannock/app/testing";
import { container, injectable } from "bannock/container";
import { CurrentRequest } from "bannock/http";
import { Permission } from "bannock/permission";
import { Route, Router, router } from "bannock/routing";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { appWith, serve } from "../../../scripts/testing/serve.js";

const loopback = { port: 0, hostname: "127.0.0.1" };
const jsonOf = async (pending) => (await pending).json();

describe("decorated controllers", () => {
  test("each shorthand serves its method", async () => {
    const methods = ["get", "post", "put", "patch", "delete", "options", "head"];
    const controllers = methods.map((method) => {
      const decorate = Route[method];
      @decorate("/shorthand", { name: `api.shorthand.${method}` })
      class Controller {
        index({ response }) {
          return response.header("x-served", method).noContent();
        }
      }
      return Controller;
    });
    await using client = await createTestClient(createApp({ controllers }));
    for (const method of methods) {
      expect((await client[method]("/shorthand")).headers.get("x-served")).toBe(method);
    }
    expect(router.generate("api.shorthand.get")).toBe("/shorthand");
  });

  test("two that extend one base each serve their own route, on their own instance", async () => {
    class Greeter {
      greeting = "hello";
    }
    @injectable()
    class Base {
      calls = 0;
      constructor(public greeter: Greeter) {}
      index({ response }) {
        return response.json([this.constructor.name, ++this.calls, this.greeter.greeting]);
      }
    }
    @Route.get("/heirs/first", { name: "api.heirs.first" })
    class First extends Base {}
    @Route.get("/heirs/second", { name: "api.heirs.second" })
    class Second extends First {}

    await using both = await createTestClient(createApp({ controllers: [First, Second] }));
    expect(await jsonOf(both.get("/heirs/first"))).toEqual(["First", 1, "hello"]);
    expect(await jsonOf(both.get("/heirs/first"))).toEqual(["First", 2, "hello"]);
    expect(await jsonOf(both.get("/heirs/second"))).toEqual(["Second", 1, "hello"]);
    await using one = await createTestClient(createApp({ controllers: [Second] }));
    expect((await one.get("/heirs/first")).status).toBe(404);
  });

  test("a glob imports controllers, and skips their tests", async () => {
    const cwd = await projectFolder({
      "src/controllers/ping.ts": `import { Route } from "bannock/routing";
        @Route.get("/ping", { name: "api.ping.show" })
        class Ping { index({ response, app }) { return response.text(app.env.env); } }`,
      "src/controllers/ping.test.ts": 'throw new Error("imported a test");',
      "main.ts": `import { createApp } from "bannock/app";
        const app = createApp({ controllers: "src/controllers/*.ts", logger: false });
        const { url } = await app.listen({ port: 0, hostname: "127.0.0.1" });
        console.log(await (await fetch(new URL("/ping", url))).text());
        await app.stop();`,
    });
    const environment = async (env) => (await run([process.execPath, "main.ts"], { cwd, env })).output;
    expect(await environment({ APP_ENV: "staging", NODE_ENV: "development" })).toBe("staging\n");
    expect(await environment({ APP_ENV: undefined, NODE_ENV: "development" })).toBe("development\n");
    expect(await environment({ APP_ENV: undefined, NODE_ENV: undefined })).toBe("production\n");
    expect(await environment({ APP_ENV: "prod" })).toContain('APP_ENV is "prod"');
  });
});

describe("injection", () => {
  @injectable()
  class Visit {
    constructor(public current: CurrentRequest) {}
  }
  class Mailer {
    send() {
      return "sent";
    }
  }
  @injectable()
  class Controller {
    constructor(
      public visit: Visit,
      public mailer: Mailer,
    ) {}
    async index(context) {
      await Bun.sleep(5);
      const { id } = this.visit.current.context.params;
      return context.response.json([id, context.resolve(Visit) === this.visit, this.mailer.send()]);
    }
  }
  const app = appWith([{ path: "/:id", controller: Controller }]);

  test("what needs the request is made for each one, also when they overlap", async () => {
    await using client = await createTestClient(app);
    const ids = ["a", "b", "c", "d"];
    expect(await Promise.all(ids.map((id) => jsonOf(client.get(`/${id}`))))).toEqual(
      ids.map((id) => [id, true, "sent"]),
    );
  });

  test("a test client replaces a service for itself alone", async () => {
    await using faked = await createTestClient(app, { replace: [[Mailer, { send: () => "faked" }]] });
    await using real = await createTestClient(app);
    expect(await jsonOf(faked.get("/a"))).toEqual(["a", true, "faked"]);
    expect(await jsonOf(real.get("/a"))).toEqual(["a", true, "sent"]);
    expect(faked.resolve(Mailer).send()).toBe("faked");
  });

  test("a job that asks the global container gets the running app's database", async () => {
    const cwd = await projectFolder({
      "main.ts": `import { createApp } from "bannock/app";
        import { container } from "bannock/container";
        import { connect, Database } from "bannock/database";
        const database = connect(":memory:");
        const app = createApp({ database });
        await app.listen({ port: 0, hostname: "127.0.0.1" });
        console.log(container.resolve(Database) === database ? "same" : "other");
        await app.stop();`,
    });
    expect((await run([process.execPath, "main.ts"], { cwd })).output).toBe("same\n");
    expect(container.resolve(Mailer)).toBe(app.container.resolve(Mailer));
  });
});

describe("mounting", () => {
  test("a prefix and versions make the path, which generate knows", async () => {
    const named = (context) => context.response.text(context.route.name);
    const app = appWith(
      [
        { name: "api.users.old", path: "/users", version: 1, handle: named },
        { name: "api.users.new", path: "/users", version: 2, handle: named },
      ],
      { prefix: "/api" },
    );
    await using client = await createTestClient(app);
    expect(app.router.generate("api.users.new")).toBe("/api/v2/users");
    expect(await (await client.get("/api/v1/users")).text()).toBe("api.users.old");
    expect(await (await client.get("/api/v2/users")).text()).toBe("api.users.new");
    expect((await client.get("/api/users")).status).toBe(404);
  });

  test("outside its environments a route does not exist", async () => {
    const routes = [{ path: "/debug", method: "POST", env: ["local"] }];
    await using production = await serve(routes);
    await using local = await serve(routes, { env: "local" });
    expect((await production.post("/debug")).status).toBe(404);
    expect((await production.get("/debug")).status).toBe(404);
    expect((await local.post("/debug")).status).toBe(200);
  });
});

describe("mistakes stop the start", () => {
  class Unchecked extends Permission {}
  class LocalCheck extends Permission {
    allow() {
      let check = 0;
      check = 1;
      return check ? this : this.forbid();
    }
  }

  test.each([
    [
      { path: "/", name: "api.open.show" },
      { requireAccessDecision: true },
      "who may call them: api.open.show",
    ],
    [{ path: "/", invalidates: ["api.none.list"] }, {}, '"api.none.list", which is not a route'],
    [{ path: "/", roles: ["editor"] }, {}, 'the role "editor" is not one of'],
    [{ path: "/", roles: [] }, {}, "roles is an empty list"],
    [{ path: "/", ip: [] }, {}, "ip is an empty list"],
    [{ path: "/", permission: Unchecked }, {}, "Unchecked needs a check(context) method"],
    [{ path: "/", permission: LocalCheck }, {}, "LocalCheck needs a check(context) method"],
    [{ path: "/", controller: class Mute {} }, {}, "Mute needs an index(context) method"],
    [{ path: "/", middleware: [class Idle {}] }, {}, "Idle needs a handle(context, next) method"],
    [{ path: "/" }, { controllers: "nowhere/*.ts" }, "matches no source file"],
    [{ path: "/" }, { static: "nowhere" }, "there is no folder"],
    [{ path: "/" }, { redis: "localhost:6379" }, "must look like redis://"],
    [{ path: "/" }, { cors: { origin: "*", credentials: true } }, "List the origins"],
    [{ path: "/" }, { cors: { origin: "https://example.com/" } }, "is not an origin"],
  ])("%j with %j", async (route, options, message) => {
    await expect(appWith([route], options).listen(loopback)).rejects.toThrow(message);
  });

  test.each([
    [{ trustProxies: [] }, '"trustProxies" is not an option'],
    [{ trustProxy: true }, "trustProxy must be a list of addresses"],
    [{ limits: { body: "1mb" } }, "body must be a number of bytes"],
    [{ secret: "short" }, "secret must be 32 characters or more"],
    [{ prefix: "/:tenant" }, "cannot have parameters"],
    [{ controllers: [class Bare {}] }, "Bare is listed in controllers, but has no @Route decorator"],
  ])("createApp(%j)", (options, message) => {
    expect(() => createApp({ router: new Router(), ...options })).toThrow(message);
  });

  test("auth: false is an access decision", async () => {
    await using client = await serve([{ path: "/", auth: false }], { requireAccessDecision: true });
    expect((await client.get("/")).status).toBe(200);
  });
});

test("a plain Bun.SQL is injected with its transactions kept apart from other requests", async () => {
  await using database = new Bun.SQL(":memory:");
  await database`create table notes (text text)`;
  await using client = await serve([], { database });
  const sql = client.resolve(Bun.SQL);
  const begun = Promise.withResolvers();
  const rolledBack = sql.begin(async () => {
    begun.resolve();
    await Bun.sleep(20);
    throw new Error("Undo");
  });
  await begun.promise;
  await Promise.allSettled([rolledBack, sql`insert into notes values ('kept')`.execute()]);
  expect([...(await sql`select text from notes`)]).toEqual([{ text: "kept" }]);
});
