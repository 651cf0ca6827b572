import { describe, expect, test } from "bun:test";
import { injectable } from "bannock/container";
import { connect } from "bannock/database";
import { Permission, subject } from "bannock/permission";
import { MemoryPolicyStore, Policies } from "bannock/policy";
import fc from "fast-check";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, freshDatabase } from "../../../../../scripts/testing/services.js";

const read = async (client, headers = {}) => (await client.get("/", { headers })).json();
const employee = subject("Employee", { name: "Ada", salary: 100 });

test("a policy on the caller's address gives each their own answer, and a new deny holds at once", async () => {
  const policies = new Policies({ store: new MemoryPolicyStore() });
  const reading = { effect: "allow", actions: ["read"], subject: "Employee" };
  await policies.save({ id: "names", ...reading, fields: ["name"] });
  await policies.save({
    id: "office",
    ...reading,
    conditions: { "environment.ip": { $cidr: "10.0.0.0/8" } },
  });
  class Staff extends Permission {
    async check({ ip }) {
      this.ability.add(await policies.rulesFor({ user: null, environment: { ip } }));
      this.build();
      return true;
    }
  }
  let runs = 0;
  const handle = ({ response, permission }) => ++runs && response.json(permission.pick(employee));
  await using client = await serve([{ path: "/", cache: true, permission: Staff, handle }], {
    trustProxy: ["127.0.0.1"],
  });
  const from = (address) => read(client, { "x-forwarded-for": address });
  expect(await from("10.0.0.1")).toEqual({ name: "Ada", salary: 100 });
  expect(await from("203.0.113.9")).toEqual({ name: "Ada" });
  expect([await from("10.0.0.2"), runs]).toEqual([{ name: "Ada", salary: 100 }, 2]);
  await policies.save({ id: "secret", ...reading, effect: "deny", fields: ["salary"] });
  expect(await from("10.0.0.1")).toEqual({ name: "Ada" });
});

describe("one id in two tenants gets two answers", () => {
  class WithGetter {
    id = 1;
    #tenant;
    constructor(tenant) {
      this.#tenant = tenant;
    }
    get tenant() {
      return this.#tenant;
    }
  }
  class WithMethod {
    id = 1;
    #tenant;
    constructor(tenant) {
      this.#tenant = tenant;
    }
    tenant() {
      return this.#tenant;
    }
  }
  test.each([
    ["a getter", (tenant) => new WithGetter(tenant), 2],
    ["a hidden property", (tenant) => Object.defineProperty({ id: 1 }, "tenant", { value: tenant }), 2],
    ["a method", (tenant) => new WithMethod(tenant), 3],
    ["a closure", (tenant) => ({ id: 1, tenant: () => tenant }), 3],
    ["a property that toJSON drops", (tenant) => ({ id: 1, tenant, toJSON: () => ({ id: 1 }) }), 3],
  ])("when the tenant is %s", async (_, userIn, expectedRuns) => {
    let runs = 0;
    const handle = ({ response, user }) =>
      ++runs && response.json(typeof user.tenant === "function" ? user.tenant() : user.tenant);
    await using client = await serve([{ path: "/", cache: true, handle }]);
    const seen = [];
    for (const tenant of "aba") seen.push(await read(client.as(userIn(tenant))));
    expect([seen, runs]).toEqual([["a", "b", "a"], expectedRuns]);
    const warnings = client.logs.filter(({ msg }) => msg.startsWith("An answer was not cached"));
    expect(warnings).toHaveLength(expectedRuns - 2);
  });
});

