import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { Permission, permissionFromJSON, subject } from "bannock/permission";
import { toSql } from "bannock/permission/sql";
import fc from "fast-check";
import { available, dialects, freshDatabase } from "../../../../scripts/testing/services.js";

const numRuns = Number(process.env.PERMISSION_RUNS ?? 250);
const texts = ["", "a", "A", "a ", "b", "é", "e", "ß", "ss", "7", "07", "%", "it's", "\\", "😀", "\uFFFD"];
const integers = [-3, 0, 1, 2, 7];
const moments = [
  "1969-12-31T23:59:59.999Z",
  "2024-02-29T00:00:00.000Z",
  "2024-02-29T10:00:00.000Z",
  "2024-02-29T10:00:00.123Z",
  "2024-02-29T10:00:00.124Z",
  "2040-01-01T00:00:00.000Z",
];
const spellings = [
  ...moments,
  "2024-02-29",
  "2024-02-29 10:00:00",
  "2024-02-29T10:00Z",
  "2024-02-29T12:00:00+02:00",
  "2024-02-29T09:30:00.123-00:30",
  "2024-02-29T10:00:00.123987Z",
];
const dates = moments.map((moment) => new Date(moment));
const bigs = ["9007199254740993", "9007199254740992", "-9007199254740995"];
const orNull = (values) => fc.constantFrom(null, ...values);
const listOf = (values) => fc.array(orNull(values), { maxLength: 3 });

const rowArbitrary = fc.record({
  name: orNull(texts),
  amount: orNull(integers),
  ratio: orNull([-0.5, 0, 0.1, 1, 2.5]),
  flag: orNull([true, false]),
  small: orNull([0, 1]),
  at: orNull([...moments, "2024-02-29T10:00:00.123987Z"]),
  day: orNull(["2024-02-28", "2024-02-29", "2024-03-01"]),
  stamp: orNull(spellings),
  big: orNull(bigs),
  value: fc.option(listOf(texts)),
  meta: fc.option(
    fc.record(
      {
        ids: fc.oneof(orNull(integers), listOf(integers)),
        hold: fc.option(
          fc.record(
            { on: orNull([true, false]), why: orNull(texts), until: orNull(spellings) },
            { requiredKeys: [] },
          ),
        ),
      },
      { requiredKeys: [] },
    ),
  ),
});

const operandsByKey = {
  name: texts,
  amount: [...integers, 1.5, 2n],
  ratio: [0, 0.1, 1, 2.5],
  flag: [true, false, 0, 1],
  small: [true, false, 0, 1],
  at: [...dates, ...spellings],
  day: [...dates, "2024-02-29"],
  stamp: [...dates, ...spellings],
  big: bigs,
  value: texts,
  "meta.ids": integers,
  "meta.hold.on": [true, false, 1],
  "meta.hold.why": texts,
  "meta.hold.until": dates,
};

function fieldCondition([key, operands]) {
  const one = orNull(operands);
  const operator = (names, operand) =>
    fc.tuple(fc.constantFrom(...names), operand).map(([name, value]) => ({ [name]: value }));
  const simple = fc.oneof(
    { weight: 4, arbitrary: operator(["$eq", "$ne", "$lt", "$lte", "$gt", "$gte"], one) },
    { weight: 2, arbitrary: operator(["$in", "$nin"], listOf(operands)) },
    operator(["$exists"], fc.boolean()),
    ...(key === "value" ? [operator(["$size"], fc.nat(2)), operator(["$all"], listOf(operands))] : []),
  );
  const test = fc.oneof(
    one,
    simple,
    simple,
    operator(["$not"], simple),
    fc.tuple(simple, simple).map(([left, right]) => ({ ...left, ...right })),
  );
  const nested = (value) => key.split(".").reduceRight((inner, name) => ({ [name]: inner }), value);
  return fc.oneof(
    test.map((value) => ({ [key]: value })),
    test.map(nested),
  );
}

const { condition } = fc.letrec((tie) => ({
  leaf: fc.oneof(...Object.entries(operandsByKey).map(fieldCondition)),
  condition: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: tie("leaf") },
    fc.tuple(tie("leaf"), tie("leaf")).map(([left, right]) => ({ ...left, ...right })),
    fc
      .tuple(fc.constantFrom("$and", "$or", "$nor"), fc.array(tie("condition"), { maxLength: 3 }))
      .map(([name, parts]) => ({ [name]: parts })),
    tie("condition").map((part) => ({ $not: part })),
  ),
}));

