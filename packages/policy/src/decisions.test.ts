import { describe, expect, test } from "bun:test";
import { defineRoles, Permission, permissionFromJSON, subject } from "bannock/permission";
import { eventually } from "../../../scripts/testing/run.js";
import { inMemory, morning, permissionOf, policy } from "./fixtures/policies.js";

const document = (row = {}) => subject("Document", row);

/** The decision, after checking that the compiled rules give the same answer in a browser. */
async function ask(
  policies,
  { action = "read", subject: target = document(), user = { id: 7 }, ...rest } = {},
) {
  const { decision } = await policies.decide({ action, subject: target, user, ...rest });
  const rules = permissionFromJSON(JSON.stringify(await permissionOf(policies, { user, ...rest })));
  expect(rules.can(action, target, rest.field)).toBe(decision === "permit");
  return decision;
}

describe("decisions", () => {
  test("the higher priority wins, and at a tie the deny", async () => {
    const policies = inMemory([
      policy("owner", "allow", { priority: 5, conditions: { record: { ownerId: { $ref: "user.id" } } } }),
      policy("locked", "deny", { reason: "It is locked", conditions: { "record.locked": true } }),
      policy("everyone", "allow"),
    ]);
    const decide = (row, action = "read") =>
      policies.decide({ user: { id: 7 }, action, subject: document(row) });
    expect(await decide({ locked: 1 })).toEqual({
      decision: "deny",
      reason: "It is locked",
      appliedPolicies: ["locked", "everyone"],
      processingTimeMs: expect.any(Number),
    });
    expect(await decide({ locked: 1, ownerId: 7 })).toMatchObject({
      decision: "permit",
      appliedPolicies: ["owner", "locked", "everyone"],
    });
    expect(await decide({}, "delete")).toMatchObject({ decision: "not_applicable", appliedPolicies: [] });
    expect(await ask(policies, { subject: document({ locked: true, ownerId: 7 }) })).toBe("permit");
    expect(await ask(policies, { subject: "Document" })).toBe("deny");
  });

  test("fields, wildcards and sets", async () => {
    const policies = inMemory([
      policy("all", "allow", { actions: ["manage"], subject: "all", set: "staff" }),
      policy("salary", "deny", { fields: ["salary"] }),
    ]);
    expect([await ask(policies, { field: "name" }), await ask(policies, { field: "salary" })]).toEqual([
      "permit",
      "deny",
    ]);
    expect([await ask(policies, { set: "staff" }), await ask(policies, { set: "public" })]).toEqual([
      "permit",
      "not_applicable",
    ]);
    expect(await ask(policies, { set: "staff", field: "salary" })).toBe("deny");
  });

  test("policies combine with a class's rules", async () => {
    const permission = new Permission();
    permission.ability.can("read", "Document", { public: true });
    const policies = inMemory([policy("held", "deny", { conditions: { record: { held: true } } })]);
    permission.ability.add(await policies.rulesFor({ user: null }));
    permission.build();
    expect([false, true].map((held) => permission.can("read", document({ public: true, held })))).toEqual([
      true,
      false,
    ]);
  });

  test("a record that clashes is denied and reported, and the rest of the list is decided", async () => {
    const policies = inMemory([
      policy("all", "allow"),
      policy("seven", "deny", { conditions: { record: { id: 7 } } }),
    ]);
    const subjects = [{ id: "7" }, { id: 8 }, { id: 7 }].map(document);
    const decisions = await policies.decideMany({ user: null, action: "read", subjects });
    expect(decisions.map(({ decision }) => decision)).toEqual(["deny", "permit", "deny"]);
    expect(policies.errors.map(({ code }) => code)).toEqual(["E_PERMISSION_TYPE_CLASH"]);
  });

  test("a programmer's mistake rejects", async () => {
    const decide = (question) =>
      inMemory([]).decide({ user: null, action: "read", subject: "Document", ...question });
    await expect(decide({ subject: { id: 1 } })).rejects.toThrow("no type");
    await expect(decide({ user: {} })).rejects.toThrow("needs an id");
    await expect(decide({ user: { id: Buffer.from([255]) } })).rejects.toThrow("needs an id");
    await expect(decide({ action: undefined })).rejects.toThrow("needs an action");
  });

  test("a $date with no zone is UTC, whatever the zone of the process", async () => {
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    process.env.TZ = "America/New_York";
    try {
      const conditions = { "environment.time": { $lt: { $date: "2026-01-01T09:00" } } };
      const policies = inMemory([policy("p", "allow", { conditions })]);
      const at = (time) => ask(policies, { environment: { time: new Date(time) } });
      expect([await at("2026-01-01T08:59Z"), await at("2026-01-01T09:00Z")]).toEqual([
        "permit",
        "not_applicable",
      ]);
    } finally {
      process.env.TZ = timeZone;
    }
  });

  test("time, address and request context", async () => {
    const environment = {
      time: { $gt: "2026-01-01T00:00:00Z" },
      date: "2026-01-14",
      hour: 18,
      weekday: 3,
      ip: { $cidr: ["10.0.0.0/8", "fd00::/8"] },
      "context.device": "managed",
    };
    const record = { expiresAt: { $gt: { $ref: "environment.time" }, $lt: { $date: "2027-01-01" } } };
    const policies = inMemory([policy("p", "allow", { conditions: { environment, record } })], {
      timeZone: "Asia/Tokyo",
    });
    const given = { time: morning, ip: "10.1.2.3", context: { device: "managed" } };
    const answer = (changes, expiresAt = "2026-01-14 09:30:01") =>
      ask(policies, { environment: { ...given, ...changes }, subject: document({ expiresAt }) });
    for (const ip of ["10.1.2.3", "::ffff:10.1.2.3", "fd00::1"]) expect(await answer({ ip })).toBe("permit");
    for (const changes of [
      { ip: "11.1.2.3" },
      { ip: "" },
      { context: {} },
      { time: new Date("2026-01-14T08:59Z") },
    ]) {
      expect(await answer(changes)).toBe("not_applicable");
    }
    expect(await answer({}, "2026-01-14 09:30:00")).toBe("not_applicable");
  });
});