describe("an answer follows", () => {
  @injectable({ scope: "request" })
  class Tenant {
    name = "";
  }
  const remember = (context, next) => {
    context.resolve(Tenant).name = context.header.get("x-tenant");
    context.tenant = undefined;
    return next();
  };
  const attach = (context, next) => {
    context.tenant = context.header.get("x-tenant");
    return next();
  };
  class Closed extends Permission {
    check({ header }) {
      const tenant = header.get("x-tenant");
      this.ability.can("read", "Tenant", ({ name }) => name === tenant);
      this.build();
      return true;
    }
  }
  const byRule = ({ permission }) =>
    ["a", "b"].find((name) => permission.can("read", subject("Tenant", { name })));
  test.each([
    ["a header", ({ header }) => header.get("X-Tenant"), {}, 2],
    ["a header of the request", ({ request }) => request.headers.get("x-tenant"), {}, 2],
    ["a cookie", ({ cookies }) => cookies.get("tenant"), {}, 2],
    ["what middleware attached", (context) => context.tenant, { middleware: [attach] }, 2],
    ["all headers", ({ header }) => Object.fromEntries(header)["x-tenant"], {}, 4],
    ["a request's service", (context) => context.resolve(Tenant).name, { middleware: [remember] }, 4],
    ["a rule's closure", byRule, { permission: Closed }, 4],
  ])("%s, for simultaneous requests too", async (_, findTenant, options, mostRuns) => {
    let runs = 0;
    const handle = async (context) => {
      runs++;
      await Bun.sleep(5);
      return context.response.json(findTenant(context));
    };
    await using client = await serve([{ path: "/", cache: true, handle, ...options }]);
    const ask = (tenant) => read(client, { "x-tenant": tenant, cookie: `tenant=${tenant}` });
    expect(await Promise.all([ask("a"), ask("b")])).toEqual(["a", "b"]);
    expect([await ask("a"), await ask("b")]).toEqual(["a", "b"]);
    runs = 0;
    expect([await ask("a"), await ask("b"), await ask("a"), await ask("b")]).toEqual(["a", "b", "a", "b"]);
    expect(runs).toBe(mostRuns === 2 ? 0 : 4);
  });
});

describe("a cached route tells apart", () => {
  test("the records that load chose by a header, though they cannot be compared", async () => {
    class Account {
      constructor(name) {
        this.describe = () => name;
      }
    }
    class Open extends Permission {
      allow() {
        this.ability.can("read", "Account");
        return this;
      }
    }
    const resource = { subject: "Account", load: ({ header }) => new Account(header.get("x-tenant")) };
    const handle = ({ response, record }) => response.json(record.describe());
    const route = { path: "/", cache: true, resource, authorize: "read", handle };
    await using client = await serve([route], { permission: Open });
    expect([await read(client, { "x-tenant": "a" }), await read(client, { "x-tenant": "b" })]).toEqual([
      "a",
      "b",
    ]);
  });

  test.each([
    [
      "a credential that it passes on",
      "authorization",
      ({ header }) => new Headers(header).get("authorization"),
    ],
    ["the port in its request's URL", "host", ({ request }) => new URL(request.url).host],
  ])("%s", async (_, name, find) => {
    const handle = (context) => context.response.json(find(context));
    await using client = await serve([{ path: "/", cache: true, handle }], { authenticate: () => null });
    const values = ["app.test:1", "app.test:2"];
    for (const value of values) expect(await read(client, { [name]: value })).toBe(value);
  });

  test("HEAD and GET, if its handler does", async () => {
    const handle = ({ response, method }) => response.json(method);
    await using client = await serve([{ path: "/", cache: true, handle }]);
    await client.head("/");
    expect(await read(client)).toBe("GET");
  });
});

