import { describe, expect, spyOn, test } from "bun:test";
import { connect } from "bannock/database";
import { SQL } from "bun";
import { eventually, run } from "../../../scripts/testing/run.js";
import { available, freshDatabase } from "../../../scripts/testing/services.js";
import { startSilentProxy } from "../../../scripts/testing/silent-proxy.js";
import { failure, ids, range } from "./fixtures/table.js";

describe.skipIf(!available("postgres"))("queries made while another is running", () => {
  async function open(options = {}) {
    const url = await freshDatabase("postgres");
    const sql = connect(url, { max: 1, ...options });
    await sql`create table t (id integer primary key, place serial)`;
    return Object.assign(sql, { url, occupy: () => sql`select 1`.execute() });
  }

  const inOrder = async (sql) => (await sql`select id from t order by place`.values()).flat();

  test("go out together at the end of the turn, and a lone query does not wait", async () => {
    await using sql = await open({ max: 2 });
    for (const reserved of await Promise.all([sql.reserve(), sql.reserve()])) reserved.release();
    // The second round shows that a failure ends a query too.
    for (const divisor of [0, 1]) {
      const queries = range(4).map((id) => sql`select ${id}::int / ${divisor}::int`.execute());
      expect(queries.map(({ active }) => active)).toEqual([true, false, false, false]);
      const outcomes = await Promise.allSettled(queries);
      expect(outcomes.map(({ status }) => status)).toEqual(Array(4).fill(divisor ? "fulfilled" : "rejected"));
    }
  });

  test("no more than 256 are held, and each gets its own answer", async () => {
    await using sql = await open();
    const queries = range(1000).map((id) => sql`select ${id}::int as id`.execute());
    expect(queries.filter(({ active }) => !active).length).toBe(999 % 256);
    expect((await Promise.all(queries)).map(([{ id }]) => id)).toEqual(range(1000));
  });

  test("give what they give alone", async () => {
    await using sql = await open({ transform: SQL.toCamel });
    const writers = [
      () =>
        sql`select ${1}::int as snake_case, ${"$1 ?"}::text as b, ${null}::text as c, ${undefined}::text as d`,
      () =>
        sql`select ${new Date(0)}::timestamptz as a, ${Buffer.from("x")}::bytea as b, ${2n ** 60n}::int8 as c`,
      () => sql`select ${sql.json({ a: [1] })}::jsonb as a, ${sql.array([1, 2], "int")} as b`,
      () => sql`select ${1}::int in ${sql([1, 2])} as a, ${sql`${3}::int`} as ${sql("b")}`.values(),
      () => sql`select ${1}::int not in ${sql([])}`.raw(),
      () => sql.unsafe("select $2::int as a, $1::int as b", [1, 2]),
      () => sql.unsafe("select 1 as a; select 2 as b"),
      () => sql`select 1 as a; select 2 as b`.simple(),
      () => sql`select 1; select 2`,
      () => sql`select ${sql({ id: 1 })}`,
      () => sql`select ${1}::int from missing`,
      () => sql`begin`.cancel(),
    ];
    const settle = (query) => query.then(JSON.stringify, ({ code, message }) => [code, message]);
    for (const write of writers) {
      const alone = await settle(write());
      const [, held] = await Promise.all([sql.occupy(), settle(write())]);
      expect(held).toEqual(alone);
    }
  });

  test("each stand or fall alone", async () => {
    await using sql = await open();
    const outcomes = await Promise.allSettled([1, 2, 2, 3].map((id) => sql`insert into t values (${id})`));
    expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "fulfilled", "rejected", "fulfilled"]);
    expect(await ids(sql)).toEqual([1, 2, 3]);
  });

  test("keep the values that their helpers had when they were started", async () => {
    await using sql = await open();
    const row = { id: 0 };
    const inserts = range(4).map((id) => sql`insert into t ${sql(Object.assign(row, { id }))}`.execute());
    await Promise.all(inserts);
    expect(await inOrder(sql)).toEqual(range(4));
  });

  test.each([
    ["a date", new Date(0), (date, id) => date.setUTCDate(id + 1), (sql, date) => sql`${date}::timestamptz`],
    ["bytes", Buffer.alloc(1), (bytes, id) => bytes.fill(id), (sql, bytes) => sql`${bytes}::bytea`],
    ["an object", {}, (object, id) => Object.assign(object, { id }), (sql, object) => sql`${object}::jsonb`],
  ])("keep %s that the caller goes on to change", async (_, value, change, write) => {
    await using sql = await open();
    const start = (id) => {
      change(value, id);
      return sql`select ${write(sql, value)}::text`.values().execute();
    };
    const alone = [];
    for (const id of range(4)) alone.push(await start(id));
    expect(await Promise.all(range(4).map(start))).toEqual(alone);
    expect(new Set(alone.flat(2)).size).toBe(4);
  });

  test("come before a later query, transaction or reservation", async () => {
    await using sql = await open();
    const insert = (client, id) => client`insert into t values (${id})`.execute();
    await Promise.all([sql.occupy(), insert(sql, 1), sql`insert into t values (2)`.execute()]);
    await Promise.all([sql.occupy(), insert(sql, 3), sql.begin((tx) => insert(tx, 4))]);
    const useReserved = (reserved) => insert(reserved, 6).finally(() => reserved.release());
    await Promise.all([sql.occupy(), insert(sql, 5), sql.reserve().then(useReserved)]);
    expect(await inOrder(sql)).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test("are not lost to a close that follows at once", async () => {
    const sql = await open();
    const inserts = range(5).map((id) => sql`insert into t values (${id})`.execute());
    await Promise.all([sql.close(), ...inserts]);
    await using again = connect(sql.url);
    expect(await ids(again)).toEqual(range(5));
  });

  test.each([
    ["before it exits", "insertAll()"],
    ["in a listener for its exit", 'process.on("exit", insertAll)'],
    ["in its first listener for that", 'process.prependListener("exit", insertAll)'],
  ])("are sent, unawaited, when a program starts them %s", async (_, start) => {
    await using sql = await open();
    // PostgreSQL drops what is left once it cannot answer, so it must not see the program go.
    using proxy = await startSilentProxy(sql.url, { hidesHangUps: true });
    const program = `import { connect } from "bannock/database";
      const sql = connect(process.argv[1], { max: 1 });
      const insert = (id) => sql.unsafe("insert into t values ($1)", [id]).execute();
      const insertAll = () => [1, 2, 3].forEach(insert);
      await insert(0);
      ${start};
      process.exit();`;
    await sql.begin(async (tx) => {
      // Row 1 waits for this one. An answer left unread would make the exit reset the connection.
      await tx`insert into t values (1)`;
      const result = await run([process.execPath, "--eval", program, proxy.url], { cwd: import.meta.dir });
      expect(result).toMatchObject({ exitCode: 0, output: "" });
      await tx`delete from t where id = 1`;
    });
    await eventually(async () => (await ids(sql)).length === 4);
    expect(await ids(sql)).toEqual(range(4));
  });

  test("can be cancelled, and then never run", async () => {
    await using sql = await open();
    sql.occupy();
    const insert = sql`insert into t values (${1})`.execute().cancel();
    expect((await failure(insert)).code).toBe("ERR_POSTGRES_QUERY_CANCELLED");
    expect(await ids(sql)).toEqual([]);
  });

  test("run while a test's timers are faked, though the running one waits for them", async () => {
    await using sql = await open({ max: 3 });
    const [holder, ...others] = await Promise.all(range(3).map(() => sql.reserve()));
    for (const reserved of others) reserved.release();
    await holder`select pg_advisory_lock(1)`;
    using _never = spyOn(globalThis, "setImmediate").mockImplementation(() => {});
    const waiting = sql`select pg_advisory_xact_lock(1)`.execute();
    await sql`insert into t values (${1})`;
    await holder`select pg_advisory_unlock(1)`;
    holder.release();
    await waiting;
    expect(await ids(sql)).toEqual([1]);
  });

  test("run while a test blocks the turn", async () => {
    await using sql = await open();
    // `resolves` waits in an inner loop, and the turn's later immediates wait for it.
    const blocking = new Promise((resolve) => {
      setImmediate(() => resolve(expect(inserts).resolves.toHaveLength(3)));
    });
    const inserts = Promise.all(range(3).map((id) => sql`insert into t values (${id})`.execute()));
    await blocking;
    expect(await ids(sql)).toEqual(range(3));
  });
});
