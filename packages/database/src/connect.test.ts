import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { connect, dialectOf, isDatabaseUnavailable } from "bannock/database";
import { SQL } from "bun";
import { run } from "../../../scripts/testing/run.js";
import { outsideFolder, projectFolder } from "../../../scripts/testing/scratch.js";
import { available, dialects, freshDatabase } from "../../../scripts/testing/services.js";
import { failure } from "./fixtures/table.js";

describe("the URL", () => {
  const script = `import { connect } from "bannock/database"; await connect(process.argv[2])\`create table t (id int)\`;`;

  test.each([
    [[], "", "data/app.db"],
    [[], "sqlite://from/env.db", "from/env.db"],
    [["sqlite:given.db"], "sqlite://from/env.db", "given.db"],
    [["file:./a b/é.db"], "", "a b/é.db"],
    [["bare.db"], "", "bare.db"],
  ])("%j with DATABASE_URL=%j opens %s", async (args, DATABASE_URL, file) => {
    const cwd = await projectFolder({ "main.ts": script });
    expect((await run([process.execPath, "main.ts", ...args], { cwd, env: { DATABASE_URL } })).output).toBe(
      "",
    );
    expect(existsSync(join(cwd, file))).toBe(true);
  });

  test.each([
    "oracle://me:hunter2@127.0.0.1/app",
    "me:hunter2@127.0.0.1/app",
    "postgres://me:hunter2@127.0.0.1:port/app",
    "postgres://me:1/hunter2@127.0.0.1/app",
    "mysql://me:1#hunter2@127.0.0.1/app",
    "mysql://me:hunter2%@127.0.0.1/app",
    "sqlite://",
  ])("%s is refused without showing the password", async (url) => {
    const error = await failure(Promise.try(() => connect(url)));
    expect(error.code).toBe("E_DATABASE_URL");
    expect(Bun.inspect({ ...error, message: error.message, cause: error.cause })).not.toContain("hunter2");
  });

  test("gives the dialect, as Bun's own clients do", () => {
    const urls = [":memory:", "postgresql://127.0.0.1/a", "mysql://127.0.0.1/a", "mariadb://127.0.0.1/a"];
    const expected = ["sqlite", "postgres", "mysql", "mysql"];
    expect(urls.map((url) => dialectOf(connect(url)))).toEqual(expected);
    expect(urls.map((url) => dialectOf(new SQL(url)))).toEqual(expected);
  });
});

