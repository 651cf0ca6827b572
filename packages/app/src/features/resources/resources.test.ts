import { describe, expect, test } from "bun:test";
import { createApp, createLogger } from "bannock/app";
import { createTestClient } from "bannock/app/testing";
import { injectable } from "bannock/container";
import { connect, Database } from "bannock/database";
import { Permission } from "bannock/permission";
import { toSql } from "bannock/permission/sql";
import { defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { available, freshDatabase } from "../../../../../scripts/testing/services.js";

class TrackerPermission extends Permission {
  setUserPermissions(user) {
    if (!user) return this;
    this.ability.can(["read", "create", "update"], "Issue", { org: user.org });
    this.ability.can("delete", "Issue", { org: user.org, author: user.id });
    this.ability.cannot("update", "Issue", { state: "closed" }).because("It is closed");
    if (!user.isAdmin) this.ability.cannot(["read", "create", "update"], "Issue", ["notes"]);
    return this;
  }
}

@injectable()
class Issues {
  isFiltered = true;
  constructor(private sql: Database) {}
  list(permission) {
    const { sql } = this;
    if (!this.isFiltered) return sql`select * from issues order by id`;
    return sql`select * from issues where ${toSql(permission, "read", "Issue", { sql })} order by id`;
  }
  async find(id) {
    return (await this.sql`select * from issues where id = ${id}`)[0];
  }
  async create(issue) {
    return (await this.sql`insert into issues ${this.sql({ ...issue, id: 9 })} returning *`)[0];
  }
  async update({ id }, changes) {
    return (await this.sql`update issues set ${this.sql(changes)} where id = ${id} returning *`)[0];
  }
  async delete({ id }) {
    await this.sql`delete from issues where id = ${id}`;
  }
}

const NewIssue = type({ title: "string", org: "number", "notes?": "string" });
const Issue = type({ id: "number", title: "string", "notes?": "string | null" });
const findIssue = ({ params, resolve }) => resolve(Issues).find(params.id);
const newIssue = ({ payload, user }) => ({ ...payload, author: user.id, state: "open" });

const routes = defineRoutes(
  {
    name: "api.tracked",
    path: "/api/issues",
    auth: true,
    params: { id: type("number.integer") },
    resource: { subject: "Issue", load: findIssue },
  },
  {
    list: {
      method: "GET",
      path: "",
      cache: true,
      authorize: { action: "read", list: "items" },
      response: type({ items: Issue.array() }),
    },
    show: { method: "GET", path: "/:id", cache: true, authorize: "read", response: Issue },
    create: {
      method: "POST",
      path: "",
      status: 201,
      authorize: { action: "create", build: newIssue },
      payload: NewIssue,
      response: Issue,
    },
    update: {
      method: "PATCH",
      path: "/:id",
      authorize: "update",
      payload: NewIssue.partial(),
      response: Issue,
    },
    delete: { method: "DELETE", path: "/:id", authorize: "delete" },
  },
);

@Route.controller(routes)
class IssueController {
  constructor(private issues: Issues) {}
  async list({ permission, response }) {
    return response.json({ items: await this.issues.list(permission) });
  }
  show({ record, response }) {
    return response.json(record);
  }
  async create({ record, response }) {
    return response.json(await this.issues.create(record));
  }
  async update({ record, payload, response }) {
    return response.json(await this.issues.update(record, payload));
  }
  async delete({ record, response }) {
    await this.issues.delete(record);
    return response.noContent();
  }
}

async function openTracker(dialect) {
  const sql = connect(await freshDatabase(dialect), { max: 2 });
  await sql`create table issues (id integer primary key, org integer, author integer, state text, title text, notes text)`;
  await sql`insert into issues values (1, 1, 1, 'open', 'Mine', 'n1'), (2, 1, 2, 'closed', 'Theirs', 'n2'), (3, 2, 3, 'open', 'Foreign', 'n3')`;
  const logs = [];
  const logger = createLogger({ write: (line) => logs.push(JSON.parse(line)) });
  const app = createApp({
    controllers: [IssueController],
    permission: TrackerPermission,
    requireAccessDecision: "records",
    env: "production",
    database: sql,
    logger,
  });
  const client = await createTestClient(app);
  return {
    sql,
    logs,
    client,
    member: client.as({ id: 1, org: 1 }),
    admin: client.as({ id: 4, org: 1, isAdmin: true }),
    [Symbol.asyncDispose]: () => client.stop().then(() => sql.close()),
  };
}

const seen = async (pending) => {
  const response = await pending;
  return [response.status, await response.json().catch(() => null)];
};

for (const dialect of ["sqlite", "postgres"]) {
  describe.skipIf(dialect === "postgres" && !available(dialect))(`an issue tracker on ${dialect}`, () => {
    test("lists and shows what each user may read, and no other field", async () => {
      await using tracker = await openTracker(dialect);
      const { member, admin } = tracker;
      const items = [
        { id: 1, title: "Mine" },
        { id: 2, title: "Theirs" },
      ];
      expect(await seen(admin.get("/api/issues/1"))).toEqual([200, { ...items[0], notes: "n1" }]);
      expect(await seen(member.get("/api/issues/1"))).toEqual([200, items[0]]);
      expect(await seen(member.get("/api/issues"))).toEqual([200, { items }]);
    });

    test("gives an unreadable record the answer of an absent one", async () => {
      await using tracker = await openTracker(dialect);
      for (const method of ["get", "patch", "delete"]) {
        const absent = await seen(tracker.member[method]("/api/issues/77"));
        expect(absent).toMatchObject([404, { code: "E_NOT_FOUND", data: { subject: "Issue" } }]);
        expect(await seen(tracker.member[method]("/api/issues/3"))).toEqual(absent);
      }
    });

    test("refuses each write that the rules deny, and changes nothing", async () => {
      await using tracker = await openTracker(dialect);
      const { member, sql } = tracker;
      const before = [...(await sql`select * from issues order by id`)];
      const refusals = [
        [member.delete("/api/issues/2"), { code: "E_FORBIDDEN" }],
        [member.patch("/api/issues/2", { json: { title: "x" } }), { detail: "It is closed" }],
        [member.patch("/api/issues/1", { json: { notes: "x" } }), { data: { fields: ["notes"] } }],
        [member.patch("/api/issues/1", { json: { org: 2 } }), { code: "E_FORBIDDEN" }],
        [member.post("/api/issues", { json: { title: "x", org: 2 } }), { code: "E_FORBIDDEN" }],
        [
          member.post("/api/issues", { json: { title: "x", org: 1, notes: "x" } }),
          { code: "E_FIELD_FORBIDDEN" },
        ],
      ];
      for (const [pending, problem] of refusals) {
        const answer = await seen(pending);
        expect(answer).toMatchObject([403, problem]);
        expect(answer[1].data.subject).toBe("Issue");
      }
      expect([...(await sql`select * from issues order by id`)]).toEqual(before);
    });

    test("makes the others, and each clears the subject's caches", async () => {
      await using tracker = await openTracker(dialect);
      const { member } = tracker;
      const titles = async () => (await seen(member.get("/api/issues")))[1].items.map(({ title }) => title);
      expect(await titles()).toEqual(["Mine", "Theirs"]);
      const created = await seen(member.post("/api/issues", { json: { title: "New", org: 1 } }));
      expect([created, await titles()]).toEqual([
        [201, { id: 9, title: "New" }],
        ["Mine", "Theirs", "New"],
      ]);
      const updated = await seen(member.patch("/api/issues/1", { json: { title: "Edited" } }));
      expect([updated, await titles()]).toEqual([
        [200, { id: 1, title: "Edited" }],
        ["Edited", "Theirs", "New"],
      ]);
      expect((await member.delete("/api/issues/1")).status).toBe(204);
      expect(await titles()).toEqual(["Theirs", "New"]);
    });

    test("sends nothing from a list that has lost its filter", async () => {
      await using tracker = await openTracker(dialect);
      tracker.client.resolve(Issues).isFiltered = false;
      const response = await tracker.member.get("/api/issues");
      expect(response.status).toBe(500);
      expect(await response.text()).not.toMatch(/Mine|Foreign/);
      expect(tracker.logs.at(-1).err.message).toMatch(/api.tracked.list.*toSql\(permission, "read", "Issue"/);
    });

    test("runs no handler when the database is gone", async () => {
      await using tracker = await openTracker(dialect);
      let hasRun = false;
      tracker.client.resolve(Issues).delete = () => {
        hasRun = true;
      };
      await tracker.sql.close();
      expect((await tracker.member.delete("/api/issues/1")).status).toBeGreaterThanOrEqual(500);
      expect(hasRun).toBe(false);
    });
  });
}
