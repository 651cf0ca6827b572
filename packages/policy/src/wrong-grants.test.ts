import { describe, expect, test } from "bun:test";
import { permissionFromJSON, subject } from "bannock/permission";
import { validatePolicy } from "bannock/policy";
import { inMemory, morning, permissionOf, policy } from "./fixtures/policies.js";

const sunday = new Date("2026-01-18T12:00:00Z");

async function permits(policies, { user = { id: 7 }, record = {}, time = morning } = {}) {
  const request = { user, environment: { time } };
  const target = subject("Document", record);
  const { decision } = await policies.decide({ ...request, action: "read", subject: target });
  const permission = await permissionOf(policies, request);
  expect(permission.can("read", target)).toBe(decision === "permit");
  expect(permissionFromJSON(JSON.stringify(permission)).can("read", target)).toBe(decision === "permit");
  return decision === "permit";
}

/** As an earlier version would have stored them. */
function stored(list) {
  const policies = inMemory([], { maxAge: 0 });
  policies.store.listPolicies = async () => list;
  return policies;
}

describe("a policy that can never bind", () => {
  const when = (conditions) => ({ conditions });
  test.each([
    [{ actions: ["*"] }, '"manage"'],
    [{ subject: "*" }, '"all"'],
    [{ fields: ["cards[0]"] }, "names nothing"],
    [when({ "record.level": { $gt: null } }), "never holds"],
    [when({ "record.cards": { $elemMatch: { "state.$ne": "a" } } }), "operator in its path"],
    [when({ "user.level": { $lt: null } }), "never holds"],
    [when({ "environment.hour": 24 }), "0 to 23"],
    [when({ "environment.weekday": "Sunday" }), "1 (Monday)"],
    [when({ "environment.hour": { $gte: 22, $lt: 6 } }), "$or"],
    [when({ "environment.clock": { $gte: "22:00", $lt: "06:00" } }), "$or"],
  ])("%j is refused, and a stored one opens and denies", async (part, cause) => {
    const deny = policy("dead", "deny", part);
    expect(() => validatePolicy(deny)).toThrow(cause);
    await expect(inMemory([]).save(deny)).rejects.toMatchObject({ status: 422 });

    const policies = stored([policy("all", "allow"), deny]);
    expect(await policies.list()).toHaveLength(2);
    expect(await permits(policies, { user: { id: 7, level: 1 }, record: { level: 1 } })).toBe(false);
    expect(policies.errors.map(({ message }) => message)).toEqual([expect.stringContaining('"dead"')]);
  });

  test("a stored allow grants nothing through such a part, and spoils no other policy", async () => {
    const dead = [
      policy("star", "allow", { actions: ["*"] }),
      policy("negated", "allow", when({ $not: { "record.level": { $gt: null } } })),
      policy("fields", "allow", { fields: ["!cards[0]"] }),
    ];
    expect(await permits(stored(dead))).toBe(false);
    expect(await permits(stored([...dead, policy("all", "allow")]))).toBe(true);
  });

  test.each([[0], [{ $in: [0, 6] }]])(
    "the weekday %j is refused, and a stored deny binds on Sunday",
    async (weekday) => {
      const deny = policy("closed", "deny", when({ environment: { weekday } }));
      expect(() => validatePolicy(deny)).toThrow("7 (Sunday)");
      const policies = stored([policy("all", "allow"), deny]);
      expect([await permits(policies), await permits(policies, { time: sunday })]).toEqual([true, false]);
    },
  );

  test("a date must exist, while a bound may lie outside the day", () => {
    const check = (environment) => () => validatePolicy(policy("p", "deny", when({ environment })));
    expect(check({ date: "2026-02-30" })).toThrow("no date");
    expect(
      check({ hour: { $gte: 22, $lt: 24 }, clock: { $lte: "24:00" }, weekday: { $gt: 0 } }),
    ).not.toThrow();
  });
});

