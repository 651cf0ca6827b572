import { describe, expect, test } from "bun:test";
import { injectable } from "bannock/container";
import { defineRoles, ERole, Permission } from "bannock/permission";
import { type } from "bannock/validation";
import { serve } from "../../../../scripts/testing/serve.js";

const statusOf = async (pending) => (await pending).status;
const who = ({ response, ip, host }) => response.json({ ip, host });

describe("auth and roles", () => {
  test("with no authenticate everyone is a guest", async () => {
    await using client = await serve([{ path: "/", auth: true }]);
    const response = await client.get("/");
    expect([response.status, response.headers.get("www-authenticate")]).toEqual([401, "Bearer"]);
  });

  test("a role passes who holds or inherits it", async () => {
    await using client = await serve([{ path: "/", roles: [ERole.MODERATOR] }]);
    const as = (user) => statusOf(client.as({ id: 1, ...user }).get("/"));
    expect(await statusOf(client.get("/"))).toBe(401);
    expect(await as({})).toBe(403);
    expect(await as({ role: ERole.USER })).toBe(403);
    expect(await as({ role: "constructor" })).toBe(403);
    expect(await as({ role: ERole.MODERATOR })).toBe(200);
    expect(await as({ role: ERole.USER, roles: ["other", ERole.SUPER_ADMIN] })).toBe(200);
  });

  test("an app has its own roles", async () => {
    const roles = defineRoles({ viewer: {}, billing: {}, editor: { inherits: ["viewer"] } });
    await using client = await serve([{ path: "/", roles: ["viewer"] }], { roles });
    expect(await statusOf(client.as({ id: 1, role: "editor" }).get("/"))).toBe(200);
    expect(await statusOf(client.as({ id: 1, role: "billing" }).get("/"))).toBe(403);
  });

  test.each([[[]], [true], [{}], ["ada"]])("%j from authenticate is not a user", async (found) => {
    await using client = await serve([{ path: "/", auth: true }], { authenticate: async () => found });
    expect(await statusOf(client.get("/"))).toBe(500);
    expect(client.logs[0].err.code).toBe("E_INVALID_USER");
  });
});

describe("addresses and hosts", () => {
  const forwarded = (address) => ({ headers: { "x-forwarded-for": address } });

  test("ip takes addresses and ranges of both families", async () => {
    await using client = await serve([{ path: "/", ip: ["192.0.2.0/28", "198.51.100.7", "2001:db8::/64"] }], {
      trustProxy: ["127.0.0.1"],
    });
    for (const address of ["192.0.2.15", "::ffff:192.0.2.1", "198.51.100.7:5000", "[2001:DB8::1]:443"]) {
      expect(await statusOf(client.get("/", forwarded(address))), address).toBe(200);
    }
    for (const address of ["192.0.2.16", "2001:db8:1::1", "nonsense", "192.0.2.1, 203.0.113.9"]) {
      expect(await statusOf(client.get("/", forwarded(address))), address).toBe(403);
    }
  });

  test("forwarded headers count only from a trusted proxy", async () => {
    const headers = {
      "x-forwarded-for": "203.0.113.1, 192.0.2.1, 198.51.100.2",
      "x-forwarded-host": "App.Example.com:443",
      host: "inner",
    };
    await using direct = await serve([{ path: "/", handle: who }]);
    await using elsewhere = await serve([{ path: "/", handle: who }], { trustProxy: ["198.51.100.0/24"] });
    await using proxied = await serve([{ path: "/", handle: who }], {
      trustProxy: ["127.0.0.0/8", "198.51.100.0/24"],
    });
    expect(await (await direct.get("/", { headers })).json()).toEqual({ ip: "127.0.0.1", host: "inner" });
    expect(await (await elsewhere.get("/", { headers })).json()).toEqual({ ip: "127.0.0.1", host: "inner" });
    expect(await (await proxied.get("/", { headers })).json()).toEqual({
      ip: "192.0.2.1",
      host: "app.example.com",
    });
  });

  test("an unreadable forwarded address does not pass as the proxy's own", async () => {
    await using client = await serve([{ path: "/", ip: ["127.0.0.1"] }], { trustProxy: ["127.0.0.1"] });
    expect(await statusOf(client.get("/"))).toBe(200);
    expect(await statusOf(client.get("/", forwarded("unknown")))).toBe(403);
  });

  test("host ignores case and port", async () => {
    await using client = await serve([{ path: "/", host: ["Admin.example.com"] }]);
    expect(await statusOf(client.get("/", { headers: { host: "ADMIN.Example.com:8443" } }))).toBe(200);
    expect(await statusOf(client.get("/", { headers: { host: "admin.example.com.example.org" } }))).toBe(403);
  });
});

