import { expect, test } from "bun:test";
import { connect } from "bannock/database";
import fc from "fast-check";
import { available, freshDatabase } from "../../../scripts/testing/services.js";

const { sum } = fc.letrec((tie) => ({
  sum: fc.oneof({ maxDepth: 3 }, fc.integer({ min: 0, max: 9 }), fc.constant("one"), tie("pair")),
  pair: fc.tuple(fc.constantFrom("+", "-"), tie("sum"), tie("sum")),
}));

function compute(term) {
  if (!Array.isArray(term)) return term === "one" ? 1 : term;
  const [sign, left, right] = term;
  return compute(left) + (sign === "+" ? 1 : -1) * compute(right);
}

function write(sql, term) {
  if (!Array.isArray(term)) return term === "one" ? sql`1` : term;
  const [left, right] = term.slice(1).map((part) => write(sql, part));
  return term[0] === "+" ? sql`(0 + ${left} + ${right})` : sql`(0 + ${left} - ${right})`;
}

test.skipIf(!available("postgres"))("one template gives each caller's own fragments and values", async () => {
  await using sqlite = connect(":memory:");
  await using postgres = connect(await freshDatabase("postgres"), { max: 1 });
  const select = (sql, term) => sql`select 0 + ${write(sql, term)} as total`;
  async function check(terms) {
    for (const sql of [sqlite, postgres]) {
      const answers = await Promise.all(terms.map((term) => select(sql, term)));
      expect(answers.map(([{ total }]) => total)).toEqual(terms.map(compute));
    }
  }
  await fc.assert(fc.asyncProperty(fc.array(sum, { minLength: 5 }), check), { seed: 1, numRuns: 100 });
});

test("pieces that a program makes and then changes are read anew", async () => {
  await using sql = connect(":memory:");
  const pieces = Object.defineProperty([], "raw", { value: [] });
  for (const number of [1, 2]) {
    pieces[0] = `select ${number} as total`;
    expect((await sql(pieces))[0].total).toBe(number);
    expect((await sql`select (${sql(pieces)}) as total`)[0].total).toBe(number);
  }
});
