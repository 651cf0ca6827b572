import { expect, test } from "bun:test";
import fc from "fast-check";
import { splitScript } from "./split-script.js";

const COMMON = [
  "select 1",
  "select 'a;b', 'it''s; fine', '--', '/*'",
  'select "x;" -- why; not\n, 2',
  "select /* ; ' */ 3",
];
const WHOLE = {
  sqlite: [
    "select [a;b], `c;d`, 'back\\'",
    "create temp trigger t after insert on a begin select case when 1 then 2 end; select 1; end",
    "create table trigger_log (begin text, end text)",
  ],
  postgres: [
    "select E'it\\'s; fine', 'back\\', a$b$c, $1",
    "select $outer$ ; $$ ; ' $outer$, /* a /* nested; */ ; */ 1",
    "select list[1], '{}'::jsonb #> '{a}'",
    "create function f() returns int begin atomic select case when true then 1 end; select 2; end",
    "create rule r as on insert to a do also (select 1; select 2)",
  ],
  mysql: [
    "select 'it\\'s; fine', \"a\\\";\", `b;`, 1--1",
    "select 1 # it's; a comment\n, 2",
    "/*!40101 set names utf8mb4 */",
    "create table event (`trigger` int, function int)",
  ],
};

test.each(["sqlite", "postgres", "mysql"])(
  "any run of %s statements is split back into the same",
  (dialect) => {
    const statement = fc.constantFrom(...COMMON, ...WHOLE[dialect]);
    const gap = fc.constantFrom(";", " ;\n", ";;\n\n", "; -- it's; over\n", "\n/* ; */;");
    fc.assert(
      fc.property(fc.array(fc.tuple(statement, gap)), (parts) => {
        const split = splitScript(parts.flat().join(""), dialect);
        expect(split.map(({ text }) => text)).toEqual(parts.map(([text]) => text));
      }),
      { seed: 1, numRuns: 200 },
    );
  },
);

test.each(["select 'open; select 2", "select 1 /* open; select 2", "select $$ open; select 2"])(
  "%j goes to the database whole, for it to refuse",
  (script) => {
    expect(splitScript(script, "postgres").map(({ text }) => text)).toEqual([script]);
  },
);

test("MySQL's DELIMITER is obeyed, also after a compound statement without one", () => {
  const script =
    "create procedure a() begin select 1; end;\nDELIMITER //\nselect ';//'; select 2//\ndelimiter ;\nselect 3;";
  expect(splitScript(script, "mysql").map(({ text, line }) => [line, text])).toEqual([
    [1, "create procedure a() begin select 1; end"],
    [3, "select ';//'; select 2"],
    [5, "select 3"],
  ]);
});