describe("an unresolved attribute", () => {
  const user = {
    id: 7,
    none: null,
    keys: [{}],
    teams: [{ level: null }],
    levels: [5, null],
    later: Promise.resolve(),
  };
  test.each([
    { keys: { $elemMatch: { state: { $ne: "revoked" } } } },
    { keys: { $elemMatch: { $not: { state: "revoked" } } } },
    { keys: { $elemMatch: { $nor: [{ "a.b": { $in: [1] } }] } } },
    { teams: { $elemMatch: { level: { $lt: 3 } } } },
    { "teams.level": { $lt: 3 } },
    { levels: { $lt: 3 } },
    { none: { $lt: 3 } },
    { none: { $ne: "free" } },
    { none: { $nin: ["free"] } },
    { none: { $regex: "a" } },
    { none: { $size: 0 } },
    { none: { $elemMatch: { a: 1 } } },
    { later: { $ne: null } },
  ])("in %j neither grants nor lifts a deny", async (tests) => {
    for (const conditions of [{ user: tests }, { $not: { user: tests } }]) {
      expect(await permits(inMemory([policy("p", "allow", { conditions })]), { user })).toBe(false);
      const denying = inMemory([policy("all", "allow"), policy("p", "deny", { conditions })]);
      expect(await permits(denying, { user })).toBe(false);
    }
  });

  test.each([
    [{ none: null }, true],
    [{ none: { $in: [1, null] } }, true],
    [{ levels: 5 }, true],
    [{ levels: { $size: 2 } }, true],
    [{ keys: { $elemMatch: { state: { $exists: false } } } }, true],
    [{ none: { $ne: null } }, false],
    [{ none: { $exists: true, $eq: true } }, false],
    [{ none: { $exists: true, $ne: "free" } }, false],
  ])("%j is settled, as %p", async (tests, holds) => {
    const conditions = { user: tests };
    expect(await permits(inMemory([policy("p", "allow", { conditions })]), { user })).toBe(holds);
    const denying = inMemory([policy("all", "allow"), policy("p", "deny", { conditions })]);
    expect(await permits(denying, { user })).toBe(!holds);
  });
});

test("roles that cannot be read lift no deny", async () => {
  const conditions = { "user.roles": "suspended" };
  const policies = inMemory([policy("all", "allow"), policy("p", "deny", { conditions })]);
  const question = { user: { id: 7, roles: "{suspended}" }, action: "read", subject: "Document" };
  expect((await policies.decide(question)).decision).toBe("deny");
});

test("another record's attributes spoil no decision, whatever the type of its id", async () => {
  const conditions = { "resource.secret": { $exists: true, $eq: true } };
  const policies = inMemory([policy("all", "allow"), policy("secret", "deny", { conditions })]);
  for (const id of ["9", 8]) await policies.setAttributes({ resource: "Document", id }, { secret: true });
  const answers = [];
  for (const id of [7, "x", "9", 8, 8n]) answers.push(await permits(policies, { record: { id } }));
  expect(answers).toEqual([true, true, false, false, false]);
  expect(policies.errors).toEqual([]);
  // This one may be meant, so it is not let through.
  const doubtful = await policies.decide({
    user: null,
    action: "read",
    subject: subject("Document", { id: 9 }),
  });
  expect(doubtful.decision).toBe("deny");
});

test("decide prepares only the policies of the subject, under any of its names", async () => {
  class Document {
    static modelName = "Document";
    id = 1;
  }
  class Draft extends Document {
    static modelName = "Draft";
  }
  let computed = 0;
  const policies = inMemory(
    [
      policy("documents", "allow"),
      policy("drafts", "deny", { subject: ["Draft", "Note"] }),
      policy("any", "allow", { subject: "all", priority: -1 }),
      policy("other", "allow", { subject: "Other", conditions: { "user.plan": "pro" } }),
    ],
    { providers: { user: { plan: { ttl: 0, compute: () => computed++ } } } },
  );
  const subjects = [new Document(), new Draft(), "Note"];
  const decisions = await policies.decideMany({ user: { id: 7 }, action: "read", subjects });
  expect(decisions.map(({ appliedPolicies }) => appliedPolicies)).toEqual([
    ["documents", "any"],
    ["drafts", "documents", "any"],
    ["drafts", "any"],
  ]);
  expect(computed).toBe(0);
});
