import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { rulesFromGrants, subject } from "bannock/permission";
import { columnsOf, toSql } from "bannock/permission/sql";
import { SQL } from "bun";
import { available, dialects, freshDatabase } from "../../../../scripts/testing/services.js";
import { permit, thrownBy } from "../fixtures/rules.js";

const columns = { ownerId: "owner_id", grants: { json: true } };
const allowIf = (condition) => permit(({ can }) => can("read", "Note", condition));
const denyIf = (condition) =>
  permit(({ can, cannot }) => [can("read", "Note"), cannot("read", "Note", condition)]);

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(dialect, () => {
    let sql = null;
    const filterOf = (permission, options) => toSql(permission, "read", "Note", { sql, columns, ...options });
    const idsOf = async (query) => (await query).map(({ id }) => id);
    const select = (permission) => idsOf(sql`select id from notes where ${filterOf(permission)} order by id`);

    beforeAll(async () => {
      sql = new SQL(await freshDatabase(dialect));
      await sql`create table notes (id integer primary key, owner_id integer, team integer, locked boolean,
        title varchar(20), grants text)`;
      await sql`insert into notes values
        (1, 5, 1, true, 'a', '{"read":["user:7"]}'), (2, 6, 2, true, 'b', '{"read":["USER:7","role:ROLE_GUEST"]}'),
        (3, 6, 2, false, 'a', '{"read:title":["user:7"]}'), (4, 7, 3, null, '7', null)`;
    });
    afterAll(() => sql.close());

    test("a later allow beats a deny, in the check and in the filter", async () => {
      const permission = permit(({ can, cannot }) => {
        can("read", "Note");
        cannot("read", "Note", { locked: true });
        can("read", "Note", { ownerId: 5 });
      });
      const rows = await sql`select id, owner_id, locked from notes order by id`;
      const allowed = rows.filter((row) =>
        permission.can("read", subject("Note", { ...row, ownerId: row.owner_id })),
      );
      expect(await idsOf(allowed)).toEqual([1, 3, 4]);
      expect(await select(permission)).toEqual([1, 3, 4]);
    });

    test("joined by AND to a search, it lets no other team through", async () => {
      const filter = filterOf(
        permit(({ can }) => [can("read", "Note", { team: 2 }), can("read", "Note", { team: 9 })]),
      );
      const query = sql`select id from notes where (title = ${"a"} or title = ${"b"}) and ${filter} and id > ${0} order by id`;
      expect(await idsOf(query)).toEqual([2, 3]);
    });

    test("only a deny, or no rule, gives no rows; manage all gives every row", async () => {
      expect(await select(permit(({ cannot }) => cannot("read", "Note", { team: 1 })))).toEqual([]);
      expect(await select(permit(() => {}))).toEqual([]);
      expect(await select(permit(({ can }) => can("manage", "all")))).toEqual([1, 2, 3, 4]);
    });

    test("it works in a transaction and in a join", async () => {
      const ids = await sql.begin((tx) => {
        const permission = allowIf({ team: 2, twin: { title: "b" } });
        const filter = filterOf(permission, { sql: tx, table: "n", columns: { "twin.title": "t.title" } });
        return idsOf(tx`select n.id from notes n join notes t on t.id = n.id - 1 where ${filter}`);
      });
      expect(ids).toEqual([3]);
    });

    test.each([[{ ownerId: "7" }], [{ title: 7 }], [{ title: false }], [{ ownerId: new Date(7) }]])(
      "the clash %p neither meets an allow nor escapes a deny",
      async (condition) => {
        // PostgreSQL refuses some of these itself.
        const refused = (error) =>
          dialect === "postgres" && error.errno === "42883" ? [] : Promise.reject(error);
        expect(await select(allowIf(condition)).catch(refused)).toEqual([]);
        expect(await select(denyIf(condition)).catch(refused)).toEqual([]);
      },
    );

    test("values and names stay text, and an unknown column fails", async () => {
      expect(await select(allowIf({ title: "' or 1=1 --" }))).toEqual([]);
      for (const condition of [
        { nope: "nope" },
        { nope: { $exists: true } },
        { 'id" or 1=1 or "id` or 1=1 or `id': null },
      ]) {
        await expect(select(denyIf(condition))).rejects.toThrow(/column/i);
      }
    });

    test("long lists and many rules fit", async () => {
      const ids = Array.from({ length: 3000 }, (_, at) => at + 3);
      expect(await select(allowIf({ id: { $in: ids } }))).toEqual([3, 4]);
      expect(
        await select(permit(({ can }) => ids.slice(0, 1500).map((id) => can("read", "Note", { id })))),
      ).toEqual([3, 4]);
    });

    test("grants filter too", async () => {
      const using = (mode) =>
        rulesFromGrants({ Note: { mode, actions: ["read"], fields: ["title"] } }, { id: 7 });
      expect(await select(permit(({ add }) => add(using("enough"))))).toEqual([1, 3]);
      expect(
        await select(permit(({ can, add }) => [can("read", "Note", { team: 2 }), add(using("required"))])),
      ).toEqual([3]);
    });

    test.each([
      [{ title: /a/ }, "$regex"],
      [{ title: { $regex: "a" } }, "$regex"],
      [{ title: { $elemMatch: { a: 1 } } }, "$elemMatch"],
      [{ title: { $size: 1 } }, "$size"],
      [{ title: { $all: ["a"] } }, "$all"],
      [{ title: ["a"] }, "$eq"],
      [{ team: { $lt: Infinity } }, "Infinity"],
      [{ title: "\uD800" }, "Unicode"],
      [{ "hold.reason": "a" }, '"hold.reason"'],
      [{ "grants.read.0": "a" }, "index"],
      [{ $or: [{ team: 1 }, () => true] }, "function condition"],
    ])("%p is an error that names the rule and the cause", (condition, cause) => {
      const error = thrownBy(() => filterOf(denyIf(condition)));
      expect(error.code).toBe("E_PERMISSION_SQL");
      expect(error.message).toContain(`cannot("read", "Note") cannot become SQL for ${dialect}`);
      expect(error.message).toContain(cause);
    });

    const special = {
      sqlite: [
        "a numeric, b text collate rtrim",
        ["'x', 'a '", "'1x', 'a'"],
        { a: ["5", "x"], b: ["a", "a "] },
      ],
      postgres: [
        "a uuid, b char(3), c bigint, d timestamp, e text[], f numeric(5, 2), g mood, h inet",
        [
          "'0190c2a4-0000-7000-8000-00000000000a', 'a', 7, '2024-01-01 10:00', '{x,Y}', 1.5, 'sad', '10.0.0.1'",
          "'0190c2a4-0000-7000-8000-00000000000b', 'abc', 10, '2024-01-01 23:00', '{}', 10, 'ok', 'fe80::1'",
        ],
        {
          a: ["0190c2a4-0000-7000-8000-00000000000a", "0190C2A4-0000-7000-8000-00000000000A", "x"],
          b: ["a", "a  ", "abc"],
          c: ["7", "07", "x"],
          d: [new Date("2024-01-01T10:00Z"), "2024-01-01T23:00Z"],
          e: ["x", "y"],
          f: ["1.50", "1.5"],
          g: ["sad", "Sad", "other"],
          h: ["10.0.0.1", "fe80::1", "42", "x"],
        },
      ],
      mysql: [
        "a varchar(9) character set latin1, b enum('z', 'a'), c bigint, d bigint, e bit(1), f double, g uuid, h time, i text collate utf8mb4_bin",
        [
          "'é', 'z', 4000000000, 9007199254740993, 1, 1.5, '0190c2a4-0000-4000-8000-00000000000a', '09:00', '1'",
          "'E', 'a', 1700000000000, -9007199254740993, 0, 10, '0190c2a4-0000-4000-8000-00000000000b', '17:30', ''",
        ],
        {
          a: ["é", "e", "😀"],
          b: ["a", "Z"],
          c: ["4000000000"],
          d: ["9007199254740993"],
          e: [true, 0],
          f: [1.5],
          h: ["09:00:00", "12:00", "x"],
          i: ["1", "", "x"],
          g: ["0190c2a4-0000-4000-8000-00000000000a", "0190C2A4-0000-4000-8000-00000000000A", "x"],
        },
      ],
    };

    test.each([false, true])("the dialect's own column types agree with can (typed: %p)", async (isTyped) => {
      const [definition, values, operands] = special[dialect];
      if (dialect === "postgres" && !isTyped) await sql`create type mood as enum ('sad', 'ok')`;
      await sql`drop table if exists special`;
      await sql.unsafe(`create table special (id integer, ${definition})`);
      await sql.unsafe(`insert into special values ${values.map((row, id) => `(${id}, ${row})`)}`);
      const rows = await sql`select * from special order by id`;
      const columns = isTyped ? await columnsOf(sql, "special") : { e: { json: dialect === "postgres" } };
      await sql.begin(async (tx) => {
        if (dialect === "postgres") await tx`set local time zone 'Asia/Tokyo'`;
        for (const [key, list] of Object.entries(operands)) {
          for (const test of list.flatMap((operand) => [operand, { $ne: operand }, { $lt: operand }])) {
            const permission = allowIf({ [key]: test });
            const filter = filterOf(permission, {
              sql: tx,
              columns,
            });
            expect(
              await idsOf(tx`select id from special where ${filter} order by id`),
              `${key} ${JSON.stringify(test)}`,
            ).toEqual(await idsOf(rows.filter((row) => permission.can("read", subject("Note", row)))));
          }
        }
      });
      if (dialect === "postgres") {
        await expect(
          idsOf(sql`select id from special where ${filterOf(allowIf({ e: "x" }))}`),
        ).rejects.toThrow("text[]");
      }
    });

    if (dialect !== "sqlite") {
      test("JSON that was not declared never escapes a deny", async () => {
        await sql.unsafe(
          `create table tagged (id integer, a json, b ${dialect === "postgres" ? "jsonb" : "json"})`,
        );
        await sql`insert into tagged values (1, '["spam"]', '["spam"]'), (2, '"spam"', '"spam"')`;
        for (const condition of [{ a: "spam" }, { b: "spam" }]) {
          const ids = idsOf(sql`select id from tagged where ${filterOf(denyIf(condition))}`);
          if (dialect === "postgres") await expect(ids).rejects.toThrow("json");
          else expect(await ids).toEqual([]);
        }
      });
    }

    test("a deny of every field leaves no row", async () => {
      const hiding = (fields) =>
        permit(({ can, cannot }) => [can("read", "Note"), cannot("read", "Note", fields, { team: 2 })]);
      expect(await select(hiding("*"))).toEqual([1, 4]);
      expect(await select(hiding(["*", "!title"]))).toEqual([1, 2, 3, 4]);
    });

    test("equality can use an index", async () => {
      await sql`create table indexed (id integer primary key, team integer, title varchar(20))`;
      await sql`insert into indexed ${sql(Array.from({ length: 2000 }, (_, id) => ({ id, team: id, title: `t${id}` })))}`;
      await sql`create index by_team on indexed (team)`;
      await sql`create index by_title on indexed (title)`;
      await sql.unsafe(dialect === "mysql" ? "analyze table indexed" : "analyze indexed");
      const explain = sql.unsafe(dialect === "sqlite" ? "explain query plan" : "explain");
      for (const [key, value] of Object.entries({ team: 7, title: "t7" })) {
        const plan = await sql`${explain} select * from indexed where ${filterOf(allowIf({ [key]: value }))}`;
        expect(JSON.stringify(dialect === "mysql" ? plan[0].key : plan)).toContain(`by_${key}`);
      }
    });
  });
}
