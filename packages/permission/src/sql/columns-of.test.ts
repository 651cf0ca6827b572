import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { columnsOf, toSql } from "bannock/permission/sql";
import { available, dialects, freshDatabase } from "../../../../scripts/testing/services.js";
import { permit, thrownBy } from "../fixtures/rules.js";

const allowIf = (condition) => permit(({ can }) => can("read", "Project", condition));
const denyIf = (condition) =>
  permit(({ can, cannot }) => [can("read", "Project"), cannot("read", "Project", condition)]);

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(dialect, () => {
    let sql = null;
    let columns = {};
    const members = { table: "members", on: { orgId: "org_id" }, many: true, columns: { userId: "user_id" } };
    const write = (permission, options) => toSql(permission, "read", "Project", { sql, columns, ...options });
    const listIds = async (query) => (await query).map(({ id }) => id);
    const select = (permission, options) =>
      listIds(sql`select id from projects where ${write(permission, options)} order by id`);

    beforeAll(async () => {
      sql = connect(await freshDatabase(dialect));
      await sql`create table projects (id integer primary key, org_id integer not null, title_2 varchar(9))`;
      await sql`create table members (id integer primary key, org_id integer, user_id integer)`;
      await sql`insert into projects values (1, 1, 'a'), (2, 2, 'b'), (3, 3, null)`;
      await sql`insert into members values (1, 1, 7), (2, 2, 8)`;
      columns = await columnsOf(sql, "projects");
    });
    afterAll(() => sql.close());

    test("a column is known by its own name, in camelCase and by a name that is added", async () => {
      expect(columns.orgId).toMatchObject({ column: "org_id", nullable: false });
      expect(await select(allowIf({ org_id: 2, orgId: 2, title2: "b" }))).toEqual([2]);
      expect(await select(allowIf({ team: "2" }), { columns: { ...columns, team: "org_id" } })).toEqual([]);
      expect(
        await select(allowIf({ team: 2 }), { columns: { team: { column: "org_id", type: "INT" } } }),
      ).toEqual([2]);
    });

    test("one set of columns serves each alias, and follows an entry that is changed", async () => {
      const second = allowIf({ orgId: 2 });
      for (const table of ["one", "other", undefined, "one"]) {
        const query = sql`select id from projects as ${sql(table ?? "any")} where ${write(second, { table })}`;
        expect(await listIds(query)).toEqual([2]);
      }
      const own = { team: { column: "org_id", type: "integer" } };
      expect(await select(allowIf({ team: null }), { columns: own })).toEqual([]);
      own.team.column = "title_2";
      expect(await select(allowIf({ team: null }), { columns: own })).toEqual([3]);
    });

    test("a table may be named with its schema", async () => {
      const [{ name }] = await sql.unsafe(
        `select ${{ sqlite: "'main'", postgres: "'public'", mysql: "database()" }[dialect]} as name`,
      );
      expect(Object.keys(await columnsOf(sql, `${name}.projects`))).toEqual(Object.keys(columns));
    });

    test("each mistake is an error that names it", async () => {
      await expect(columnsOf(sql, "porjects")).rejects.toThrow('no table "porjects"');
      await expect(columnsOf("projects")).rejects.toThrow("needs a Bun.SQL");
      const relations = { members, one: { ...members, many: false }, broken: { table: "members" } };
      for (const [condition, options, cause] of [
        [{ orgid: 1 }, {}, '"orgid" is no column of projects'],
        [{ constructor: 1 }, { columns: { ...columns, extra: "id" } }, '"constructor" is no column'],
        [{ id: 1 }, { columns: Promise.resolve(columns) }, "Await columnsOf"],
        [{ id: 1 }, { columns: { id: { type: 4 } } }, 'the entry for "id"'],
        [{ "members.userId": 1 }, {}, '"members" is no column'],
        [{ "broken.id": 1 }, { relations }, 'the relation "broken" needs'],
        [{ members: 7 }, { relations }, '"members" is a relation'],
        [{ "members.0.userId": 7 }, { relations }, "no order"],
        [{ one: { $elemMatch: { userId: 7 } } }, { relations }, "many: true"],
      ]) {
        const error = thrownBy(() => write(denyIf(condition), options));
        expect([error.code, error.message]).toEqual(["E_PERMISSION_SQL", expect.stringContaining(cause)]);
      }
    });

    test("a relation follows the outer row, with or without an alias, and in an update", async () => {
      const isMember = { members: { $elemMatch: { userId: 7 } } };
      const relations = { members };
      expect(await select(allowIf(isMember), { relations })).toEqual([1]);
      expect(await select(denyIf(isMember), { relations })).toEqual([2, 3]);
      const filter = write(allowIf(isMember), { relations, table: "p" });
      expect(await listIds(sql`select p.id from projects p, members m where m.id = 2 and ${filter}`)).toEqual(
        [1],
      );
      await sql`update projects set title_2 = 'mine' where ${write(allowIf(isMember), { relations })}`;
      expect(await listIds(sql`select id from projects where title_2 = 'mine'`)).toEqual([1]);
    });

    test("filters of one shape share their text and never their values, however many shapes there are", async () => {
      const calls = [];
      const tag = Object.assign((texts, ...values) => calls.push({ texts, values }), {
        options: sql.options,
      });
      for (const title2 of ["secret", "other"]) write(allowIf({ title2 }), { sql: tag });
      expect(calls[1].texts).toBe(calls[0].texts);
      expect(JSON.stringify(calls[1])).not.toContain("secret");
      for (let at = 0; at < 600; at++) write(allowIf({ [`key${at}`]: 5 }), { sql: tag, columns: {} });
      write(allowIf({ title2: "secret" }), { sql: tag });
      expect(calls.at(-1).texts).not.toBe(calls[0].texts);
      expect(calls.at(-1)).toEqual(calls[0]);
    });

    if (dialect !== "postgres") return;

    test("a deny of an enum label that was added since the columns were read holds", async () => {
      await sql.unsafe(
        `create type state as enum ('open'); create table issues (id integer, state state, past state[])`,
      );
      const options = { columns: await columnsOf(sql, "issues") };
      await sql`alter type state add value 'removed'`;
      await sql`insert into issues values (1, 'open', '{open}'), (2, 'removed', '{removed}')`;
      for (const key of ["state", "past"]) {
        const find = (permission) => listIds(sql`select id from issues where ${write(permission, options)}`);
        expect(await find(denyIf({ [key]: "removed" }))).toEqual([1]);
        expect(await find(allowIf({ [key]: "removed" }))).toEqual([2]);
      }
    });

    test("a list is one parameter, so it may be longer than the protocol's 65,535", async () => {
      const ids = Array.from({ length: 70_000 }, (_, at) => at + 2);
      expect(await select(allowIf({ id: { $in: ids } }))).toEqual([2, 3]);
      expect(await select(denyIf({ id: { $in: ids } }), { columns: {} })).toEqual([1]);
    });
  });
}
