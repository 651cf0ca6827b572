import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { columnsOf, toSql } from "bannock/permission/sql";
import { available, freshDatabase } from "../../../../scripts/testing/services.js";
import { permit } from "../fixtures/rules.js";

const allowIf = (condition) => permit(({ can }) => can("read", "Row", condition));
const uuid = "c4ca4238-a0b9-2382-0dcc-509a6f75849b";
const week = { $gte: new Date("2020-03-01"), $lte: new Date("2020-03-02") };

describe.skipIf(!available("postgres"))("PostgreSQL", () => {
  let sql = null;
  let columns = {};
  const explain = async (filter, rest = sql``) =>
    (await sql`explain (format json) select * from issues where ${filter} ${rest}`)[0]["QUERY PLAN"][0].Plan;
  const write = (permission, options) => toSql(permission, "read", "Row", { sql, ...options });

  /** The indexes that the plan searches, as opposed to reading them whole. */
  const listSearched = (plan) => [
    ...(plan["Index Cond"] ? [plan["Index Name"]] : []),
    ...(plan.Plans ?? []).flatMap(listSearched),
  ];

  beforeAll(async () => {
    sql = connect(await freshDatabase("postgres"));
    const btrees = ["org", "big", "price", "title", "code", "owner", "state", "email", "at", "wall", "day"];
    await sql.unsafe(`create extension citext; create type state as enum ('open', 'closed', 'rare');
      create table issues as select n as id, n % 200 as org, n::bigint as big, n / 4.0 as price, 't' || n as title,
        ('c' || n)::varchar(9) as code, md5(n::text)::uuid as owner, ('e' || n)::citext as email,
        (case when n % 500 = 0 then 'rare' else 'open' end)::state as state, n % 3 = 0 as flag,
        (array['open', 'closed', 'removed'])[n % 7 % 3 + 1] as status, case when n % 10 = 0 then n % 30 end as helper,
        timestamptz '2020-01-01Z' + n * interval '1 hour' as at, timestamp '2020-01-01' + n * interval '1 hour' as wall,
        date '2020-01-01' + n as day, array['t' || n] as tags, array[n] as readers,
        array[(case when n % 500 = 0 then 'rare' else 'open' end)::state] as past,
        jsonb_build_object('team', jsonb_build_object('name', 't' || n), 'level', n) as meta
        from generate_series(1, 20000) as n;
      create table members as select n % 200 as org_id, n as user_id from generate_series(1, 20000) as n;
      create index by_user on members (user_id); create index by_org_and_id on issues (org, id);
      ${btrees
        .slice(1)
        .map((name) => `create index by_${name} on issues (${name});`)
        .join("")}
      ${["tags", "readers", "past", "meta"].map((name) => `create index by_${name} on issues using gin (${name});`).join("")}
      analyze`);
    columns = await columnsOf(sql, "issues");
  });
  afterAll(() => sql.close());

  const needNoTypes = [
    ["org_and_id", { org: 7 }],
    ["org_and_id", { org: { $in: [7, 8] } }],
    ["big", { big: "42" }],
    ["big", { big: { $lt: 42 } }],
    ["price", { price: 2.5 }],
    ["title", { title: "t7" }],
    ["title", { title: "42" }],
    ["code", { code: { $in: ["c7", "c8"] } }],
    ["owner", { owner: uuid }],
    ["owner", { owner: { $in: [uuid, uuid.replace("c", "d")] } }],
    ["at", { at: week }],
    ["wall", { wall: week }],
    ["day", { day: week }],
  ];

  test.each([
    ...needNoTypes,
    ["state", { state: "rare" }],
    ["email", { email: "e7" }],
    ["at", { at: "2020-03-01T00:00Z" }],
    ["tags", { tags: "t7" }],
    ["tags", { tags: { $all: ["t7", "t8"] } }],
    ["readers", { readers: { $in: [7, 8] } }],
    ["past", { past: "rare" }],
    ["meta", { "meta.team.name": "t7" }],
    ["meta", { "meta.level": { $in: [1, 7] } }],
  ])("with types, the index by_%s serves %j", async (index, condition) => {
    expect(listSearched(await explain(write(allowIf(condition), { columns })))).toContain(`by_${index}`);
  });

  test.each(needNoTypes)("with no types, the index by_%s serves %j", async (index, condition) => {
    expect(listSearched(await explain(write(allowIf(condition))))).toContain(`by_${index}`);
  });

  test("a relation is a join, which starts from the user's memberships", async () => {
    const members = {
      table: "members",
      on: { org: "org_id" },
      many: true,
      columns: await columnsOf(sql, "members"),
    };
    const filter = write(allowIf({ "members.userId": 7 }), { columns, relations: { members } });
    expect(listSearched(await explain(filter))).toEqual(["by_user", "by_org_and_id"]);
  });

  test.each([
    [{ org: 7, status: "open" }, "org = 7 and status = 'open'"],
    [{ org: { $in: [1, 2, 3] }, flag: true }, "org in (1, 2, 3) and flag"],
    [{ $or: [{ org: { $gt: 150 } }, { status: "closed" }] }, "org > 150 or status = 'closed'"],
    [{ helper: 10 }, "helper = 10"],
    [{ helper: { $ne: null }, org: { $ne: 7 } }, "helper is not null and org <> 7"],
  ])("the planner expects as many rows for %j as for the SQL by hand", async (condition, byHand) => {
    const expected = (await explain(sql.unsafe(byHand)))["Plan Rows"];
    for (const options of [{}, { columns }]) {
      const rows = (await explain(write(allowIf(condition), options)))["Plan Rows"];
      expect(rows / expected).toBeWithin(0.9, 1.1);
    }
  });

  test("a first page is read in the order of the index, with no sort", async () => {
    const permission = permit(({ can, cannot }) => {
      can("read", "Row", { org: 7, status: { $in: ["open", "closed"] } });
      cannot("read", "Row", { status: "removed" });
    });
    for (const options of [{}, { columns }]) {
      const plan = await explain(write(permission, options), sql`order by id desc limit 5`);
      expect(plan.Plans[0]).toMatchObject({ "Node Type": "Index Scan", "Index Name": "by_org_and_id" });
    }
  });
});

describe.each(["sqlite", "mysql"].filter(available))("%s", (dialect) => {
  test("a range of dates and text beyond ASCII use their indexes", async () => {
    await using sql = connect(await freshDatabase(dialect));
    const charset = dialect === "mysql" ? "character set utf8mb4" : "";
    await sql.unsafe(`create table issues (id integer, at datetime, title varchar(9) ${charset})`);
    const toDay = (id) => new Date(Date.UTC(2020, 0, id)).toISOString().slice(0, 10);
    await sql`insert into issues ${sql(Array.from({ length: 2000 }, (_, id) => ({ id, at: toDay(id), title: `é${id}` })))}`;
    await sql`create index by_at on issues (at)`;
    await sql`create index by_title on issues (title)`;
    const columns = await columnsOf(sql, "issues");
    const explain = sql.unsafe(dialect === "sqlite" ? "explain query plan" : "explain");
    for (const [key, operand] of Object.entries({ at: week, title: "é7" })) {
      const filter = toSql(allowIf({ [key]: operand }), "read", "Row", { sql, columns });
      const [step] = await sql`${explain} select * from issues where ${filter}`;
      expect(step.key ?? step.detail).toContain(`by_${key}`);
    }
  });
});