describe("an attribute that cannot be resolved", () => {
  const user = {
    id: 7,
    none: null,
    operators: { $ne: null },
    text: "7",
    teams: [{ id: 1 }, {}],
    tags: ["a"],
    flags: new Map([["banned", true]]),
  };
  const providers = { user: { broken: { ttl: 0, compute: () => Promise.reject(new Error("down")) } } };
  const doubtful = [
    { record: { a: { $ref: "user.missing" } } },
    { record: { a: { $ne: { $ref: "user.missing" } } } },
    { record: { a: { $ref: "user.none" } } },
    { record: { a: { $ref: "user.operators" } } },
    { record: { a: { $nin: { $ref: "user.text" } } } },
    { record: { a: { $nin: { $ref: "user.teams.id" } } } },
    { record: { a: { $in: [2, { $ref: "user.constructor.name" }] } } },
    { user: { missing: { $ne: "x" } } },
    { user: { missing: { deeper: null } } },
    { user: { text: 7 } },
    { "user.tags.admin": { $exists: true } },
    { "user.tags.admin": { $ne: null } },
    { "user.flags.banned": { $exists: false } },
    { user: { broken: { $exists: false } } },
    { user: { broken: { $not: { $gt: 1 } } } },
    { environment: { ip: { $cidr: "10.0.0.0/8" } } },
    { resource: { tier: { $nin: ["secret"] } } },
  ];

  test.each(doubtful.flatMap((leaf) => [leaf, { $not: leaf }, { $nor: [{ $not: leaf }, { "user.id": 8 }] }]))(
    "%j never grants and never lifts a deny",
    async (conditions) => {
      const question = { user, subject: document({ a: 1 }) };
      expect(await ask(inMemory([policy("p", "allow", { conditions })], { providers }), question)).toBe(
        "not_applicable",
      );
      const denying = inMemory([policy("all", "allow"), policy("p", "deny", { conditions })], { providers });
      expect(await ask(denying, question)).toBe("deny");
    },
  );

  test("spoils only its own branch, and $exists makes it optional", async () => {
    const policies = inMemory([
      policy("p", "allow", { conditions: { $or: [{ "user.missing": 1 }, { "user.id": 7 }] } }),
      policy("banned", "deny", { conditions: { user: { banned: { $exists: true, $eq: true } } } }),
    ]);
    expect(await ask(policies)).toBe("permit");
    expect(await ask(policies, { user: { id: 7, banned: true } })).toBe("deny");
    expect(await ask(policies, { user: null })).toBe("not_applicable");
  });
});

