import { expect, test } from "bun:test";
import { defineRoles, rulesFromTable, subject } from "bannock/permission";
import fc from "fast-check";
import { permit } from "../fixtures/rules.js";

const roles = defineRoles({ member: {}, owner: { inherits: "member" }, suspended: { priority: 9 } });

test("a narrowed wildcard is taken back only where it gave something", () => {
  const tableOf = (orgId) => ({
    member: { Issue: { manage: { orgId }, delete: { orgId, authorId: 7 } } },
    owner: { Issue: { manage: { orgId } } },
  });
  const memberships = [
    [1, "owner"],
    [2, "member"],
  ];
  for (const order of [memberships, memberships.toReversed()]) {
    const permission = permit(({ add }) => {
      for (const [orgId, role] of order) add(rulesFromTable(tableOf(orgId), [role], roles));
    });
    const mayDelete = (orgId, authorId) => permission.can("delete", subject("Issue", { orgId, authorId }));
    expect([mayDelete(1, 8), mayDelete(2, 8), mayDelete(2, 7), mayDelete(3, 7)]).toEqual([
      true,
      false,
      true,
      false,
    ]);
  }
});

test("with where, what a user may do in one organisation depends on no other, nor on the order", () => {
  const some = (keys, value) =>
    fc.record(Object.fromEntries(keys.map((key) => [key, value])), { requiredKeys: [] });
  const cell = fc.constantFrom(true, false, { key: 1 }, { key: 2 }, ["title"], {
    when: { key: 1 },
    fields: ["body"],
  });
  const tables = some(roles.names, some(["all", "Issue"], some(["manage", "read", "delete"], cell)));
  const held = fc.array(fc.subarray([...roles.names]), { minLength: 3, maxLength: 3 });
  const order = fc.shuffledSubarray([0, 1, 2]);
  const combining = fc.constantFrom("later-wins", "deny-wins");
  const property = fc.property(tables, held, order, combining, (table, heldIn, joined, mode) => {
    const together = permit(({ add }) => {
      for (const orgId of joined) {
        const where = { orgId: orgId === 0 ? { $in: [0, 10] } : orgId };
        add(rulesFromTable(table, heldIn[orgId], roles, { where }));
      }
    }, mode);
    for (const orgId of [0, 1, 2]) {
      const alone = permit(
        ({ add }) => add(rulesFromTable(table, joined.includes(orgId) ? heldIn[orgId] : [], roles)),
        mode,
      );
      const answers = (permission) =>
        ["Issue", "Note"].flatMap((type) =>
          [0, 1, 2].flatMap((key) =>
            ["read", "delete", "share"].flatMap((action) =>
              [undefined, "title", "body"].map((field) =>
                permission.can(action, subject(type, { orgId, key }), field),
              ),
            ),
          ),
        );
      expect(answers(together)).toEqual(answers(alone));
    }
  });
  fc.assert(property, { seed: 15, numRuns: 500 });
});

test.each([
  [{ where: undefined }],
  [{ where: null }],
  [{ where: {} }],
  [{ where: { orgId: undefined } }],
  [{ orgId: 1 }],
])("the options %p never mean every organisation", (options) => {
  expect(() => rulesFromTable({ member: { all: { manage: true } } }, ["member"], roles, options)).toThrow(
    "where",
  );
});
