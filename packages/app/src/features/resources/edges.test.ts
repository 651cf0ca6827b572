import { describe, expect, test } from "bun:test";
import { connect as connectTo } from "node:net";
import { connect } from "bannock/database";
import { Exception } from "bannock/exception";
import { Permission } from "bannock/permission";
import { toSql } from "bannock/permission/sql";
import { type } from "bannock/validation";
import { appWith, serve } from "../../../../../scripts/testing/serve.js";

const permissionWith = (write) =>
  class extends Permission {
    setUserPermissions(user) {
      write(this.ability, user);
      return this;
    }
  };
const own = permissionWith((ability, user) => {
  ability.can("read", "Doc", { isPublic: true });
  if (user) ability.can("manage", "Doc", { owner: user.id });
  ability.cannot("read", "Doc", ["secret"]);
});
const doc = { id: 1, owner: 1, isPublic: true, secret: "s" };
const shown = { id: 1, owner: 1, isPublic: true };
const sendRecord = ({ response, record }) => response.json(record);
const route = (more) => ({
  path: "/",
  resource: { subject: "Doc", load: () => doc },
  authorize: "read",
  handle: sendRecord,
  ...more,
});
const loading = (load) => ({ resource: { subject: "Doc", load } });

async function ask(more, { permission = own, user = { id: 1 }, json } = {}) {
  await using client = await serve([route(more)], { permission });
  const caller = user ? client.as(user) : client;
  const response = await caller[more.method?.toLowerCase() ?? "get"]("/", { json });
  const body = await response.text();
  return {
    status: response.status,
    body: JSON.parse(body || "null"),
    logged: client.logs.at(-1)?.err?.message,
  };
}

describe("a refusal", () => {
  test("is a 401 for a guest who may read the record, and a 404 for one who may not", async () => {
    const deleting = { method: "DELETE", authorize: "delete" };
    expect((await ask(deleting, { user: null })).status).toBe(401);
    const hidden = loading(() => ({ ...doc, isPublic: false }));
    expect((await ask({ ...deleting, ...hidden }, { user: null })).status).toBe(404);
  });

  test.each([
    ["a record", { authorize: "update" }, { id: 2 }, 403],
    ["a creation", { authorize: { action: "create", build: () => doc } }, null, 401],
  ])("of %s comes before the body has been sent", async (_, more, user, status) => {
    await using client = await serve([route({ method: "POST", payload: type("unknown"), ...more })], {
      permission: own,
      authenticate: () => user,
    });
    const socket = connectTo(Number(client.url.port), "127.0.0.1");
    socket.write(
      "POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 900000\r\n\r\n[",
    );
    const answer = await new Promise((resolve) => socket.once("data", resolve));
    socket.destroy();
    expect(String(answer)).toStartWith(`HTTP/1.1 ${status}`);
  });

  test("holds for a deny that the class's check adds", async () => {
    class Late extends own {
      check() {
        this.ability.cannot("update", "Doc");
        this.build();
        return true;
      }
    }
    expect((await ask({ method: "PUT", authorize: "update", permission: Late })).status).toBe(403);
  });

  test("holds for a deny on the record's subclass", async () => {
    class Paper {
      id = 1;
    }
    class Draft extends Paper {}
    const permission = permissionWith((ability) => {
      ability.can("read", Paper);
      ability.cannot("read", Draft);
    });
    const resource = { subject: Paper, load: () => new Draft() };
    expect((await ask({ resource }, { permission })).status).toBe(404);
    const handle = ({ response }) => response.json([new Paper(), new Draft()]);
    const listed = await ask({ resource, handle, authorize: { action: "read", list: "" } }, { permission });
    expect(listed.status).toBe(500);
  });

  test("holds for a deny on a subclass, when both go by their modelName", async () => {
    class Doc {
      static modelName = "Doc";
      id = 1;
    }
    class Draft extends Doc {
      static modelName = "Draft";
    }
    const permission = permissionWith((ability) => {
      ability.can("read", "Doc");
      ability.cannot("read", "Draft");
    });
    const listing = (row) => ({
      authorize: { action: "read", list: "" },
      handle: ({ response }) => response.json([row]),
    });
    const routes = [
      loading(() => new Doc()),
      loading(() => new Draft()),
      listing(new Doc()),
      listing(new Draft()),
    ];
    const statuses = [];
    for (const more of routes) statuses.push((await ask(more, { permission })).status);
    expect(statuses).toEqual([200, 404, 200, 500]);
  });

  test("guards a socket's upgrade", async () => {
    const chat = route({ isSocket: true, authorize: "update", permission: own, handle: sendRecord });
    await using client = await serve([chat]);
    const talk = (user) =>
      new Promise((resolve) => {
        const socket = new WebSocket(client.url.href.replace("http", "ws"), {
          headers: client.as(user).headers,
        });
        socket.onopen = () => socket.send(JSON.stringify({ id: 1, payload: {} }));
        socket.onmessage = ({ data }) => resolve(data);
        socket.onerror = () => resolve("refused");
      });
    expect(await talk({ id: 2 })).toBe("refused");
    expect(await talk({ id: 1 })).toContain('"owner":1');
  });
});

