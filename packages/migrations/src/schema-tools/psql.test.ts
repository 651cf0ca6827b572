import { describe, expect, test } from "bun:test";
import { connect } from "bannock/database";
import { migrationUp } from "bannock/migrations";
import fc from "fast-check";
import { run } from "../../../../scripts/testing/run.js";
import { available } from "../../../../scripts/testing/services.js";
import { failure, project, script } from "../fixtures/project.js";

const SCHEMA = `create type mood as enum ('ok', 'sad');
  create table "Odd ""notes" (id integer generated always as identity primary key, body text, bytes bytea,
    tags text[], data jsonb, mood mood, size integer generated always as (length(body)) stored);
  create table empty (id integer references "Odd ""notes");`;
const PIECES = [
  "\\",
  "\\N",
  "\\.",
  "\t",
  "\n",
  "\r",
  "\v",
  "\b",
  "'",
  '"',
  ";",
  "$$",
  "$1",
  "--",
  "/*",
  "\\u0041",
  "é😀",
  "a",
];
const ROWS = 'select t::text from "Odd ""notes" t order by id';

describe.skipIf(!available("postgres"))("a dump of PostgreSQL's", () => {
  test.skipIf(!Bun.which("pg_dump"))("applies as pg_dump wrote it, with every row unchanged", async () => {
    const source = await project("postgres", {});
    await source.query(SCHEMA);
    await using sql = connect(source.options.databaseUrl, { max: 1 });
    const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(""));
    for (const body of [null, "", "\\.", ...fc.sample(text, { seed: 1, numRuns: 200 })]) {
      await sql`insert into "Odd ""notes" (body, bytes, tags, data, mood) select body, convert_to(body, 'utf8'),
        array[body], to_jsonb(body), 'ok' from (select ${body}::text as body) given`;
    }
    const { stdout: dump } = await run(["pg_dump", source.options.databaseUrl]);
    expect(dump).toContain("FROM stdin;");
    for (const file of [dump, script(dump).replaceAll("\n", "\r\n")]) {
      const { options, query } = await project("postgres", {
        "1_dump.sql": file,
        "2_more.sql": 'insert into "Odd ""notes" default values;',
      });
      await migrationUp(options);
      expect((await query(ROWS)).slice(0, -1)).toEqual(await source.query(ROWS));
    }
  });

  test("may have \\restrict lines, and an error after its rows gives the right line", async () => {
    const { options } = await project("postgres", {
      "1_a.sql":
        "\\restrict abc\ncreate table a (n text);\nCOPY a (n) FROM stdin;\nit's\n\\.\n\\unrestrict abc\nnonsense;",
    });
    expect((await failure(migrationUp(options))).message).toContain("failed at line 7");
  });

  test.each([
    ["\\connect other", /line 2 has \\connect, which is a command of psql/],
    ["copy a from stdin with (format csv);\n1\n\\.", /line 2 .* pg_dump --inserts/],
    ["copy a from stdin;\n1\n", /line 2 has a COPY whose rows do not end/],
  ])("with %j is refused, with the cure", async (text, message) => {
    const { options, tables } = await project("postgres", { "1_a.sql": `create table a (n text);\n${text}` });
    expect((await failure(migrationUp(options))).message).toMatch(message);
    expect(await tables()).toEqual([]);
  });
});
