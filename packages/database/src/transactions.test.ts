import { describe, expect, test } from "bun:test";
import { connect, isDatabaseUnavailable, isUniqueViolation } from "bannock/database";
import { run } from "../../../scripts/testing/run.js";
import { outsideFolder, projectFolder } from "../../../scripts/testing/scratch.js";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";
import { failure, ids, range, undo, withTable } from "./fixtures/table.js";

/** Starts a transaction that has inserted `id`, and stays open until `rollBack` is called. */
async function heldOpen(sql, id) {
  const [inserted, released] = [Promise.withResolvers(), Promise.withResolvers()];
  const ended = failure(
    sql.begin(async (tx) => {
      inserted.resolve(await tx`insert into t values (${id})`);
      await released.promise;
    }),
  );
  await inserted.promise;
  return async () => {
    released.reject(undo);
    await ended;
  };
}

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`transactions on ${dialect}`, () => {
    test("200 simultaneous writers, some rolling back: every acknowledged write is there, and no other", async () => {
      await using sql = await withTable(dialect, { max: 3 });
      const write = async (id) => {
        await Bun.sleep(id % 7);
        if (id % 4 === 0) return sql`insert into t values (${id}), (${id + 1000})`;
        return sql.begin(async (tx) => {
          await tx`insert into t values (${id})`;
          await Bun.sleep(id % 2);
          await sql`insert into t values (${id + 1000})`;
          if (id % 3 === 0) throw undo;
        });
      };
      const outcomes = await Promise.allSettled(range(200).map(write));
      const acknowledged = range(200).filter((id) => outcomes[id].status === "fulfilled");
      expect(acknowledged).toEqual(range(200).filter((id) => id % 4 === 0 || id % 3 !== 0));
      expect(await ids(sql)).toEqual([...acknowledged, ...acknowledged.map((id) => id + 1000)]);
    });

    test("a query from outside neither sees nor joins an open transaction", async () => {
      await using sql = await withTable(dialect);
      const folder = await outsideFolder({ "insert.sql": "insert into t values (3)" });
      const fromFile = sql.file(`${folder}/insert.sql`).execute();
      const rollBack = await heldOpen(sql, 1);
      const [read, write] = [ids(sql), sql`insert into t values (2)`.execute()];
      await Bun.sleep(5);
      await rollBack();
      await Promise.all([write, fromFile]);
      expect(await read).not.toContain(1);
      expect(await ids(sql)).toEqual([2, 3]);
    });

    test("a query belongs to where it is awaited, not where it was written", async () => {
      await using sql = await withTable(dialect, { max: 1 });
      const early = [sql`insert into t values (1)`, sql`insert into t values (1)`];
      expect(await failure(sql.begin(() => early))).toBeInstanceOf(Error);
      const { late } = await sql.begin(() => ({ late: sql`insert into t values (2)` }));
      await late;
      expect(await ids(sql)).toEqual([2]);
    });

    test("a returned list of thenables is all or nothing, however late each sends its query", async () => {
      await using sql = await withTable(dialect, { max: 2 });
      const builder = (id, delay = 0) => ({
        // biome-ignore lint/suspicious/noThenProperty: as a query builder's.
        then: (...handlers) =>
          Bun.sleep(delay)
            .then(() => sql`insert into t values (${id})`)
            .then(() => id)
            .then(...handlers),
      });
      const error = await failure(sql.begin(() => [builder(2, 20), builder(1), builder(1)]));
      expect(isUniqueViolation(error)).toBe(true);
      await sql.begin((tx) => failure(tx.savepoint(async () => [builder(3), builder(3)])));
      expect(await sql.begin(() => [builder(4), "plain", builder(5)])).toEqual([4, "plain", 5]);
      await Bun.sleep(30);
      expect(await ids(sql)).toEqual([4, 5]);
    });

    test("queries in nested lists run in the transaction, in the order that they are written", async () => {
      await using sql = await withTable(dialect, { max: 2 });
      const add = (id) => sql`insert into t values (${id})`;
      const error = await failure(sql.begin(() => [[add(2)], [[add(3), add(3)]]]));
      expect(isUniqueViolation(error)).toBe(true);
      expect(await ids(sql)).toEqual([]);
      const results = await sql.begin(() => [[add(4), [add(5)]], sql`delete from t where id = 5`, ["plain"]]);
      expect(results[2]).toEqual(["plain"]);
      await sql.begin(() => [6, 8].map(async (id) => [add(id), add(id + 1)]));
      expect(await ids(sql)).toEqual([4, 6, 7, 8, 9]);

      const circular = [[]];
      circular.push(circular);
      expect((await sql.begin(() => circular))[1]).toBe(circular);
    });

    test("a file that is still being read when its transaction fails does not run outside it", async () => {
      await using sql = await withTable(dialect);
      const folder = await outsideFolder({ "insert.sql": "insert into t values (1)" });
      let reading = Promise.resolve();
      await failure(
        sql.begin(() => {
          reading = failure(sql.file(`${folder}/insert.sql`));
          throw undo;
        }),
      );
      await reading;
      expect(await ids(sql)).toEqual([]);
    });

    test("a nested begin is a savepoint, and its rollback spares its siblings", async () => {
      await using sql = await withTable(dialect, { max: 1 });
      const nested = (begin, id, fails) =>
        begin(async () => {
          await sql`insert into t values (${id})`;
          await Bun.sleep(2);
          if (fails) throw undo;
        });
      await sql.begin((tx) =>
        Promise.allSettled([
          nested(sql.begin, 1, true),
          nested(sql.begin, 2, false),
          Bun.sleep(1).then(() => tx`insert into t values (3)`),
          nested(tx.savepoint, 4, true),
          tx.savepoint("named", () => tx`insert into t values (5)`),
        ]),
      );
      expect(await ids(sql)).toEqual([2, 3, 5]);
    });

    test("work that outlives the callback leaves the transaction, and tx itself is refused", async () => {
      await using sql = await withTable(dialect, { max: 1 });
      const ended = Promise.withResolvers();
      let later = [];
      await failure(
        sql.begin(async (tx) => {
          later = [
            ended.promise.then(() => sql`insert into t values (1)`),
            ended.promise.then(() => sql.begin(() => sql`insert into t values (2)`)),
            failure(ended.promise.then(() => tx`insert into t values (3)`)),
          ];
          throw undo;
        }),
      );
      ended.resolve();
      expect((await Promise.all(later))[2].code).toEndWith("INVALID_TRANSACTION_STATE");
      expect(await ids(sql)).toEqual([1, 2]);
    });

    test("a late query that tx refuses does not stop other late work", async () => {
      await using sql = await withTable(dialect);
      const ended = Promise.withResolvers();
      const { late } = await sql.begin((tx) => ({
        late: ended.promise.then(() => failure(tx`select 1`)).then(() => sql`insert into t values (1)`),
      }));
      ended.resolve();
      await late;
      expect(await ids(sql)).toEqual([1]);
    });

    test("a nested transaction that nobody awaits is not cut in half", async () => {
      await using sql = await withTable(dialect);
      let nested = Promise.resolve();
      await sql.begin(async () => {
        nested = failure(
          sql.begin(async () => {
            await sql`insert into t values (1)`;
            await Bun.sleep(20);
            throw undo;
          }),
        );
        await Bun.sleep(5);
      });
      expect(await nested).toBe(undo);
      expect(await ids(sql)).toEqual([]);
    });

    if (dialect !== "sqlite") {
      test("reserving from a full pool inside a transaction fails, not hangs", async () => {
        await using sql = await withTable(dialect, { max: 1, queueTimeout: 0.02 });
        expect((await failure(sql.begin(() => sql.reserve()))).code).toBe("E_DATABASE_BUSY");
        using reserved = await sql.reserve();
        expect(await ids(reserved)).toEqual([]);
      });
    }

    test("a transaction cannot be begun by hand", async () => {
      await using sql = await withTable(dialect);
      expect((await failure(sql`begin`)).message).toContain("sql.begin");
      await sql.begin((tx) => tx`insert into t values (1)`);
      expect(await ids(sql)).toEqual([1]);
    });
  });
}

