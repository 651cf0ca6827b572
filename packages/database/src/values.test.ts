import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";
import { failure } from "./fixtures/table.js";

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(
    `a key that the first row lacks is never dropped on ${dialect}`,
    async () => {
      await using sql = connect(await freshDatabase(dialect), { max: 1 });
      await sql`create table notes (id integer, note varchar(9))`;
      const rows = [{ id: 1 }, { id: 2, note: "kept" }];
      const error = await failure(sql`insert into notes ${sql(rows)}`);
      expect([error.code, error.message]).toEqual([
        "E_DATABASE_VALUE",
        expect.stringMatching(/Row 2 .* "note"/),
      ]);
      await sql`insert into notes ${sql(rows, "id", "note")}`;
      await sql`insert into notes ${sql([{ id: 3, note: "first" }, { id: 4 }, { id: 5, other: undefined }])}`;
      const stored = await sql`select note from notes order by id`.values();
      expect(stored.flat()).toEqual([null, "kept", "first", null, null]);
    },
  );

  test.skipIf(!available(dialect))(`nothing is in an empty list on ${dialect}`, async () => {
    await using sql = connect(await freshDatabase(dialect), { max: 1 });
    await sql`create table notes (id integer, note varchar(9))`;
    await sql`insert into notes values (1, 'a'), (2, null), (3, 'c')`;
    const find = async (where) =>
      (await sql`select id from notes where ${where} order by id`.values()).flat();
    expect(await find(sql`id not in ${sql([])}`)).toEqual([1, 2, 3]);
    expect(await find(sql`id < ${3} and note NOT IN ${sql([], "note")} and id in ${sql([2, 3])}`)).toEqual([
      2,
    ]);
    expect(await find(sql`not (id in ${sql([])})`)).toEqual([1, 2, 3]);
    expect(await find(sql`id in ${sql([])} or not id not in ${sql([])} or id = 3`)).toEqual([3]);
  });
}

describe("SQLite", () => {
  test("takes a Date as ISO text, wherever it stands", async () => {
    await using sql = connect(":memory:");
    const at = new Date("2026-03-04T05:06:07.089Z");
    await sql`create table events (at text)`;
    await sql`insert into events values (${at})`;
    await sql`insert into events ${sql([{ at }, { at }])}`;
    await sql.begin((tx) => tx.unsafe("insert into events values (?)", [at]));
    await sql.unsafe("insert into events values ($at)", { $at: at });
    await sql`insert into events values (${at}); select 1`;
    const found = await sql`select at from events where ${sql`at in ${sql([at, at])}`}`.values();
    expect(found.flat()).toEqual(Array(6).fill("2026-03-04T05:06:07.089Z"));
  });

  test.each([new Date(Number.NaN), 2n ** 63n, -(2n ** 64n), Number.NaN])(
    "refuses %p, which it would store as something else",
    async (value) => {
      await using sql = connect(":memory:");
      await sql`create table things (value)`;
      expect((await failure(sql`insert into things values (${value})`)).code).toBe("E_DATABASE_VALUE");
      expect(await sql`select * from things where value = ${Number.NaN}`).toHaveLength(0);
    },
  );

  test("binds $2 to the second value, wherever it stands", async () => {
    await using sql = connect(":memory:");
    const text = "select '$1' as text, /* $1 */ $3 as c, $1 as a, $2 as b, $3 as again";
    expect([...(await sql.unsafe(text, [1, 2, 3]))]).toEqual([{ text: "$1", c: 3, a: 1, b: 2, again: 3 }]);
  });
});

test.skipIf(!available("postgres"))(
  "PostgreSQL's lists of numbers are the same however they are read",
  async () => {
    await using sql = connect(await freshDatabase("postgres"), { max: 1 });
    await sql`create table lists (id int, whole integer[], real real[])`;
    await sql`insert into lists values (1, null, null), (2, '{1,-2}', '{0.1,3e-7}'), (3, '{}', '{}')`;
    const read = () => sql`select whole, real from lists where id > ${0} order by id`;
    const expected = '[{"whole":null,"real":null},{"whole":[1,-2],"real":[0.1,3e-7]},{"whole":[],"real":[]}]';
    const plain = sql.unsafe("select whole, real from lists order by id");
    for (const rows of [await plain, await read(), await sql.begin(read)]) {
      expect(JSON.stringify(rows)).toBe(expected);
    }
    expect((await read().values())[1][0]).toStrictEqual([1, -2]);
  },
);
