import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { migrationDown, migrationUp } from "bannock/migrations";
import { Permission, subject } from "bannock/permission";
import { toSql } from "bannock/permission/sql";
import {
  CreatePolicyAuditTable,
  CreatePolicyTables,
  MemoryPolicyStore,
  Policies,
  SqlPolicyStore,
} from "bannock/policy";
import { eventually } from "../../../../scripts/testing/run.js";
import { serve } from "../../../../scripts/testing/serve.js";
import { available, dialects, freshDatabase } from "../../../../scripts/testing/services.js";
import { editInOfficeHours, morning, policy } from "../fixtures/policies.js";

const migrations = [CreatePolicyTables, CreatePolicyAuditTable];
const question = { user: { id: 7 }, action: "read", subject: "Document" };

async function open(dialect) {
  if (dialect === "memory") return { store: new MemoryPolicyStore(), [Symbol.asyncDispose]() {} };
  const url = await freshDatabase(dialect);
  const sql = connect(url);
  await migrationUp({ sql, migrations });
  return { url, sql, store: new SqlPolicyStore(sql), [Symbol.asyncDispose]: () => sql.close() };
}

for (const dialect of ["memory", ...dialects]) {
  describe.skipIf(dialect !== "memory" && !available(dialect))(`the ${dialect} store`, () => {
    test("keeps policies and attributes exactly, under names that differ by case or space", async () => {
      await using opened = await open(dialect);
      const policies = new Policies(opened);
      const odd = policy("é😀", "deny", { reason: "it's \\ \0 😀" });
      for (const item of [policy("a", "allow"), policy("A", "allow"), policy("a", "deny"), odd]) {
        await policies.save(item);
      }
      expect((await policies.list()).sort((left, right) => (left.id < right.id ? -1 : 1))).toEqual([
        policy("A", "allow"),
        policy("a", "deny"),
        odd,
      ]);
      expect([await policies.delete("a"), await policies.delete("a"), await policies.delete("é😀")]).toEqual([
        true,
        false,
        true,
      ]);

      const owners = [
        { user: "é" },
        { user: "É" },
        { user: "é " },
        { role: "é" },
        { resource: "é", id: 1 },
        { resource: "é", id: "1" },
      ];
      for (const owner of owners) await policies.setAttributes(owner, { at: -1 });
      for (const [at, owner] of owners.entries()) {
        await policies.setAttributes(owner, at === 1 ? null : { at });
      }
      const kept = await Promise.all(owners.map((owner) => policies.getAttributes(owner)));
      expect(kept.map(({ at }) => at)).toEqual([0, undefined, 2, 3, 4, 5]);
      expect(await opened.store.listSharedAttributes()).toContainEqual({
        kind: "role",
        name: "é",
        attributes: { at: 3 },
      });
      expect(await opened.store.countSharedAttributes()).toBe(3);
    });

    test("records decisions, without the record's values", async () => {
      await using opened = await open(dialect);
      const policies = new Policies({ store: opened.store, audit: true });
      await policies.save(policy("p", "allow", { reason: "Open" }));
      await policies.decide({
        ...question,
        subject: subject("Document", { id: 3, pin: "secret" }),
        field: "pin",
      });
      await policies.decide({ ...question, user: null, action: "pur\0ge" });
      await new Policies(opened).decide(question);
      expect((await policies.readAudit()).map(({ userId, decision }) => [userId, decision])).toEqual([
        [null, "not_applicable"],
        ["7", "permit"],
      ]);
      expect(await policies.readAudit({ userId: 7 })).toEqual([
        {
          time: expect.any(Date),
          userId: "7",
          action: "read",
          subject: "Document",
          recordId: "3",
          field: "pin",
          decision: "permit",
          reason: "Open",
          appliedPolicies: ["p"],
        },
      ]);
      expect(await policies.readAudit({ limit: 1 })).toHaveLength(1);
      expect([
        await policies.pruneAudit(new Date(0)),
        await policies.pruneAudit(new Date(Date.now() + 1000)),
      ]).toEqual([0, 2]);
    });
  });
}

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`policies on ${dialect}`, () => {
    test("owners, editors and admins edit in office hours inside their tenant, until another node changes it", async () => {
      await using opened = await open(dialect);
      const { sql, store, url } = opened;
      await sql`create table documents (id integer, tenant_id integer, owner_id integer, editors text)`;
      await sql`insert into documents values (1, 1, 7, '[]'), (2, 1, 8, '[9, 7]'), (3, 1, 8, '[77]'), (4, 2, 7, '[7]')`;
      const policies = new Policies({ store, timeZone: "Europe/Paris", maxAge: 0.05 });
      await policies.save(editInOfficeHours);
      for (const id of [1, 7]) await policies.setAttributes({ user: id }, { tenantId: 1 });

      let time = morning;
      class Stored extends Permission {
        async setUserPermissions(user) {
          this.ability.add(await policies.rulesFor({ user, environment: { time } }));
        }
      }
      const columns = { tenantId: "tenant_id", ownerId: "owner_id", editors: { json: true } };
      const handle = async ({ permission, response }) => {
        const filter = toSql(permission, "edit", "Document", { sql, columns });
        return response.json(
          (await sql`select id from documents where ${filter} order by id`).map(({ id }) => id),
        );
      };
      await using guest = await serve([{ path: "/editable", handle }], { permission: Stored });
      const editable = async (user) => (await (user ? guest.as(user) : guest).get("/editable")).json();

      const users = [{ id: 7 }, { id: 1, role: "ROLE_SUPER_ADMIN" }, { id: 8 }, null];
      expect(await Promise.all(users.map(editable))).toEqual([[1, 2], [1, 2, 3], [], []]);
      for (time of [new Date("2026-01-14T16:30:00Z"), new Date("2026-01-17T09:30:00Z")]) {
        expect(await editable(users[1])).toEqual([]);
      }

      await using elsewhere = connect(url);
      const operator = new Policies({ store: new SqlPolicyStore(elsewhere) });
      const { environment: _, ...anyTime } = editInOfficeHours.conditions;
      await operator.save({ ...editInOfficeHours, conditions: anyTime });
      await operator.setAttributes({ user: 7 }, { tenantId: 2 });
      await eventually(async () => `${await editable({ id: 7 })}` === "4");
    });

    test("a bulk decision on 1,000 records takes as many queries as one on a single record", async () => {
      await using opened = await open(dialect);
      let queries = 0;
      const counted = new Proxy(opened.sql, {
        apply(target, _, parameters) {
          if (/^(select|insert)/.test(parameters[0].raw?.[0])) queries++;
          return target(...parameters);
        },
      });
      const policies = new Policies({ store: new SqlPolicyStore(counted), audit: true, maxAge: 0 });
      const conditions = { "record.ownerId": { $ref: "user.id" }, "resource.held": { $exists: false } };
      await policies.save(policy("p", "allow", { conditions }));
      await policies.setAttributes({ resource: "Document", id: 17 }, { held: true });
      const decideOn = async (length) => {
        queries = 0;
        const subjects = Array.from({ length }, (_, id) => subject("Document", { id, ownerId: id % 10 }));
        const decisions = await policies.decideMany({ ...question, subjects });
        return { queries, permits: decisions.filter(({ decision }) => decision === "permit").length };
      };
      expect(await decideOn(1)).toEqual({ queries: 4, permits: 0 });
      expect(await decideOn(1000)).toEqual({ queries: 4, permits: 99 });
      expect(await decideOn(4000)).toEqual({ queries: 5, permits: 399 });
      expect(await policies.readAudit({ limit: 10_000 })).toHaveLength(5001);
    });

    test("format 1 opens; a broken row, a later format, lost tables and a closed connection never grant", async () => {
      await using opened = await open(dialect);
      const { sql, store } = opened;
      const errors = [];
      const policies = new Policies({ store, maxAge: 0, onError: (error) => errors.push(error.message) });
      const decision = async () => (await policies.decide(question)).decision;
      const insert = (id, format, text) =>
        sql`insert into bannock_policies values (${id}, ${format}, ${text})`;
      await insert(
        "a",
        1,
        '{"id":"a","effect":"allow","actions":["read"],"subject":"Document","conditions":{"user.on":true}}',
      );
      await sql`insert into bannock_policy_attributes values ('user', '7', 1, '{"on":true}')`;
      for (const [format, text] of [
        [1, "{"],
        [1, '{"effect":"dney"}'],
        [2, JSON.stringify(policy("b", "allow"))],
      ]) {
        expect(await decision()).toBe("permit");
        await insert("b", format, text);
        expect(await decision()).toBe("deny");
        expect(errors.pop()).toContain('policy "b"');
        await policies.save(policy("b", "allow"));
        await policies.delete("b");
      }
      await insert("b ", 1, JSON.stringify(policy("b", "allow")));
      expect([await decision(), await policies.delete("b "), await decision()]).toEqual([
        "deny",
        true,
        "permit",
      ]);
      await migrationDown({ sql, migrations, steps: 2 });
      expect(await decision()).toBe("deny");
      await migrationUp({ sql, migrations });
      await policies.save(policy("a", "allow"));
      expect(await decision()).toBe("permit");
      await sql.close();
      expect(await decision()).toBe("deny");
    });
  });
}