test("for random users, rules and requests, a cached route answers as one without a cache", async () => {
  const rows = [1, 2, 3, 4].map((id) => subject("Row", { id, team: id % 2, pay: id * 10, note: `n${id}` }));
  let rules = [];
  class Rules extends Permission {
    setUserPermissions(user) {
      for (const { deny, scope, fields } of rules) {
        const team = user?.team ?? -1;
        const conditions = { all: {}, team: { team }, own: (row) => row.id === user?.id }[scope];
        this.ability.add([
          { action: "read", subject: "Row", conditions, inverted: deny, ...(fields && { fields }) },
        ]);
      }
      return this;
    }
  }
  let runs = 0;
  const handle = (context) => {
    const { response, queries } = context;
    const views = {
      rows: () => rows.map((row) => context.permission.pick(row)),
      team: () => context.user?.team,
      header: () => context.header.get("x-mode"),
      address: () => context.ip,
    };
    if (context.path === "/cached") runs++;
    return response.json({ view: views[queries.view]() });
  };
  await using client = await serve(
    [
      { path: "/cached", cache: true, handle },
      { path: "/plain", handle },
    ],
    { permission: Rules, trustProxy: ["127.0.0.1"] },
  );
  class Member {
    #team;
    constructor(id, team) {
      this.id = id;
      this.#team = team;
    }
    get team() {
      return this.#team;
    }
  }
  const users = [
    { id: 1, team: 0 },
    { id: 1, team: 1 },
    new Member(1, 0),
    new Member(1, 1),
    new Member(2, 1),
  ];
  const rule = fc.record({
    deny: fc.boolean(),
    scope: fc.constantFrom("all", "team", "team", "own"),
    fields: fc.constantFrom(undefined, ["pay"], ["id", "note"]),
  });
  const request = fc.record({
    caller: fc.constantFrom(client, ...users.map((user) => client.as(user))),
    view: fc.constantFrom("rows", "rows", "team", "header", "address"),
    headers: fc.record({
      "x-mode": fc.constantFrom("a", "b"),
      "x-forwarded-for": fc.constantFrom("10.0.0.1", "10.0.0.2"),
    }),
  });
  let asked = 0;
  const agree = async (givenRules, requests) => {
    rules = givenRules;
    const compare = async ({ caller, view, headers }) => {
      const answer = async (path) => (await caller.get(`${path}?view=${view}`, { headers })).json();
      asked++;
      expect(await answer("/cached")).toEqual(await answer("/plain"));
    };
    await Promise.all(requests.map(compare));
    for (const one of requests) await compare(one);
  };
  await fc.assert(
    fc.asyncProperty(
      fc.array(rule, { maxLength: 3 }),
      fc.array(request, { minLength: 4, maxLength: 8 }),
      agree,
    ),
    { seed: 13, numRuns: 60 },
  );
  expect(runs).toBeLessThan(asked * 0.8);
});

describe.skipIf(!available("postgres"))("with a transaction in middleware", () => {
  async function counter(pauses) {
    const sql = connect(await freshDatabase("postgres"), { max: 4 });
    await sql`create table counter as select 0 as value`;
    const transaction = (context, next) =>
      sql.begin("isolation level repeatable read", async () => {
        await sql`select 1 from counter`;
        await pauses[`before ${context.method}`]?.();
        const response = await next();
        await pauses[`after ${context.method}`]?.();
        return response;
      });
    const answering = (query) => async (context) => context.response.json((await query())[0].value);
    const raise = answering(() => sql`update counter set value = value + 1 returning value`);
    const routes = [
      {
        name: "api.counter.show",
        path: "/",
        cache: true,
        handle: answering(() => sql`select * from counter`),
      },
      { path: "/", method: "POST", invalidates: ["api.counter.show"], handle: raise },
    ];
    return { sql, client: await serve(routes, { middleware: [transaction] }) };
  }

  test("a read just before the commit is not served after it", async () => {
    const opened = await counter({ "after POST": () => read(client) });
    await using _sql = opened.sql;
    await using client = opened.client;
    await client.post("/");
    expect(await read(client)).toBe(1);
  });

  test("nor is a read whose snapshot is older than the commit", async () => {
    const pauses = {
      "before GET": () => {
        delete pauses["before GET"];
        return client.post("/");
      },
    };
    const opened = await counter(pauses);
    await using _sql = opened.sql;
    await using client = opened.client;
    expect([await read(client), await read(client)]).toEqual([0, 1]);
  });
});