describe("SQLite's one connection", () => {
  test("a script that fails between its BEGIN and COMMIT leaves no transaction open", async () => {
    await using sql = await withTable("sqlite");
    await sql.unsafe("begin; insert into t values (1); commit");
    const error = await failure(
      sql.unsafe("begin; insert into t values (2); insert into t values (1); commit"),
    );
    expect(error.code).toBe("SQLITE_CONSTRAINT_PRIMARYKEY");
    expect(await ids(sql)).toEqual([1]);
  });

  test("a query that waits too long fails as unavailable, and never runs", async () => {
    await using sql = await withTable("sqlite", { queueTimeout: 0.02 });
    const rollBack = await heldOpen(sql, 1);
    const error = await failure(sql`insert into t values (2)`);
    await rollBack();
    expect([error.code, isDatabaseUnavailable(error)]).toEqual(["E_DATABASE_BUSY", true]);
    expect(await ids(sql)).toEqual([]);
  });

  test("a second connection in the process reads at once, and writes in its turn", async () => {
    await using sql = await withTable("sqlite");
    await using other = connect(sql.options.filename);
    const rollBack = await heldOpen(sql, 1);
    {
      await using passing = connect(sql.options.filename);
      expect(await ids(passing)).toEqual([]);
    }
    const write = other`insert into t values (2)`.execute();
    expect(await ids(other)).toEqual([]);
    await rollBack();
    await write;
    expect(await ids(sql)).toEqual([2]);
  });

  test("a second connection joins a transaction from inside its callback", async () => {
    await using sql = await withTable("sqlite");
    await using other = connect(sql.options.filename);
    const seen = await failure(
      sql.begin(async () => {
        await other.begin((tx) => tx`insert into t values (1)`);
        await other`insert into t values (2)`;
        throw await ids(sql);
      }),
    );
    expect([seen, await ids(other)]).toEqual([[1, 2], []]);
  });

  test("processes that read and then write lose no update", async () => {
    const url = await freshDatabase("sqlite");
    const cwd = await projectFolder({
      "count.ts": `import { connect } from "bannock/database";
        const sql = connect(process.argv[2]);
        await sql\`create table if not exists t (id integer primary key)\`;
        for (let i = 0; i < 20; i++) await sql.begin(async (tx) => {
          const [{ n }] = await tx\`select count(*) as n from t\`;
          await tx\`insert into t values (\${n})\`;
        });`,
    });
    const results = await Promise.all(range(3).map(() => run([process.execPath, "count.ts", url], { cwd })));
    expect(results.map(({ output }) => output)).toEqual(["", "", ""]);
    await using sql = connect(url);
    expect(await ids(sql)).toEqual(range(60));
  });
});