describe("changes", () => {
  const inTeam = permissionWith((ability) => {
    ability.can("manage", "Doc", { "meta.team": 1 });
    ability.cannot("update", "Doc", ["id"]);
  });
  class Model {
    #meta = { team: 1 };
    get meta() {
      return this.#meta;
    }
  }
  const plain = () => ({ meta: { team: 1 } });
  test.each([
    [{}, { meta: { team: 1, note: "x" } }, 200],
    [{}, { meta: { team: 2 } }, 403],
    [{}, { meta: null }, 403],
    [{}, { "meta.team": 2 }, 403],
    [{}, { "meta.team": 2, "meta.note": "x" }, 403],
    [{}, { "meta.note": "x" }, 200],
    [{ after: false }, { meta: { team: 2 } }, 200],
    [{ changes: "doc" }, { doc: { id: 2 } }, 403],
    [{ changes: "doc" }, { id: 2, doc: {} }, 200],
    [{ changes: false }, { id: 2 }, 200],
    [{}, [{ op: "replace", path: "/id", value: 2 }], 500],
  ])("with %j, %j gives %d", async (options, json, status) => {
    for (const load of [plain, () => Object.freeze(new Model())]) {
      const more = { method: "PATCH", authorize: { action: "update", ...options }, ...loading(load) };
      expect((await ask(more, { permission: inTeam, json })).status).toBe(status);
    }
  });

  const withLikes = permissionWith((ability, user) => {
    ability.can(["read", "update"], "Doc", { owner: user.id });
    ability.can("update", "Doc", ["likes"]);
    ability.cannot("update", "Doc", ["isPublic"], { isPublic: true });
  });
  test.each([
    [1, { owner: 9 }, 403],
    [1, { owner: 9, likes: 1 }, 403],
    [1, { title: "t", likes: 1 }, 200],
    [1, { isPublic: true }, 200],
    [2, { likes: 1 }, 200],
    [2, { owner: 2 }, 403],
  ])("beside rules on other fields, user %d's %j gives %d", async (id, json, status) => {
    const more = { method: "PATCH", authorize: "update", ...loading(() => ({ ...doc, isPublic: false })) };
    expect((await ask(more, { permission: withLikes, user: { id }, json })).status).toBe(status);
  });
});

test.each([
  [{ "tags.0": "locked" }, 403],
  [{ "tags.4000000000": "locked" }, 403],
  [{ "tags.1": "new" }, 200],
])("the change %j to a list gives %d", async (json, status) => {
  const permission = permissionWith((ability) => {
    ability.can("manage", "Doc");
    ability.cannot("update", "Doc", { tags: "locked" });
  });
  const more = { method: "PATCH", authorize: "update", ...loading(() => ({ tags: ["a"] })) };
  expect((await ask(more, { permission, json })).status).toBe(status);
});