describe("permission", () => {
  class Directory {
    admins = [1];
  }
  @injectable()
  class Settings extends Permission {
    constructor(public directory: Directory) {
      super();
    }
    async setUserPermissions(user) {
      await Bun.sleep(2);
      if (this.directory.admins.includes(user?.id)) this.ability.can("manage", "Settings");
      return this;
    }
    check = async () => this.can("update", "Settings");
  }
  const mayUpdate = ({ response, permission }) => response.json(permission.can("update", "Settings"));

  test("each request has its own instance, so a guest gains nothing from an admin", async () => {
    await using client = await serve([{ path: "/", permission: Settings, handle: mayUpdate }]);
    const callers = Array(10)
      .fill([client.as({ id: 1 }), client, client.as({ id: 2 })])
      .flat();
    expect(await Promise.all(callers.map((caller) => statusOf(caller.get("/"))))).toEqual(
      Array(10).fill([200, 401, 403]).flat(),
    );
  });

  test.each([[undefined], [1], ["true"], [Promise.resolve("yes")]])(
    "a check that gives %j refuses",
    async (verdict) => {
      class Vague extends Permission {
        check() {
          return verdict;
        }
      }
      await using client = await serve([{ path: "/", permission: Vague }]);
      expect(await statusOf(client.as({ id: 1 }).get("/"))).toBe(403);
    },
  );

  test("an async app class is ready before the controller", async () => {
    await using client = await serve([{ path: "/", handle: mayUpdate }], { permission: Settings });
    expect(await (await client.as({ id: 1 }).get("/")).json()).toBe(true);
    expect(await (await client.get("/")).json()).toBe(false);
  });

  test("a synchronous app class is built on first use, and again once the user is known", async () => {
    const builtFor = [];
    class Lazy extends Permission {
      setUserPermissions(user) {
        builtFor.push(user?.id);
        if (user) this.ability.can("update", "Settings");
        return this;
      }
    }
    const peek = (context, next) => {
      if (context.path === "/used") context.permission.can("update", "Settings");
      return next();
    };
    await using client = await serve([{ path: "/unused" }, { path: "/used", handle: mayUpdate }], {
      permission: Lazy,
      middleware: [peek],
    });
    await client.as({ id: 1 }).get("/unused");
    expect(builtFor).toEqual([]);
    expect(await (await client.as({ id: 2 }).get("/used")).json()).toBe(true);
    expect(builtFor).toEqual([undefined, 2]);
  });

  test("with no class, nothing is allowed", async () => {
    await using client = await serve([{ path: "/", handle: mayUpdate }]);
    expect(await (await client.as({ id: 1 }).get("/")).json()).toBe(false);
  });
});

test("the steps run in the documented order", async () => {
  const seen = [];
  const note = (name, value) => {
    seen.push(name);
    return value;
  };
  const noting = (name) => type("unknown").pipe((value) => note(name, value));
  class Noted extends Permission {
    check() {
      return note("permission", true);
    }
  }
  await using client = await serve(
    [
      {
        path: "/:id",
        method: "POST",
        auth: true,
        rateLimit: { limit: 9, window: 9, key: ({ user }) => note("route limit", user.id) },
        middleware: [(_, next) => note("route middleware", next)()],
        params: { id: noting("params") },
        queries: type({ q: noting("queries") }),
        payload: noting("payload"),
        permission: Noted,
        response: noting("response"),
        handle: ({ response }) => note("controller", response.json(1)),
      },
    ],
    {
      middleware: [(_, next) => note("app middleware", next)()],
      rateLimit: { limit: 9, window: 9, key: () => note("app limit", "all") },
      authenticate: () => note("authenticate", { id: 1 }),
    },
  );
  await client.post("/1?q=1", { json: 1 });
  expect(seen.join()).toBe(
    "app middleware,app limit,authenticate,route limit,route middleware,params,queries,payload,permission,controller,response",
  );
});