describe("SQLite", () => {
  test("opens nothing before the first query, then makes the folder and sets its pragmas", async () => {
    const folder = await outsideFolder();
    await using sql = connect(`sqlite://${folder}/deep/er/app.db`);
    sql`select ${sql("never")} awaited`;
    expect(readdirSync(folder)).toEqual([]);
    const pragma = async (name) => (await sql.unsafe(`pragma ${name}`).values())[0][0];
    expect(await Promise.all(["foreign_keys", "journal_mode", "busy_timeout"].map(pragma))).toEqual([
      1,
      "wal",
      5000,
    ]);
  });

  test("names a file that it cannot open, and tries again at the next query", async () => {
    const folder = await outsideFolder({
      "app.db": "These bytes are not a database, whatever the name says.",
    });
    await using sql = connect(`sqlite://${folder}/app.db`);
    const error = await failure(sql`select 1`);
    expect(error.message).toContain(`${folder}/app.db: file is not a database`);
    expect(isDatabaseUnavailable(error)).toBe(true);
    await Bun.file(`${folder}/app.db`).delete();
    expect(await sql`select 1`).toHaveLength(1);
  });

  test("mode=ro reads, in a transaction too, and does not write", async () => {
    const url = await freshDatabase("sqlite");
    await using writer = connect(url);
    await writer`create table t (id int)`;
    await using sql = connect(`${url}?mode=ro`);
    expect(await sql.begin((tx) => tx`select * from t`)).toHaveLength(0);
    expect((await failure(sql`insert into t values (1)`)).code).toBe("SQLITE_READONLY");
  });

  test("closed before its first query, it never opens", async () => {
    const folder = await outsideFolder();
    const sql = connect(`sqlite://${folder}/app.db`);
    await sql.close();
    expect((await failure(sql`select 1`)).code).toBe("E_DATABASE_CLOSED");
    expect(readdirSync(folder)).toEqual([]);
  });
});

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(`a full Bun.SQL on ${dialect}`, () => {
    test("has every member of Bun's own", async () => {
      const url = await freshDatabase(dialect);
      await using sql = connect(url);
      await using plain = new SQL(url, { max: 1 });
      const lacking = (ours, theirs) => Reflect.ownKeys(theirs).filter((key) => !(key in ours));
      expect(sql).toBeInstanceOf(SQL);
      expect(await sql.connect()).toBe(sql);
      expect(lacking(sql, plain)).toEqual([]);
      expect(lacking(await sql.begin((tx) => tx), await plain.begin((tx) => tx))).toEqual([]);
    });

    test("composes fragments, identifiers and helpers, across sql and tx", async () => {
      await using sql = connect(await freshDatabase(dialect));
      await sql.unsafe("create table people (id integer primary key, name varchar(20))");
      const inserted = await sql`insert into ${sql("people")} ${sql([
        { id: 1, name: "a" },
        { id: 2, name: "b'" },
      ])}`;
      expect(inserted.affectedRows).toBe(2);
      const outer = sql`id in ${sql([1, 2])} and ${sql`name = ${"b'"}`}`;
      await sql.begin(async (tx) => {
        expect(dialectOf(tx)).toBe(dialect);
        expect([...(await tx`select id from people where ${outer}`)]).toEqual([{ id: 2 }]);
        await sql`update people set ${tx({ name: "c" })} where ${tx`id = ${1}`} ${sql``}`;
      });
      expect([...(await sql`select id, name from people order by ${sql.unsafe("id")}`.values())]).toEqual([
        [1, "c"],
        [2, "b'"],
      ]);
      const [[raw]] = await sql`select name from people where id = 1`.raw();
      expect(Buffer.from(raw).toString()).toBe("c");
    });

    test("runs a query once, and only when asked", async () => {
      await using sql = connect(await freshDatabase(dialect), { max: 1 });
      const folder = await outsideFolder({ "seed.sql": "insert into t values (4)" });
      await sql`create table t (id integer); insert into t values (0)`.simple();
      sql`insert into t values (1)`;
      const twice = sql`insert into t values (2)`;
      await Promise.all([twice, twice.finally(() => {}), twice.catch(() => {})]);
      sql`insert into t values (3)`.execute();
      await sql.file(`${folder}/seed.sql`);
      expect((await failure(sql`insert into t values (5)`.cancel())).code).toEndWith("QUERY_CANCELLED");
      expect((await sql`select id from t order by id`.values()).flat()).toEqual([0, 2, 3, 4]);
    });

    test("close lets started work finish, then refuses more", async () => {
      const sql = connect(await freshDatabase(dialect));
      const work = sql.begin(async (tx) => {
        await Bun.sleep(5);
        return (await tx`select 1 as one`)[0].one;
      });
      await sql.connect();
      await sql.close();
      expect(await work).toBe(1);
      expect(isDatabaseUnavailable(await failure(sql`select 1`))).toBe(true);
    });
  });
}

test.skipIf(!available("postgres"))(
  "PostgreSQL keeps its arrays, JSON, COPY, LISTEN and reservations",
  async () => {
    await using sql = connect(await freshDatabase("postgres"), { max: 1 });
    const [row] = await sql`select ${sql.array([1, 2], "int")} as list, ${sql.json({ a: 1 })}::jsonb as json`;
    expect([[...row.list], row.json]).toEqual([[1, 2], { a: 1 }]);
    expect(await new Response(sql`copy (select 7) to stdout`.readable()).text()).toBe("7\n");
    const heard = Promise.withResolvers();
    await sql.listen("news", heard.resolve);
    await sql.notify("news", "hello");
    expect(await heard.promise).toBe("hello");
    {
      using reserved = await sql.reserve();
      expect(await reserved.begin(() => sql`select 1`)).toHaveLength(1);
    }
    expect(await sql`select 1`).toHaveLength(1);
  },
);
