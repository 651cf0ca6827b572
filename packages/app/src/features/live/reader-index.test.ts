import { expect, test } from "bun:test";
import { Permission, subject } from "bannock/permission";
import fc from "fast-check";
import { ReaderIndex } from "./reader-index.js";

const scalar = fc.constantFrom(
  0,
  1,
  2,
  1.5,
  1e21,
  10n ** 21n,
  1n,
  true,
  false,
  "1",
  "a",
  "{a}",
  "1970-01-01",
  new Date(0),
);
const operand = fc.oneof(
  scalar,
  fc.constant(null),
  fc.record({ $in: fc.array(scalar, { maxLength: 2 }) }),
  fc.record({ $eq: scalar }),
  fc.record({ $ne: scalar }),
  fc.record({ $gt: fc.constantFrom(0, 1n, "a", new Date(0), new Date(1)) }),
  fc.constantFrom(/a/, /1/),
);
const condition = fc.record({ org: operand, owner: operand }, { requiredKeys: [] });
const value = fc.oneof(scalar, fc.constant(null), fc.array(scalar, { maxLength: 2 }));
const record = fc.record({ org: value, owner: value }, { requiredKeys: [] });

function mayRead(conditions, values) {
  const permission = new Permission();
  for (const each of conditions) permission.ability.can("read", "Thing", each);
  try {
    return permission.can("read", subject("Thing", values));
  } catch {
    // The types clash.
    return false;
  }
}

function listCandidates(index, values) {
  const found = new Set();
  index.forEachCandidate(values, (member) => found.add(member));
  return [...found];
}

test("whoever may read a record is among its candidates, until they are removed", () => {
  const users = fc.array(fc.array(condition, { maxLength: 2 }), { maxLength: 6 });
  fc.assert(
    fc.property(users, record, (allRules, values) => {
      const index = new ReaderIndex();
      for (const [user, conditions] of allRules.entries()) index.add(user, conditions);
      const readers = [...allRules.keys()].filter((user) => mayRead(allRules[user], values));
      expect(listCandidates(index, values)).toEqual(expect.arrayContaining(readers));
      for (const user of allRules.keys()) index.remove(user);
      expect(listCandidates(index, values)).toEqual([]);
    }),
    { seed: 17, numRuns: 3000 },
  );
});

test("of 1,000 users in 100 organisations, only the record's own are asked", () => {
  const index = new ReaderIndex();
  for (let user = 0; user < 1000; user++) {
    index.add(user, [{ state: "open", org: user % 100 }, { author: user }]);
  }
  expect(listCandidates(index, { state: "open", org: 7, author: 8 }).length).toBe(11);
});