describe("attributes", () => {
  const roles = defineRoles({ member: {}, lead: { inherits: "member" } });

  test("a user's come from their roles, then the user, then the store; a new user gets the default role", async () => {
    const conditions = { user: { roles: "member" }, record: { level: { $lte: { $ref: "user.level" } } } };
    const policies = inMemory([policy("p", "allow", { conditions })], { roles, defaultRole: "member" });
    await policies.setAttributes({ role: "member" }, { level: 1 });
    await policies.setAttributes({ role: "lead" }, { level: 2 });
    const reach = async (user) => {
      const subjects = [1, 2, 3, 4].map((level) => document({ level }));
      const decisions = await policies.decideMany({ user, action: "read", subjects });
      return decisions.filter(({ decision }) => decision === "permit").length;
    };
    const users = [null, { id: 7, role: "other" }, { id: 7 }, { id: 7, role: "lead" }, { id: 7, level: 3 }];
    expect(await Promise.all(users.map(reach))).toEqual([0, 0, 1, 2, 3]);
    await policies.setAttributes({ user: "7" }, { roles: ["lead"] });
    expect(await reach({ id: 7 })).toBe(2);
    await policies.setAttributes({ user: 7 }, { level: 4 });
    expect(await reach({ id: 7, level: 3 })).toBe(4);
    expect(() => inMemory([], { roles, defaultRole: "membr" })).toThrow('"membr"');
  });

  test.each([
    [{ "teams.admin": { $exists: true } }, [], false],
    [{ "teams.admin": { $exists: true } }, [{ admin: true }], true],
    [{ "teams.tags": { $size: 2 } }, [{ tags: ["a"] }, { tags: ["b"] }], false],
    [{ "teams.tags": { $size: 2 } }, [{ tags: ["a", "b"] }, { tags: ["c"] }], true],
    [{ "teams.tags": ["a", "b"] }, [{ tags: ["a"] }, { tags: ["b"] }], false],
  ])("%j runs through the list %j as it does in a record", async (test, teams, isMet) => {
    for (const scope of ["user", "record"]) {
      const policies = inMemory([policy("p", "allow", { conditions: { [scope]: test } })]);
      const decision = await ask(policies, { user: { id: 7, teams }, subject: document({ teams }) });
      expect(decision).toBe(isMet ? "permit" : "not_applicable");
    }
  });

  test.each(["user.banned", "user.account.banned"])("a deny sees the getter %s", async (path) => {
    class Account {
      id = 7;
      get banned() {
        return true;
      }
      get account() {
        return this;
      }
    }
    const conditions = { [path]: { $exists: true, $eq: true } };
    const policies = inMemory([policy("all", "allow"), policy("p", "deny", { conditions })]);
    expect([await ask(policies), await ask(policies, { user: new Account() })]).toEqual(["permit", "deny"]);
  });

  test("actions, resources and single records have them", async () => {
    const conditions = { action: { risk: { $lte: { $ref: "resource.maxRisk" } } } };
    const policies = inMemory([
      policy("p", "allow", { actions: ["read", "purge"], subject: ["Document", "Note"], conditions }),
    ]);
    await policies.setAttributes({ action: "read" }, { risk: 1 });
    await policies.setAttributes({ action: "purge" }, { risk: 9 });
    await policies.setAttributes({ resource: "Document" }, { maxRisk: 5 });
    await policies.setAttributes({ resource: "Document", id: 2 }, { maxRisk: 0 });
    await policies.setAttributes({ resource: "Document", id: 3 }, { maxRisk: 9 });
    const permits = async (action, type) => {
      const answers = await Promise.all(
        [1, 2, 3].map((id) => ask(policies, { action, subject: subject(type, { id }) })),
      );
      return answers.map((decision) => decision === "permit");
    };
    expect(await permits("read", "Document")).toEqual([true, false, true]);
    expect(await permits("purge", "Document")).toEqual([false, false, true]);
    expect(await permits("read", "Note")).toEqual([false, false, false]);
  });

  test("a provider runs when a policy needs it, once for each user until its time is up", async () => {
    const calls = [];
    const providerOf = (name, ttl, value) => ({
      ttl,
      compute(owner) {
        calls.push(`${name} ${owner?.id ?? owner}`);
        return value(owner);
      },
    });
    let isOpen = true;
    const conditions = { "user.plan": "pro", "environment.open": true, "action.size": 4, "resource.size": 8 };
    const policies = inMemory([policy("p", "allow", { conditions })], {
      providers: {
        user: {
          plan: providerOf("plan", 600, ({ id }) => (id === 7 ? "pro" : "free")),
          unused: providerOf("unused", 0),
        },
        environment: { open: { ttl: 0.05, compute: () => isOpen } },
        action: { size: { ttl: 0, compute: (name) => name.length } },
        resource: { size: { ttl: 0, compute: (name) => name.length } },
      },
    });
    const users = [{ id: 7 }, { id: 8, plan: "pro" }, { id: 7 }];
    expect(await Promise.all(users.map((user) => ask(policies, { user })))).toEqual([
      "permit",
      "not_applicable",
      "permit",
    ]);
    expect(calls).toEqual(["plan 7", "plan 8"]);
    isOpen = false;
    await eventually(async () => (await policies.rulesFor({ user: { id: 7 } })).length === 0);
    policies.refresh();
    await ask(policies);
    expect(calls).toHaveLength(3);
  });
});