test("a handler can set an instance's private field, and hand it to code that asks for its class", async () => {
  class Model {
    owner = 1;
    isPublic = true;
    #title = "old";
    get title() {
      return this.#title;
    }
    set title(title) {
      this.#title = title;
    }
  }
  const handle = ({ record, response }) => {
    record.title = "new";
    return response.json([record.title, record.constructor === Model]);
  };
  const more = { method: "PUT", authorize: "update", handle, ...loading(() => new Model()) };
  expect((await ask(more)).body).toEqual(["new", true]);
});

test("a built record needs no identity, but every other key that a rule tests", async () => {
  const permission = permissionWith((ability) => {
    ability.can("create", "Doc");
    ability.can("manage", "Doc", { id: 5 });
    ability.cannot("create", "Doc", { isPinned: true });
  });
  const more = {
    method: "POST",
    authorize: { action: "create", build: ({ payload }) => payload },
    handle: ({ response }) => response.json({ id: 5 }),
  };
  expect((await ask(more, { permission, json: { isPinned: false } })).body).toEqual({ id: 5 });
  expect((await ask(more, { permission, json: {} })).logged).toMatch(/no "isPinned".*Give it in build/);
});

describe("the answer", () => {
  class Page {
    items = [doc];
    get total() {
      return this.items.length;
    }
  }
  const renaming = { items: [doc], toJSON: () => ({ data: [doc] }) };
  const answering = (data, authorize) => ({ authorize, handle: ({ response }) => response.json(data) });
  test.each([
    [
      "at a path",
      answering({ a: { b: doc, n: 1 } }, { action: "read", at: "a.b" }),
      { a: { b: shown, n: 1 } },
    ],
    ["reshaped", answering({ owner: { name: "Ada" }, secret: "s" }, "read"), { owner: { name: "Ada" } }],
    ["in a query's list", answering([doc], "read"), [shown]],
    ["in a native response", { handle: () => Response.json(doc) }, shown],
    [
      "in a native list",
      { authorize: { action: "read", list: "" }, handle: () => Response.json([doc]) },
      [shown],
    ],
    [
      "under a key that at does not name",
      { handle: (c) => c.response.json({ doc: c.record }) },
      { doc: shown },
    ],
    ["in a refusal", { handle: ({ response, record }) => response.json(record, 409) }, shown],
    [
      "deep in a refusal",
      { handle: ({ response, record }) => response.json({ error: [{ current: record }] }, 409) },
      { error: [{ current: shown }] },
    ],
    [
      "beside the record at a path",
      {
        authorize: { action: "read", at: "doc" },
        handle: ({ response, record }) => response.json({ doc, history: [record] }),
      },
      { doc: shown, history: [shown] },
    ],
    [
      "beside a path that holds null",
      {
        authorize: { action: "read", at: "doc" },
        handle: ({ response, record }) => response.json({ doc: null, history: [record] }),
      },
      { doc: null, history: [shown] },
    ],
    [
      "in a row that stands beside its list",
      answering({ items: [doc], page: { last: doc } }, { action: "read", list: "items" }),
      { items: [shown], page: { last: shown } },
    ],
    ["where toJSON puts them", answering(renaming, { action: "read", list: "data" }), { data: [shown] }],
    [
      "in a page that has getters",
      {
        ...answering(new Page(), { action: "read", list: "items" }),
        response: type({ total: "number", items: "object[]" }),
      },
      { total: 1, items: [shown] },
    ],
    ["unless at is false", answering(doc, { action: "read", at: false }), doc],
  ])("loses unreadable fields %s", async (_, more, expected) => {
    expect((await ask(more)).body).toEqual(expected);
  });

  const stale = (data) => new Exception("Stale", { status: 409, data });
  test.each([
    ["returned", ({ response, record }) => response.exception("Stale", { status: 409, data: { record } })],
    ["rejected", ({ record }) => Promise.reject(stale({ record }))],
    [
      "thrown",
      ({ record }) => {
        throw stale({ record });
      },
    ],
  ])("that is an exception, %s, loses unreadable fields of the record", async (_, handle) => {
    for (const more of [{}, { cache: true }, { method: "PUT", authorize: "update" }]) {
      const { status, body } = await ask({ ...more, handle });
      expect([status, body.data]).toEqual([409, { record: shown }]);
    }
  });

  test("of a write shows the record as it was loaded only as far as that was readable", async () => {
    const permission = permissionWith((ability) => {
      ability.can("publish", "Doc");
      ability.can("read", "Doc", { isPublic: true });
    });
    const more = {
      method: "POST",
      authorize: { action: "publish", at: "now" },
      ...loading(() => ({ isPublic: false, secret: "old" })),
      handle: ({ response, record }) =>
        response.json({ now: { isPublic: true, secret: "new" }, before: record }),
    };
    expect((await ask(more, { permission })).body).toEqual({
      now: { isPublic: true, secret: "new" },
      before: {},
    });
  });

  test("of a write follows the record's new state", async () => {
    const permission = permissionWith((ability) => {
      ability.can("manage", "Doc");
      ability.cannot("read", "Doc", ["secret"], { isPublic: false });
    });
    const more = { method: "POST", ...answering({ isPublic: false, secret: "s" }, "hide") };
    expect((await ask(more, { permission })).body).toEqual({ isPublic: false });
  });

  test.each([
    [
      "a nested value",
      { "meta.isHidden": true },
      { meta: { isHidden: false } },
      { meta: { isHidden: true } },
    ],
    ["a boolean that is stored as 0", { isHidden: true }, { isHidden: 0 }, { isHidden: true }],
    ["a date as text", { at: { $gt: new Date(5) } }, { at: new Date(0) }, { at: new Date(9).toJSON() }],
    ["a function's key", (record) => record.isHidden, { isHidden: false }, { isHidden: true }],
  ])("of a write follows %s", async (_, condition, before, after) => {
    const permission = permissionWith((ability) => {
      ability.can("manage", "Doc");
      ability.cannot("read", "Doc", ["secret"], condition);
    });
    const more = {
      method: "POST",
      ...loading(() => before),
      ...answering({ ...after, secret: "s" }, "hide"),
    };
    expect((await ask(more, { permission })).body).toEqual(after);
  });

  test.each([
    ["POST", { owner: 1 }, { owner: 9 }],
    ["DELETE", { owner: 1 }, { owner: 9 }],
    ["PATCH", { owner: 9 }, { owner: 1 }],
  ])("of a %s to %j shows no more for the payload %j, stored or not", async (method, stored, json) => {
    const permission = permissionWith((ability) => {
      ability.can("manage", "Doc");
      ability.cannot("read", "Doc", ["secret"], { owner: { $ne: 9 } });
    });
    const more = { method, ...loading(() => stored), ...answering({ title: "t", secret: "s" }, "like") };
    expect((await ask(more, { permission, json })).body).toEqual({ title: "t" });
  });

  test("is not parsed for a caller who may read everything", async () => {
    const handle = () => new Response("{ not JSON", { headers: { "content-type": "application/json" } });
    const permission = permissionWith((ability) => ability.can("read", "Doc"));
    await using client = await serve([route({ handle })], { permission });
    expect(await (await client.get("/")).text()).toBe("{ not JSON");
  });
});

