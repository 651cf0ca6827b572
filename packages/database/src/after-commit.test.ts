import { describe, expect, spyOn, test } from "bun:test";
import { afterOpenTransactions } from "@bannock/database/internal";
import { afterCommit, connect } from "bannock/database";
import { SQL } from "bun";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";
import { failure, ids, undo, withTable } from "./fixtures/table.js";

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`afterCommit on ${dialect}`, () => {
    test("runs in order after the outermost commit, where others see the write, and begin waits", async () => {
      const url = await freshDatabase(dialect);
      await using sql = connect(url, { max: 1 });
      await using other = new SQL(url, { max: 1 });
      await sql`create table t (id integer)`;
      const seen = [];
      await sql.begin(async (tx) => {
        await afterCommit(sql, async () => seen.push(await ids(other)));
        await sql.begin(async () => {
          await sql`insert into t values (1)`;
          await afterCommit(tx, () => sql.begin(() => sql`insert into t values (2)`));
        });
        await afterCommit(tx, async () => seen.push(await ids(other)));
        expect(seen).toEqual([]);
      });
      expect(seen).toEqual([[1], [1, 2]]);
    });

    test("is dropped with a savepoint or transaction that rolls back", async () => {
      await using sql = await withTable(dialect);
      const ran = [];
      const note = (name) => afterCommit(sql, () => ran.push(name));
      const undone = (work) => failure(sql.begin(() => work().then(() => Promise.reject(undo))));
      await sql.begin(async () => {
        await undone(() => note("in an undone savepoint"));
        await undone(() => sql.begin(() => note("below an undone savepoint")));
        await sql.begin(() => note("kept"));
      });
      await undone(() => sql.begin(() => note("below an undone transaction")));
      const ended = await failure(sql.begin((tx) => Promise.reject(tx)));
      await afterCommit(ended, () => ran.push("through an undone tx"));
      const byHand = await failure(
        sql.begin(() => note("before a rollback by hand").then(() => sql`rollback`)),
      );
      expect([ran, byHand === "no error"]).toEqual([["kept"], dialect !== "sqlite"]);
    });

    test("work that is added while the commit is under way waits for it", async () => {
      await using sql = await withTable(dialect);
      const ran = [];
      const writeThenNote = (id) =>
        sql`insert into t values (${id})`.then(() => afterCommit(sql, () => ran.push(id)));
      await sql.begin(() => void writeThenNote(1));
      await failure(
        sql.begin(() => {
          writeThenNote(2);
          throw undo;
        }),
      );
      expect([ran, await ids(sql)]).toEqual([[1], [1]]);
    });
  });
}

test("a commit that fails drops the work", async () => {
  await using sql = await withTable("sqlite");
  await sql`create table child (id references t deferrable initially deferred)`;
  const ran = [];
  const error = await failure(
    sql.begin(async () => {
      await sql`insert into child values (1)`;
      await afterCommit(sql, () => ran.push("no"));
    }),
  );
  expect([error.code, ran]).toEqual(["SQLITE_CONSTRAINT_FOREIGNKEY", []]);
});

test("outside a transaction, and in another database's, it runs at once", async () => {
  await using sql = connect(":memory:");
  await using other = connect(":memory:");
  const ran = [];
  afterCommit(sql, () => ran.push(1));
  expect(ran).toEqual([1]);
  await other.begin(async () => {
    await afterCommit(sql, () => Bun.sleep(1).then(() => ran.push(2)));
    expect(ran).toEqual([1, 2]);
  });
});

test("a failure is logged, and stops neither the write nor later work", async () => {
  await using sql = await withTable("sqlite");
  using logged = spyOn(console, "error").mockImplementation(() => {});
  const ran = [];
  const result = await sql.begin(async () => {
    await sql`insert into t values (1)`;
    await afterCommit(sql, () => Promise.reject(undo));
    await afterCommit(sql, () => ran.push("later"));
    return "done";
  });
  await afterCommit(sql, () => {
    throw undo;
  });
  expect([result, ran, await ids(sql)]).toEqual(["done", ["later"], [1]]);
  expect(logged.mock.calls.map(([, error]) => error)).toEqual([undo, undo]);
});

test("what it cannot follow is refused", async () => {
  await using sql = connect(":memory:");
  await using plain = new SQL(":memory:");
  expect(() => afterCommit(sql, Promise.resolve())).toThrow("needs a function");
  expect((await failure(plain.begin((tx) => afterCommit(tx, () => {})))).message).toContain("connect()");
});

test.each([
  ["commit", "commit", 1],
  ["roll back", "commit", 1],
  ["commit", "roll back", 1],
  ["roll back", "roll back", 0],
])("afterOpenTransactions, when two databases %s and %s, runs %d times", async (outer, inner, times) => {
  await using first = connect(":memory:");
  await using second = connect(":memory:");
  let runs = 0;
  const end = (how) => (how === "commit" ? undefined : Promise.reject(undo));
  const inSavepoint = () => second.begin(() => afterOpenTransactions(() => runs++));
  let runsMeanwhile = -1;
  await failure(
    first.begin(async () => {
      await failure(second.begin(() => inSavepoint().then(() => end(inner))));
      runsMeanwhile = runs;
      return end(outer);
    }),
  );
  expect([runsMeanwhile, runs]).toEqual([0, times]);
  await afterOpenTransactions(() => runs++);
  expect(runs).toBe(times + 1);
});