const ruleArbitrary = fc
  .record({
    action: fc.constantFrom("read", "read", "read", "manage", "update"),
    subject: fc.constantFrom("Row", "Row", "Row", "all", "Other"),
    inverted: fc.boolean(),
    fields: fc.constantFrom(undefined, undefined, undefined, ["name"], ["!name"]),
    conditions: fc.option(condition, { freq: 10, nil: {} }),
  })
  .map((rule) => ({ ...rule }));

const tables = {
  sqlite: `name text collate nocase, amount integer, ratio real, flag boolean, small integer, at timestamp,
    day date, stamp text, big text, value text, meta text`,
  postgres: `name text collate loose, amount integer, ratio float8, flag boolean, small smallint, at timestamptz,
    day date, stamp text, big bigint, value text, meta jsonb`,
  mysql: `name varchar(20) character set utf8mb4 collate utf8mb4_general_ci, amount integer, ratio double,
    flag boolean, small tinyint, at datetime(6), day date, stamp varchar(40), big bigint, value json, meta json`,
};

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(dialect, () => {
    let sql = null;
    let rows = [];

    beforeAll(async () => {
      sql = connect(await freshDatabase(dialect));
      if (dialect === "postgres") {
        await sql`create collation loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`;
      }
      await sql.unsafe(`create table things (id integer primary key, ${tables[dialect]})`);
      for (const [id, row] of fc.sample(rowArbitrary, { seed: 4, numRuns: 70 }).entries()) {
        const at = dialect === "mysql" ? (row.at?.replace("T", " ").replace("Z", "") ?? null) : row.at;
        const json = (value) => (value === null ? null : JSON.stringify(value));
        const meta = dialect === "postgres" ? sql`${json(row.meta)}::text::jsonb` : json(row.meta);
        const moment = dialect === "postgres" ? sql`${at}::text::timestamptz` : at;
        await sql`insert into things values (${id}, ${row.name}, ${row.amount}, ${row.ratio}, ${row.flag},
          ${row.small}, ${moment}, ${row.day}, ${row.stamp}, ${row.big}, ${json(row.value)}, ${meta})`;
      }
      const parsed = (value) => (typeof value === "string" ? JSON.parse(value) : value);
      rows = (await sql`select * from things order by id`).map((row) =>
        subject("Row", { ...row, value: parsed(row.value), meta: parsed(row.meta) }),
      );
    });

    afterAll(() => sql.close());

    test("the filter selects the rows that can allows, and rules rebuilt from JSON agree", async () => {
      const columns = { value: { json: true }, meta: { json: true } };
      let partial = 0;
      const property = fc.asyncProperty(
        fc.array(ruleArbitrary, { minLength: 1, maxLength: 6, size: "max" }),
        fc.constantFrom("later-wins", "later-wins", "deny-wins"),
        fc.constantFrom(undefined, undefined, "name"),
        async (rules, combining, field) => {
          const permission = Object.assign(new Permission(), { combining });
          permission.ability.add(rules);
          permission.build();
          const allowedBy = (checker) =>
            rows.filter((row) => checker.can("read", row, field)).map(({ id }) => id);
          const allowed = allowedBy(permission);
          expect(allowedBy(permissionFromJSON(JSON.stringify(permission)))).toEqual(allowed);

          const filter = toSql(permission, "read", "Row", { sql, columns, field });
          const selected = await sql`select id from things where ${filter} order by id`;
          expect(selected.map(({ id }) => id)).toEqual(allowed);
          const others = await sql`select id from things where not ${filter}`;
          expect(others.length).toBe(rows.length - allowed.length);

          if (permission.can("read", "Row", field)) expect(allowed.length).toBe(rows.length);
          if (!permission.canSome("read", "Row", field)) expect(allowed).toEqual([]);
          if (allowed.length > 0 && allowed.length < rows.length) partial++;
        },
      );
      await fc.assert(property, { seed: 20260115, numRuns });
      expect(partial).toBeGreaterThan(numRuns / 4);
    });
  });
}