describe("with checkRows: false", () => {
  const permission = permissionWith((ability, user) => {
    ability.can("read", "Doc", { team: user.id });
    ability.cannot("read", "Doc", ["secret"], { isPublic: false });
    ability.cannot("read", "Doc", ["notes"], { level: 3 });
  });
  const rows = [true, false].map((isPublic) => ({ isPublic, secret: "s", notes: "n" }));
  const authorize = { action: "read", list: "", checkRows: false };

  test("the filter stands in for the check, and a deny that cannot be asked holds", async () => {
    await using sql = connect(":memory:");
    const handle = (context) => {
      toSql(context.permission, "read", "Doc", { sql });
      return context.response.json(rows);
    };
    expect((await ask({ authorize, handle }, { permission })).body).toEqual([
      { isPublic: true, secret: "s" },
      { isPublic: false },
    ]);
  });

  test("the filter of a parent class does not stand in for a subclass that inherits its name", async () => {
    class Doc {
      static modelName = "Doc";
      id = 1;
    }
    class Draft extends Doc {}
    await using sql = connect(":memory:");
    const handle = (context) => {
      toSql(context.permission, "read", "Doc", { sql });
      return context.response.json(rows);
    };
    const askAbout = (subject) => ask({ authorize, handle, resource: { subject } }, { permission });
    expect([(await askAbout(Doc)).status, (await askAbout(Draft)).status]).toEqual([200, 500]);
  });

  test("a handler that asked for no filter is a 500", async () => {
    const answer = await ask({ authorize, handle: ({ response }) => response.json(rows) }, { permission });
    expect(answer).toMatchObject({
      status: 500,
      logged: expect.stringContaining("did not ask for the SQL filter"),
    });
  });
});

