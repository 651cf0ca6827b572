import { expect, test } from "bun:test";
import { MemoryPolicyStore, Policies, PolicyException, validatePolicy } from "bannock/policy";
import { editInOfficeHours, inMemory, policy } from "./fixtures/policies.js";

const cyclic = {};
cyclic.$not = cyclic;
const when = (conditions) => ({ conditions });

test.each([
  ["id", "text of 1 to 128", { id: " a" }],
  ["effect", '"allow" or "deny"', { effect: "maybe" }],
  ["actions", "list", { actions: "read" }],
  ["actions.1", "text", { actions: ["read", 7] }],
  ["subject", "list", { subject: [] }],
  ["fields", "last segment", { fields: ["pass*"] }],
  ["priority", "number", { priority: "1" }],
  ["reason", "text", { reason: 1 }],
  ["condition", "unknown key", { condition: {} }],
  ["conditions", "undefined", when(undefined)],
  ["conditions", "object", when(null)],
  ["conditions.ownerId", "starts with record", when({ ownerId: 1 })],
  ["conditions.record", "object", when({ record: 1 })],
  ["conditions.record", "name a key", when({ record: { $eq: 1 } })],
  ["conditions.record.a", "undefined", when({ record: { a: undefined } })],
  ["conditions.record.a", "not JSON", when({ record: { a: () => true } })],
  ["conditions.record.a", "empty", when({ record: { a: {} } })],
  ["conditions.record.a.$like", "unknown operator", when({ record: { a: { $like: "x" } } })],
  [
    "conditions.$or.1.user.a.$in",
    "cannot take",
    when({ $or: [{ user: { a: 1 } }, { user: { a: { $in: 1 } } }] }),
  ],
  ["conditions.$and", "list", when({ $and: [] })],
  ["conditions.record.a.$regex", "cannot take", when({ record: { a: { $regex: "(" } } })],
  ["conditions.record.a.$regex", "$ref", when({ record: { a: { $regex: { $ref: "user.a" } } } })],
  ["conditions.record.a.$ref", "user.id", when({ record: { a: { $ref: "usr.id" } } })],
  ["conditions.record.a", "alone", when({ record: { a: { $ref: "user.id", $ne: 1 } } })],
  ["conditions.record.a.$lt.$date", "ISO", when({ record: { a: { $lt: { $date: "May 1" } } } })],
  ["conditions.record.state.$ne", "part of a path", when({ "record.state.$ne": "open" })],
  ["conditions.record.$where", "part of a path", when({ "record.$where": 1 })],
  ["conditions.environment.clock.$lt", '"09:30"', when({ "environment.clock": { $lt: "9:00" } })],
  ["conditions.environment.date.$nin", '"2026-01-14"', when({ "environment.date": { $nin: ["2026-1-1"] } })],
  ["conditions.environment.ip.$cidr", "ranges", when({ environment: { ip: { $cidr: "10.0.0.0/33" } } })],
  ["conditions.record.ip.$cidr", "record", when({ record: { ip: { $cidr: "10.0.0.0/8" } } })],
  ["conditions.environment.huor", 'not "huor"', when({ environment: { huor: 9 } })],
  ["conditions.action.risk", "list its actions", { actions: ["manage"], ...when({ action: { risk: 1 } }) }],
  ["conditions.resource.tier", "list its subjects", { subject: "all", ...when({ resource: { tier: 1 } }) }],
  ["conditions", "__proto__", when(JSON.parse('{"__proto__":{}}'))],
  [`conditions${".$not".repeat(32)}`, "32 deep", when(cyclic)],
  ["", "larger than", { description: "x".repeat(70_000) }],
])("a fault at %s (%s) is refused on save, and the old policy stays", async (path, cause, changes) => {
  const policies = inMemory([policy("p", "deny")]);
  const error = await policies.save(policy("p", "allow", changes)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PolicyException);
  expect(error).toMatchObject({ status: 422, code: "E_POLICY_INVALID", data: { path } });
  expect(error.data.cause).toContain(cause);
  expect(error.message).toContain(`${path}: ${error.data.cause}`);
  expect(await policies.list()).toEqual([policy("p", "deny")]);
});

test("validatePolicy gives a copy, and stores validate too", async () => {
  const copy = validatePolicy({ ...editInOfficeHours, reason: undefined });
  expect(copy).toStrictEqual(editInOfficeHours);
  expect(copy.conditions).not.toBe(editInOfficeHours.conditions);
  expect(() => validatePolicy("{}")).toThrow("must be an object");
  expect(() => new MemoryPolicyStore([policy("a", "deny"), policy("a", "allow")])).toThrow("twice");
  await expect(new MemoryPolicyStore().savePolicy({ id: "a" })).rejects.toThrow("effect");
});

test.each([
  [{ user: 1 }, { id: 2 }, "reserved"],
  [{ user: 1 }, { roles: "admin" }, "list of role names"],
  [{ role: "a" }, { roles: ["admin"] }, "reserved"],
  [{ user: 1 }, { "a.b": 1 }, "dot"],
  [{ user: 1 }, { since: new Date() }, "not JSON"],
  [{ user: undefined }, {}, "name one of"],
  [{ user: 1, role: "a" }, {}, "name one of"],
  [{ resource: "Document", id: undefined }, {}, "text or an integer"],
  [{ user: "x".repeat(513) }, {}, "512 bytes"],
])("bad attributes %# are refused", async (owner, attributes, cause) => {
  await expect(inMemory([]).setAttributes(owner, attributes)).rejects.toThrow(cause);
});

test("a full store refuses more, but still takes changes", async () => {
  const policies = inMemory(Array.from({ length: 10_000 }, (_, at) => policy(`p${at}`, "allow")));
  await expect(policies.save(policy("more", "deny"))).rejects.toThrow("at most 10000");
  await policies.save(policy("p1", "deny"));
  for (let at = 0; at < 10_000; at++) {
    await policies.store.setAttributes({ kind: "role", name: `r${at}` }, {});
  }
  await expect(policies.setAttributes({ role: "more" }, {})).rejects.toThrow("at most 10000");
  await policies.setAttributes({ role: "r1" }, { a: 1 });
  await policies.setAttributes({ user: 1 }, { a: 1 });
});

test("bad options are named", () => {
  expect(() => new Policies({})).toThrow("needs a store");
  expect(() => inMemory([], { timeZone: "Paris" })).toThrow("not a time zone");
  expect(() => inMemory([], { maxAge: -1 })).toThrow("maxAge");
  expect(() => inMemory([], { providers: { user: { plan: { compute() {} } } } })).toThrow("needs ttl");
  expect(() => inMemory([], { providers: { plan: {} } })).toThrow('not "plan"');
});