describe("a store that cannot be reached", () => {
  const question = { user: { id: 7 }, action: "read", subject: document() };
  const list = [policy("p", "allow", { conditions: { "user.id": 7 } })];

  test.each(["listPolicies", "listSharedAttributes", "getAttributes"])(
    "never grants when %s fails or hangs",
    async (method) => {
      for (const fault of [() => Promise.reject(new Error("refused")), () => new Promise(() => {})]) {
        const policies = inMemory(list, { maxAge: 0, timeout: 0.05 });
        expect((await policies.decide(question)).decision).toBe("permit");
        policies.store[method] = fault;
        expect(await policies.decide(question)).toMatchObject({
          decision: "deny",
          reason: "The policies could not be read",
        });
        expect(policies.errors).toMatchObject([{ code: "E_POLICY_UNAVAILABLE" }]);
        await expect(policies.rulesFor(question)).rejects.toMatchObject({ status: 503, expose: false });
        delete policies.store[method];
        expect((await policies.decide(question)).decision).toBe("permit");
      }
    },
  );

  test("a permit that cannot be recorded is a deny", async () => {
    const policies = inMemory(list, { audit: true });
    policies.store.appendAudit = () => Promise.reject(new Error("full"));
    expect(await policies.decide(question)).toMatchObject({
      decision: "deny",
      reason: "The decision could not be recorded",
    });
  });

  test("a read that began before a change does not undo it", async () => {
    const policies = inMemory(list, { maxAge: 600 });
    const slow = Promise.withResolvers();
    policies.store.listPolicies = () => slow.promise;
    const early = policies.decide(question);
    delete policies.store.listPolicies;
    await policies.delete("p");
    slow.resolve(list);
    expect((await early).decision).toBe("permit");
    expect((await policies.decide(question)).decision).toBe("not_applicable");
  });
});