describe("a mistake in the app is a 500 that names its cause", () => {
  const listing = (handle) => ({ authorize: { action: "read", list: "items" }, handle });
  const failing = () => {
    throw new Error("The load failed");
  };
  test.each([
    [loading(failing), "The load failed"],
    [loading(() => [doc]), "take its first row"],
    [loading(() => ({ id: 1, isPublic: true })), 'no "owner"'],
    [listing(({ response }) => response.json({ items: [{ owner: 1 }] })), 'no "isPublic"'],
    [listing(({ response }) => response.json({ rows: [doc] })), 'no list at "items"'],
    [listing(({ response }) => response.json({ items: [], toJSON: () => ({ rows: [doc] }) })), "no list"],
    [listing(({ response }) => response.text("id,secret")), "not JSON"],
    [{ authorize: { action: "read", at: "doc" } }, 'nothing at "doc"'],
    [{ response: type({ secret: "string" }) }, "make it optional"],
  ])("%#", async (more, message) => {
    expect(await ask(more)).toMatchObject({ status: 500, logged: expect.stringContaining(message) });
  });

  test("but a null is a value, and $exists may meet a missing key", async () => {
    const permission = permissionWith((ability) => {
      ability.can("read", "Doc", { owner: null, deletedAt: { $exists: false } });
    });
    expect(
      (
        await ask(
          loading(() => ({ owner: null })),
          { permission },
        )
      ).status,
    ).toBe(200);
  });
});

describe("the start stops", () => {
  const strict = { requireAccessDecision: "records", permission: own };
  const wrongPath = {
    method: "PUT",
    payload: type({ doc: "object" }),
    authorize: { action: "update", changes: "docs" },
  };
  test.each([
    [route({}), {}, "authorize has no rules to ask"],
    [route(wrongPath), strict, 'the payload has no "docs"'],
    [{ name: "api.a.create", path: "/", method: "POST", auth: true }, strict, "no authorize: api.a.create"],
    [{ name: "api.a.show", path: "/:id", auth: true }, strict, "no authorize: api.a.show"],
  ])("%#", async (config, options, message) => {
    await expect(appWith([config], options).listen({ port: 0, hostname: "127.0.0.1" })).rejects.toThrow(
      message,
    );
  });

  test("but not for authorize: false, or a read with no parameter", async () => {
    const routes = [
      { path: "/:id", method: "POST", auth: false, authorize: false },
      { path: "/", auth: false },
    ];
    await using client = await serve(routes, strict);
    expect((await client.post("/1")).status).toBe(200);
  });
});
