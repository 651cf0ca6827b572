import { expect, test } from "bun:test";
import { join } from "node:path";
import { createApp } from "bannock/app";
import { createTestClient } from "bannock/app/testing";
import { policyRoutes } from "bannock/policy";
import { Router } from "bannock/routing";
import { typecheckFolder } from "../../../scripts/testing/typecheck.js";
import { generatedProject } from "../../codegen/src/fixtures/generated-project.js";
import { inMemory, policy } from "./fixtures/policies.js";

const documents = [
  { id: 1, ownerId: 7, team: "a" },
  { id: 2, ownerId: 8, team: "a" },
];
const users = [
  { id: 7, team: "a" },
  { id: 8, team: "b" },
];
const read = { action: "read", subject: "Document" };

async function start(options = {}) {
  const policies = inMemory([
    policy("own", "allow", { conditions: { "record.ownerId": { $ref: "user.id" } } }),
    policy("local", "allow", {
      actions: ["print"],
      conditions: { environment: { ip: { $cidr: "127.0.0.0/8" }, "context.method": "POST" } },
    }),
    policy("leads", "allow", {
      actions: ["audit"],
      subject: "PolicyCheck",
      conditions: { $or: [{ "record.user.team": { $ref: "user.leads" } }, { "user.roles": "ROLE_ADMIN" }] },
    }),
  ]);
  const loads = [];
  const load = (ids) => {
    loads.push(ids);
    return documents.filter(({ id }) => ids.map(Number).includes(id));
  };
  const router = new Router();
  const findUser = (id) => users.find((user) => user.id === id);
  const context = ({ method }) => ({ method });
  for (const route of policyRoutes({
    policies,
    records: { Document: load },
    findUser,
    context,
    ...options,
  })) {
    router.addRoute(route);
  }
  const client = await createTestClient(createApp({ router, logger: false, requireAccessDecision: true }));
  const check = async (user, json, path = "check") =>
    (await client.as(user).post(`/api/policies/${path}`, { json })).json();
  return { client, check, loads, [Symbol.asyncDispose]: client.stop };
}

test("the routes answer for the signed-in user", async () => {
  await using app = await start();
  expect(await app.check(users[0], { ...read, id: 1 })).toEqual({
    decision: "permit",
    reason: 'Allowed by the policy "own"',
    appliedPolicies: ["own"],
    processingTimeMs: expect.any(Number),
  });
  expect((await app.check(users[0], read)).decision).toBe("not_applicable");
  expect((await app.check(users[0], { ...read, action: "print" })).decision).toBe("permit");
  const { decisions } = await app.check(users[1], { ...read, ids: [2, 1, 99, "2"] }, "check-many");
  expect(decisions.map(({ decision }) => decision)).toEqual([
    "permit",
    "not_applicable",
    "not_applicable",
    "permit",
  ]);
  expect(app.loads).toHaveLength(2);
  expect((await app.client.post("/api/policies/check", { json: read })).status).toBe(401);
});

test("a caller cannot supply what decides", async () => {
  await using app = await start();
  const forged = {
    user: users[1],
    record: { ownerId: 7 },
    ownerId: 7,
    environment: {},
    attributes: { id: 8 },
    set: "x",
  };
  expect((await app.check(users[0], { ...read, id: 2, ...forged })).decision).toBe("not_applicable");
  for (const json of [
    { subject: { ownerId: 7 } },
    { id: { $ne: null } },
    { subject: "constructor", id: 1 },
  ]) {
    expect((await app.check(users[0], { ...read, ...json })).status).toBe(422);
  }
  expect((await app.check(users[0], { ...read, ids: Array(1001).fill(1) }, "check-many")).status).toBe(422);
});

test("asking about another user needs a permission", async () => {
  await using app = await start();
  const about = (user, userId) => app.check(user, { ...read, id: 2, userId });
  expect((await about(users[1], "8")).decision).toBe("permit");
  expect([(await about(users[0], 8)).status, (await about(users[0], 99)).status]).toEqual([403, 403]);
  expect((await about({ id: 1, leads: "b" }, 8)).decision).toBe("permit");
  expect((await about({ id: 1, leads: "b" }, 7)).status).toBe(403);
  expect((await about({ id: 1, role: "ROLE_ADMIN" }, 99)).code).toBe("E_UNKNOWN_USER");
  await using closed = await start({ findUser: undefined });
  expect((await closed.check({ id: 1, role: "ROLE_ADMIN" }, { ...read, userId: 8 })).status).toBe(403);
});

test("the generated client calls both routes, and compiles for a browser", async () => {
  const policies = inMemory([
    policy("own", "allow", { conditions: { "record.ownerId": { $ref: "user.id" } } }),
  ]);
  const router = new Router();
  for (const route of policyRoutes({ policies, records: { Document: () => documents } })) {
    router.addRoute(route);
  }
  const app = createApp({ router, logger: false, authenticate: () => users[0] });
  const folder = await generatedProject(await app.getRoutes(), {
    "ask.ts": `import { createClient } from "./api";
      export async function ask(baseURL: string): Promise<("permit" | "deny" | "not_applicable")[]> {
        const { policies } = createClient({ baseURL }).api;
        const read = { action: "read", subject: "Document" };
        const one = await policies.check({ payload: { ...read, id: 1 } });
        const many = await policies.checkMany({ payload: { ...read, ids: [2, "1"] } });
        if (!one.success || !many.success) return [];
        return [one.data, ...many.data.decisions].map(({ decision }) => decision);
      }`,
  });
  await using client = await createTestClient(app);
  const { ask } = await import(join(folder, "ask.ts"));
  expect(await ask(client.url.href)).toEqual(["permit", "not_applicable", "permit"]);
  expect(await typecheckFolder(folder)).toEqual({});
}, 60_000);
