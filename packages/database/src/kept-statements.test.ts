import { Database } from "bun:sqlite";
import { expect, spyOn, test } from "bun:test";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { connect } from "bannock/database";
import { SQL } from "bun";
import { freshDatabase } from "../../../scripts/testing/services.js";
import { failure, range, withTable } from "./fixtures/table.js";

test("a statement that keeps running is not compiled again, and at most 256 are kept", async () => {
  await using sql = await withTable("sqlite");
  using prepare = spyOn(Database.prototype, "prepare");
  const read = (id) => sql`select * from t where ${sql`id = ${id}`}`;
  await read(0);
  await read(1);
  prepare.mockClear();
  await read(2);
  expect(prepare).toHaveBeenCalledTimes(0);
  for (const n of range(600)) await sql.unsafe(`select ${n}`);
  expect(prepare.mock.results.filter(({ value }) => !value.isFinalized)).toHaveLength(256);
  expect(await read(2)).toHaveLength(0);
});

test("values are hidden from the planner, unless a partial index may need them", async () => {
  await using sql = connect(":memory:");
  await sql.unsafe(
    "create table t (id, state); create table other (state); create view shown as select * from t",
  );
  using prepare = spyOn(Database.prototype, "prepare");
  async function findKeptText(table) {
    for (const state of ["open", "closed"]) {
      await sql.unsafe(`select * from ${table} where state = ? and 1 like ? limit ?`, [state, "1", 5]);
    }
    return prepare.mock.calls.at(-1)[0].split("where ")[1];
  }
  const [hidden, shown] = ["state = +? and 1 like ? limit +?", "state = ? and 1 like ? limit ?"];
  expect(await findKeptText("t")).toBe(hidden);
  await sql`create index open on t (id) where state = 'open'`;
  for (const table of ["t", "shown"]) expect(await findKeptText(table)).toBe(shown);
  expect(await findKeptText("other")).toBe(hidden);
});

test.each([{}, { safeIntegers: true }, { transform: SQL.camel }])(
  "results and errors are those of Bun's own client, with %j",
  async (options) => {
    const steps = [
      (sql) => sql`create table t (id integer primary key, full_name text unique, data blob)`,
      (sql) => sql`insert into t (full_name, data) values (${"a"}, ${new Uint8Array([1])})`,
      (sql) => sql`insert into t (full_name) values (${"b"}), (${undefined}) returning id`,
      (sql) => sql`  SELECT * from t where id > ${0};`,
      (sql) => sql`select id, id, ${true}, ${1.5} from t`.values(),
      (sql) => sql`select full_name from t`.raw(),
      ...[1, "2", -1, 1.5, null, "a", new Uint8Array([1])].flatMap((value) => [
        (sql) => sql`select id from t order by id limit ${value} offset ${1}`,
        (sql) => sql`select '= ?', id from t where id = ${value} or full_name = ${value} or data = ${value}`,
        (sql) => sql`select id = ${value} from t`,
      ]),
      (sql) => sql`with one as (select 1) update t set data = null where id in ${sql([1, 2])}`,
      (sql) => sql`delete from t where id = ${99}`,
      (sql) => sql`select 1 as one; delete from t where id = 3`,
      (sql) => sql`select ${"x".repeat(20_000)} is null`,
      (sql) => sql`select * from missing`,
      (sql) => sql`select ${{}}`,
      (sql) => sql.unsafe("select ?, ?", [1]),
    ];
    async function describeAll(sql) {
      const outcomes = [];
      for (const step of [...steps, ...steps]) {
        const outcome = await step(sql).catch((error) => error);
        outcomes.push([outcome.constructor, { ...outcome }, outcome.message]);
      }
      await sql.close();
      return outcomes;
    }
    expect(await describeAll(connect(":memory:", options))).toEqual(
      await describeAll(new SQL(":memory:", options)),
    );
  },
);

test("a statement follows the schema, whoever changes it", async () => {
  await using sql = await withTable("sqlite");
  using other = new Database(sql.options.filename);
  const read = async () => [...(await sql`select * from t where 1 = ${1}`)];
  await sql`insert into t values (1)`;
  expect(await read()).toEqual([{ id: 1 }]);
  await sql`alter table t add column a default 'x'`;
  expect(await read()).toEqual([{ id: 1, a: "x" }]);
  other.run("alter table t rename column a to b");
  expect(await read()).toEqual([{ id: 1, b: "x" }]);
  await sql`drop table t`;
  expect((await failure(read())).message).toBe("no such table: t");
  other.run("create table t (c); insert into t values (2)");
  expect(await read()).toEqual([{ c: 2 }]);
});

test("a caller who gives no values does not get the last caller's", async () => {
  await using sql = connect(":memory:");
  await sql.unsafe("select ? as value", ["secret"]);
  for (const values of [undefined, [], {}]) {
    const outcome = await sql.unsafe("select ? as value", values).catch((error) => error.message);
    expect(JSON.stringify(outcome)).not.toContain("secret");
  }
});

test("closing lets go of the file, and refuses a kept statement", async () => {
  const sql = connect(await freshDatabase("sqlite"));
  await sql`create table t (id)`;
  const insert = () => sql`insert into t values (${1}) returning id`;
  await insert();
  await sql.close();
  expect(readdirSync(dirname(sql.options.filename))).toEqual(["test.db"]);
  expect((await failure(insert())).code).toBe("ERR_SQLITE_CONNECTION_CLOSED");
});

test("fragments nest both ways between a connection and a plain Bun.SQL", async () => {
  await using sql = connect(":memory:");
  await using plain = new SQL(":memory:");
  expect([...(await sql`select ${plain`${1} as a`}`), ...(await plain`select ${sql`${2} as a`}`)]).toEqual([
    { a: 1 },
    { a: 2 },
  ]);
});
