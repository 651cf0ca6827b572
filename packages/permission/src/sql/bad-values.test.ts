import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { subject } from "bannock/permission";
import { columnsOf, toSql } from "bannock/permission/sql";
import fc from "fast-check";
import { available, dialects, freshDatabase } from "../../../../scripts/testing/services.js";
import { IdList } from "../conditions/values.js";
import { permit } from "../fixtures/rules.js";

const allowIf = (condition) => permit(({ can }) => can("read", "Row", condition));
const denyIf = (condition) =>
  permit(({ can, cannot }) => [can("read", "Row"), cannot("read", "Row", condition)]);
const uuid = "0190c2a4-0000-4000-8000-00000000000a";

const notMoments = [
  "2026-02-30",
  "2026-02-29",
  "2100-02-29",
  "2026-04-31T10:00:00Z",
  "2026-13-01",
  "2026-00-10",
  "2026-01-00",
  "2026-01-01T25:00",
  "2026-01-01T10:61Z",
  "2026-01-01T10:00:00+99:00",
  "soon",
];

for (const dialect of dialects) {
  describe.skipIf(!available(dialect))(dialect, () => {
    let sql = null;
    const jsonType = dialect === "postgres" ? "jsonb" : "json";
    const asJson = (value) =>
      dialect === "postgres" ? sql`${JSON.stringify(value)}::text::jsonb` : JSON.stringify(value);
    const select = async (table, permission, columns) => {
      const filter = toSql(permission, "read", "Row", { sql, columns });
      return (await sql`select id from ${sql(table)} where ${filter} order by id`).map(({ id }) => id);
    };

    beforeAll(async () => {
      sql = connect(await freshDatabase(dialect));
    });
    afterAll(() => sql.close());

    test("text that is no moment fails its own comparison, and no other row's", async () => {
      await sql.unsafe(`create table dated (id integer, due varchar(40), meta ${jsonType})`);
      const dues = [
        `2026-01-01T10:00+${dialect === "sqlite" ? 14 : 23}:00`,
        "2400-02-29T23:59:59.9999999Z",
        ...notMoments,
      ];
      for (const [id, due] of dues.entries()) {
        await sql`insert into dated values (${id}, ${due}, ${asJson({ due })})`;
      }
      for (const isTyped of [false, true]) {
        const columns = isTyped ? await columnsOf(sql, "dated") : { meta: { json: true } };
        for (const key of ["due", "meta.due"]) {
          const isEarly = { [key]: { $lt: new Date("2030-01-01") } };
          expect(await select("dated", allowIf(isEarly), columns)).toEqual([0]);
          expect(await select("dated", denyIf(isEarly), columns)).toEqual([1]);
          expect(await select("dated", allowIf({ $or: [isEarly, { id: 2 }] }), columns)).toEqual([0, 2]);
        }
      }
    });

    test("broken JSON fails its own comparison, and no other row's", async () => {
      await sql`create table texts (id integer, meta text)`;
      const texts = [
        '{"tags": ["a"]}',
        '{"tags": ["b"]}',
        "",
        "{",
        '{"tags": ["b"]',
        '{"tags": ["b"]}}',
        "[b]",
      ];
      await sql`insert into texts ${sql(texts.map((meta, id) => ({ id, meta })))}`;
      const columns = { meta: { json: true } };
      expect(await select("texts", allowIf({ "meta.tags": "a" }), columns)).toEqual([0]);
      expect(await select("texts", denyIf({ "meta.tags": "a" }), columns)).toEqual([1]);
      expect(await select("texts", denyIf({ "meta.gone": { $exists: true } }), columns)).toEqual([0, 1]);
    });

    test("a value that its column cannot hold matches nothing", async () => {
      if (dialect === "postgres") await sql`create type state as enum ('open', '7')`;
      const types = {
        sqlite: ["text", "text", "text"],
        postgres: ["uuid", "bigint", "state"],
        mysql: ["char(36)", "bigint", "enum('open', '7')"],
      }[dialect];
      await sql.unsafe(`create table ids (id integer, a ${types[0]}, b ${types[1]}, c ${types[2]})`);
      await sql.unsafe(`insert into ids values (1, '${uuid}', '9007199254740993', '7')`);
      const [row] = await sql`select * from ids`;
      const values = ["42", "7", uuid, "9007199254740993", "9".repeat(19), "", "open", "a\0", "😀"];
      for (const isTyped of [false, true]) {
        const columns = isTyped ? await columnsOf(sql, "ids") : {};
        for (const key of ["a", "b", "c"]) {
          for (const operand of [...values, { $in: ["42", "7"] }, { $in: values }]) {
            const expected = allowIf({ [key]: operand }).can("read", subject("Row", { ...row }));
            expect(await select("ids", allowIf({ [key]: operand }), columns)).toEqual(expected ? [1] : []);
            expect(await select("ids", denyIf({ [key]: operand }), columns)).toEqual(expected ? [] : [1]);
          }
        }
      }
    });

    test("a policy's id of the other type hides no row but the one that it spells", async () => {
      const own = dialect === "postgres" ? "uuid" : "char(36)";
      await sql.unsafe(`create table mixed (id integer, small smallint, word varchar(9), owner ${own})`);
      await sql.unsafe(
        `insert into mixed values (7, 7, '7', '${uuid}'), (8, 8, '8', null), (9, 9, '9', null)`,
      );
      const ids = IdList.from([8, "9", 1, 70_000, 2 ** 40, "other"]);
      for (const columns of [{}, await columnsOf(sql, "mixed")]) {
        const find = (key, test) => select("mixed", allowIf({ [key]: test }), columns);
        for (const [key, listed, others] of [
          ["id", [8], [7]],
          ["small", [8], [7]],
          ["word", [9], [7]],
          ["owner", [], [7, 8, 9]],
        ]) {
          expect([await find(key, { $in: ids }), await find(key, { $nin: ids })]).toEqual([listed, others]);
        }
      }
    });

    test("with types, a clash neither meets an allow nor escapes a deny, and is no error", async () => {
      const own = dialect === "postgres" ? "uuid" : "char(36)";
      await sql.unsafe(`create table clashes (id integer, owner ${own}, day date, title varchar(9))`);
      await sql.unsafe(`insert into clashes values (1, '${uuid}', '2026-01-01', '7')`);
      const columns = await columnsOf(sql, "clashes");
      const conditions = [
        { owner: 42 },
        { owner: true },
        { title: 7 },
        { day: 5 },
        { id: "1" },
        { id: new Date(1) },
      ];
      for (const condition of conditions) {
        expect(await select("clashes", allowIf(condition), columns)).toEqual([]);
        expect(await select("clashes", denyIf(condition), columns)).toEqual([]);
      }
    });

    if (dialect !== "postgres") return;

    test("text counts as JSON exactly when PostgreSQL can read it", async () => {
      const pieces = [
        "[",
        "]",
        "{",
        "}",
        ",",
        ":",
        '"a"',
        '"',
        "\\",
        "1",
        "0",
        "-",
        ".",
        "e",
        " ",
        "null",
        "\x01",
      ];
      const damaged = fc
        .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), fc.constantFrom("", ...pieces))
        .map(([text, at, length, piece]) => [...text].toSpliced(at % text.length, length, piece).join(""));
      const noise = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(""));
      const isEncoded = (text) => /^ *"[[{]/.test(text);
      const escapes = ['"\\u0000"', '"\\ud800"', '"\\ud83d\\ude00"', '"\\\\u0000"', '"\\x"', "1e999999"];
      const texts = [...fc.sample(fc.oneof(damaged, noise), { seed: 7, numRuns: 400 }), ...escapes].filter(
        (text) => !isEncoded(text),
      );
      await sql`create table noise (id integer, meta text)`;
      await sql`insert into noise ${sql(texts.map((meta, id) => ({ id, meta })))}`;
      const readable = [];
      for (const [id, text] of texts.entries()) {
        await sql`select ${text}::text::jsonb`.then(
          () => readable.push(id),
          () => {},
        );
      }
      expect(readable.length).toBeWithin(50, 350);
      expect(await select("noise", allowIf({ meta: { $exists: true } }), { meta: { json: true } })).toEqual(
        readable,
      );
    });

    beforeAll(async () => {
      await sql`create type label as enum ('open', 'flagged')`;
      await sql`create domain short as text check (length(value) < 3)`;
    });

    test("JSON that was stored as a JSON string escapes no deny", async () => {
      await sql`create table twice (id integer, tags jsonb)`;
      await sql`insert into twice values (1, ${asJson('["spam"]')}), (2, ${asJson(["ham"])})`;
      for (const columns of [{ tags: { json: true } }, await columnsOf(sql, "twice")]) {
        expect(await select("twice", denyIf({ tags: "spam" }), columns)).toEqual([2]);
      }
    });

    let tables = 0;

    test.each([
      ["label[]", "{open,flagged}", "{open}", "flagged"],
      ["bigint[]", "{7,8}", "{7}", "8"],
      ["numeric[]", "{1.50}", "{1.5}", "1.50"],
      ["integer[]", "{{1,2},{3,4}}", "{{1,2}}", 4],
      ["real[]", "{0.5}", "{1}", 0.5],
      ["boolean[]", "{t,f}", "{f}", true],
      ["char(3)[]", "{a}", "{abc}", "a  "],
      ["date[]", "{2026-01-01}", "{2026-01-02}", "2026-01-01T00:00Z"],
      ["timestamp[]", '{"2026-01-01 10:00"}', "{2026-01-01}", new Date("2026-01-01T10:00Z")],
      ["inet[]", "{10.0.0.1}", "{10.0.0.2}", "10.0.0.1"],
      ["time[]", "{10:00}", "{11:00}", "10:00:00"],
      ["jsonb[]", '{"\\"a\\""}', '{"\\"b\\""}', "a"],
      ["short[]", "{ab}", "{a}", "ab"],
      ["text[]", "{a,NULL}", "{a}", null],
    ])(
      "a deny on an item of %s holds, or is an error if the array is not declared",
      async (type, hit, miss, operand) => {
        const table = `lists_${tables++}`;
        await sql.unsafe(
          `create table ${table} (id integer, items ${type}); insert into ${table} values (1, '${hit}'), (2, '${miss}')`,
        );
        for (const columns of [{ items: { json: true } }, await columnsOf(sql, table)]) {
          expect(await select(table, denyIf({ items: operand }), columns)).toEqual([2]);
          expect(await select(table, allowIf({ items: operand }), columns)).toEqual([1]);
        }
        const undeclared = select(table, denyIf({ items: operand }), {});
        if (operand === null) expect(await undeclared).toEqual([2]);
        else await expect(undeclared).rejects.toThrow(/\[\]|array/);
      },
    );
  });
}
