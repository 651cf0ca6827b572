import { expect, test } from "bun:test";
import { Permission, subject } from "bannock/permission";
import { type } from "bannock/validation";
import fc from "fast-check";
import { serve } from "../../../../../scripts/testing/serve.js";

const keys = ["org", "owner", "state"];
const value = fc.constantFrom(1, 2, null);
const fields = fc.record({ org: value, owner: value, state: value });
const changes = fc.record({ org: value, owner: value, state: value }, { requiredKeys: [] });
const operand = fc.oneof(
  value,
  fc.constant("$user"),
  value.map(($ne) => ({ $ne })),
);
const rule = fc.record(
  {
    action: fc.constantFrom("read", "read", "create", "update", "delete", "manage", "manage"),
    inverted: fc.constantFrom(false, false, true),
    conditions: fc.dictionary(fc.constantFrom(...keys), operand, { maxKeys: 1 }),
    fields: fc.subarray(keys, { minLength: 1, maxLength: 2 }),
  },
  { requiredKeys: ["action", "inverted", "conditions"] },
);

test("for random rules, users and records, a route gives and changes exactly what can allows", async () => {
  let [rules, stored, writes] = [[], [], []];
  class Rules extends Permission {
    setUserPermissions(user) {
      for (const { conditions, ...rest } of rules) {
        const bound = Object.entries(conditions).map(([key, test]) => [
          key,
          test === "$user" ? (user?.id ?? 0) : test,
        ]);
        this.ability.add([{ ...rest, subject: "Row", conditions: Object.fromEntries(bound) }]);
      }
      return this;
    }
  }
  const resource = { subject: "Row", load: async ({ params }) => stored[params.id] };
  const write = ({ record, payload, response }) => {
    writes.push({ ...record, ...payload });
    return response.json(writes.at(-1));
  };
  const payload = type("Record<string, number | null>");
  await using client = await serve(
    [
      { path: "/", authorize: { action: "read", list: "" }, handle: ({ response }) => response.json(stored) },
      { path: "/:id", authorize: "read", handle: ({ response, record }) => response.json(record) },
      {
        path: "/",
        method: "POST",
        payload,
        authorize: { action: "create", build: (context) => context.payload },
        handle: write,
      },
      { path: "/:id", method: "PATCH", payload, authorize: "update", handle: write },
      { path: "/:id", method: "DELETE", authorize: "delete", handle: write },
    ].map((route) => ({ ...route, resource })),
    { permission: Rules },
  );
  const statuses = new Set();

  async function check(givenRules, records, user, change, made) {
    [rules, stored] = [givenRules, records];
    const oracle = new Rules().setUserPermissions(user).build();
    const can = (action, row, field) => oracle.can(action, subject("Row", row), field);
    const readable = (row) =>
      Object.fromEntries(Object.entries(row).filter(([key]) => can("read", row, key)));
    const mayWrite = (action, row, given) =>
      can(action, row) && Object.keys(given).every((key) => can(action, row, key));
    async function send(method, path, json) {
      writes = [];
      const response = await (user ? client.as(user) : client)[method](path, { json });
      statuses.add(response.status);
      return { status: response.status, body: await response.json(), hasWritten: writes.length > 0 };
    }
    const refused = { status: user ? 403 : 401, hasWritten: false };
    const [row] = records;
    const changed = { ...row, ...change };
    // The changed record must be within reach by the fields that differ. A deny of fields only freezes them.
    rules = givenRules.filter(({ inverted, fields }) => !(inverted && fields));
    const reach = new Rules().setUserPermissions(user).build();
    rules = givenRules;
    const staysInReach =
      can("update", changed) &&
      keys.every((key) => changed[key] === row[key] || reach.can("update", subject("Row", changed), key));

    const list = await send("get", "/");
    if (records.every((one) => can("read", one))) expect(list.body).toEqual(records.map(readable));
    else expect([list.status, list.body.code]).toEqual([500, "E_UNFILTERED_LIST"]);

    for (const [method, action, json, result, isAllowed] of [
      ["get", "read", undefined, row, can("read", row)],
      ["delete", "delete", undefined, row, can("delete", row)],
      ["patch", "update", change, changed, mayWrite("update", row, change) && staysInReach],
    ]) {
      const answer = await send(method, "/0", json);
      if (isAllowed) {
        expect(answer).toEqual({ status: 200, body: readable(result), hasWritten: method !== "get" });
      } else if (can("read", row) || can(action, row)) expect(answer).toMatchObject(refused);
      else expect(answer).toEqual({ ...(await send(method, "/9", json)), status: 404, hasWritten: false });
    }

    const created = await send("post", "/", made);
    if (mayWrite("create", made, made)) {
      expect(created).toEqual({ status: 200, body: readable(made), hasWritten: true });
    } else expect(created).toMatchObject(refused);
  }

  const users = fc.constantFrom(null, { id: 1 }, { id: 2 });
  const records = fc.array(fields, { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.array(rule, { maxLength: 6 }), records, users, changes, fields, check),
    {
      seed: 15,
      numRuns: 500,
    },
  );
  expect([...statuses].sort()).toEqual([200, 401, 403, 404, 500]);
});
