import { expect, test } from "bun:test";
import { Permission } from "bannock/permission";
import { permit } from "./fixtures/rules.js";
import { createRowTest, hasFieldRules, testedKeys } from "./internal.js";

const permission = permit(({ can, cannot }) => {
  can("read", "Issue", { orgId: 1, $or: [{ "author.id": 7 }, { $not: { state: { $ne: "open" } } }] });
  can("manage", "all", (row) => row.pinned === true);
  cannot("read", "Issue", { hold: { $exists: true }, "ban.until": { $not: { $exists: false } } });
  cannot("read", "Issue", "notes", { secret: { $exists: true, $eq: true } });
  can("update", "Issue", { ownerId: 7 });
});

test("testedKeys lists the top-level keys of one action's rules", () => {
  expect(testedKeys(permission, "read", "Issue").toSorted()).toEqual(["author", "orgId", "secret", "state"]);
  expect(testedKeys(permission, "read", "Note")).toEqual([]);
});

test("hasFieldRules", () => {
  expect(["read", "update"].map((action) => hasFieldRules(permission, action, "Issue"))).toEqual([
    true,
    false,
  ]);
});

test("createRowTest answers as can does, a subclass's own too", () => {
  const rows = [
    { orgId: 1, state: "open" },
    { orgId: 2 },
    { pinned: true },
    { pinned: true, hold: 1, ban: { until: 1 } },
  ];
  const mayRead = createRowTest(permission, "read", "Issue");
  expect(rows.map(mayRead)).toEqual([true, false, true, false]);
  for (const row of [null, 7, [], Promise.resolve({})]) expect(() => mayRead(row)).toThrow("one record");
  class Closed extends Permission {
    can() {
      return false;
    }
  }
  const closed = new Closed();
  closed.ability.can("manage", "all");
  expect(createRowTest(closed.build(), "read", "Issue")({})).toBe(false);
});
