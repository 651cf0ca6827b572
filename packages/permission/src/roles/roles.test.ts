import { describe, expect, test } from "bun:test";
import {
  defaultRoles,
  defineRoles,
  ERole,
  permissionFromJSON,
  rulesFromGrants,
  rulesFromTable,
  subject,
} from "bannock/permission";
import fc from "fast-check";
import { permit } from "../fixtures/rules.js";

const roles = defineRoles({
  viewer: {},
  editor: { inherits: ["viewer"], priority: 10 },
  reviewer: { inherits: "viewer", priority: 10 },
  admin: { inherits: ["editor", "reviewer"] },
  probation: { priority: 50 },
});
const document = (row = {}) => subject("Document", row);

describe("roles", () => {
  test("each of ERole inherits those below", () => {
    expect(Object.values(ERole)).toEqual([
      "ROLE_GUEST",
      "ROLE_USER",
      "ROLE_MODERATOR",
      "ROLE_ADMIN",
      "ROLE_SUPER_ADMIN",
    ]);
    expect([...defaultRoles.holdersOf(ERole.MODERATOR)]).toEqual([
      ERole.MODERATOR,
      ERole.ADMIN,
      ERole.SUPER_ADMIN,
    ]);
    expect(defaultRoles.rolesOf(null)).toEqual([ERole.GUEST]);
    expect(defaultRoles.holds({ id: 1, role: ERole.USER }, ERole.ADMIN)).toBe(false);
  });

  test("an app's own have inheritance and priority", () => {
    expect(roles.rolesOf({ id: 1, role: "editor", roles: ["probation", "gone"] })).toEqual([
      "probation",
      "editor",
      "viewer",
    ]);
    expect(roles.getPriority("admin")).toBe(11);
    expect(roles.sortRoles(Object.freeze(["viewer", "probation", "admin"]))).toEqual([
      "probation",
      "admin",
      "viewer",
    ]);
    expect([roles.has("admin"), roles.has("constructor")]).toEqual([true, false]);
    expect(roles.holds({ id: 1, roles: "not-admin" }, "admin")).toBe(false);
  });

  test.each([
    [() => defineRoles({ a: { inherits: ["b"] }, b: { inherits: ["a"] } }), "circle: a > b > a"],
    [() => defineRoles({ a: { inherits: ["toString"] } }), '"a" inherits "toString", which is not defined'],
    [() => defineRoles({ a: { priority: "high" } }), "must be a number"],
    [() => defineRoles({ a: { inherit: [] } }), 'not "inherit"'],
    [() => defineRoles(["a"]), "takes an object"],
    [() => roles.holdersOf("amdin"), '"amdin" is not defined'],
    [() => roles.rolesOf({ id: 1, role: "admin", roles: "{probation}" }), "must be a list"],
    [() => roles.rolesOf({ id: 1, role: "admin", roles: new Set(["probation"]) }), "must be a list"],
    [() => roles.rolesOf(Promise.resolve({ id: 1, role: "probation" })), "must be a list"],
    [() => roles.holds(null, "amdin"), '"amdin" is not defined'],
  ])("mistake %# is named", (work, message) => expect(work).toThrow(message));
});

describe("role tables", () => {
  const using = (table, held, combining) =>
    permit(({ add }) => add(rulesFromTable(table, held, roles)), combining);

  test.each(["later-wins", "deny-wins"])(
    "an editor writes only their own documents and some fields (%s)",
    (combining) => {
      const table = {
        viewer: { Document: { read: ["title", "body"], write: false } },
        editor: { Document: { read: true, write: { when: { ownerId: 7 }, fields: ["title", "body"] } } },
        admin: { all: { manage: true } },
      };
      const [own, other] = [document({ ownerId: 7, title: "a" }), document({ ownerId: 8 })];
      const editor = using(table, { id: 7, role: "editor" }, combining);
      expect([
        editor.can("write", own, "title"),
        editor.can("write", own, "ownerId"),
        editor.can("write", other),
      ]).toEqual([true, false, false]);
      expect(using(table, ["viewer"], combining).pick(own)).toEqual({ title: "a" });
      expect(using(table, ["viewer"], combining).canSome("write", "Document")).toBe(false);
      expect(using(table, ["admin"], combining).can("write", other, "ownerId")).toBe(true);
      expect(using(table, null, combining).canSome("read", "Document")).toBe(false);
    },
  );

  test("the higher priority decides, in whichever order the user holds the roles", () => {
    const table = {
      probation: {
        Document: { delete: false, update: { ownerId: 7 }, read: (row) => row.ownerId === 7, share: true },
      },
      editor: { Document: { manage: true, update: true, share: false } },
    };
    for (const held of [
      ["editor", "probation"],
      ["probation", "editor"],
    ]) {
      const allowed = (row) =>
        ["delete", "update", "read", "share", "copy"].filter((action) =>
          using(table, held).can(action, document(row)),
        );
      expect(allowed({ ownerId: 7 })).toEqual(["update", "read", "share", "copy"]);
      expect(allowed({ ownerId: 8 })).toEqual(["share", "copy"]);
    }
  });

  test("a role adds to what it inherits; at one priority false wins; within a role the precise cell does", () => {
    const table = {
      viewer: { Document: { read: { public: true } } },
      editor: { Document: { read: { ownerId: 7 }, share: true }, Note: { delete: false, manage: true } },
      reviewer: { all: { share: false } },
    };
    const editor = using(table, ["editor"]);
    expect([{ public: true }, { ownerId: 7 }, {}].map((row) => editor.can("read", document(row)))).toEqual([
      true,
      true,
      false,
    ]);
    expect([editor.can("share", "Document"), using(table, ["admin"]).can("share", "Document")]).toEqual([
      true,
      false,
    ]);
    expect([editor.can("read", "Note"), editor.can("delete", "Note")]).toEqual([true, false]);
  });

  test("narrowing a wildcard keeps what the role inherits", () => {
    const table = {
      viewer: { all: { read: { public: true } } },
      editor: { Document: { manage: true, read: { ownerId: 7 } } },
    };
    const rows = [{ public: true }, { ownerId: 7 }, {}];
    expect(rows.map((row) => using(table, ["editor"]).can("read", document(row)))).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("a narrowed wildcard stays narrowed when another role narrows its own", () => {
    const table = {
      editor: { all: { manage: true }, Document: { read: { ownerId: 7 } } },
      reviewer: { all: { manage: { team: 1 } }, Document: { read: { reviewerId: 7 } } },
    };
    const permission = using(table, ["editor", "reviewer"]);
    const rows = [{ ownerId: 7 }, { reviewerId: 7 }, { team: 1 }, {}];
    expect(rows.map((row) => permission.can("read", document(row)))).toEqual([true, true, false, false]);
  });

  test("a role's exception to its own false survives a role that says nothing of it", () => {
    const table = {
      editor: { Document: { manage: false, read: true } },
      reviewer: { Document: { share: true } },
    };
    const permission = using(table, ["editor", "reviewer"]);
    expect([permission.can("read", "Document"), permission.can("share", "Document")]).toEqual([true, false]);
  });

  test("a chain of roles gives rules in proportion to its length", () => {
    const names = Array.from({ length: 14 }, (_, at) => `r${at}`);
    const each = (value) => Object.fromEntries(names.map((name, at) => [name, value(at)]));
    const chain = defineRoles(each((at) => ({ inherits: names.slice(0, at) })));
    const table = each((at) => ({ Document: { manage: { team: at }, read: { level: at } } }));
    expect(rulesFromTable(table, ["r13"], chain)).toHaveLength(29);
  });

  test("random tables decide by precision, priority and inheritance", () => {
    const names = ["a", "b", "c", "d"];
    const ofEach = (keys, value) =>
      fc.record(Object.fromEntries(keys.map((key) => [key, value])), { requiredKeys: [] });
    const cell = fc.constantFrom(true, false, { key: 1 }, { key: 2 }, { key: 3 });
    const tables = ofEach(
      names,
      ofEach(["all", "Document", "Note"], ofEach(["manage", "read", "share"], cell)),
    );
    const definitions = fc.tuple(
      ...names.map((_, at) => fc.record({ inherits: fc.subarray(names.slice(0, at)), priority: fc.nat(2) })),
    );
    const property = fc.property(tables, definitions, fc.subarray(names), (table, list, held) => {
      const defined = defineRoles(Object.fromEntries(list.map((definition, at) => [names[at], definition])));
      const permission = permit(({ add }) => add(rulesFromTable(table, held, defined)));
      for (const type of ["Document", "Note", "Other"]) {
        for (const action of ["read", "share", "other"]) {
          const said = defined.rolesOf(held).flatMap((role) => {
            const { [type]: named, all } = table[role] ?? {};
            const value = named?.[action] ?? named?.manage ?? all?.[action] ?? all?.manage;
            return value === undefined ? [] : [{ role, value, priority: defined.getPriority(role) }];
          });
          const beats = (high, low) =>
            high.value === false
              ? high.priority >= low.priority
              : high.priority > low.priority && !defined.holds([high.role], low.role);
          const standing = said.filter((low) => !said.some((high) => beats(high, low)));
          const keys = [0, 1, 2, 3];
          expect(keys.filter((key) => permission.can(action, subject(type, { key })))).toEqual(
            keys.filter((key) => standing.some(({ value }) => value === true || value.key === key)),
          );
        }
      }
    });
    fc.assert(property, { seed: 4, numRuns: 2000 });
  });

  test.each([
    [{ editr: {} }, '"editr" is not defined'],
    [{ editor: { Document: true } }, "object of actions"],
    [{ editor: { Document: { read: undefined } } }, "undefined"],
    [{ editor: { Document: { read: { when: undefined, fields: ["a"] } } } }, "undefined"],
    [{ editor: { Document: { read: { when: {}, fields: undefined } } } }, "one or more paths"],
    [{ editor: { Document: { read: { fields: ["a"], ownerId: 1 } } } }, '"ownerId" beside'],
  ])("%j is refused", (table, message) => expect(() => using(table, ["editor"])).toThrow(message));
});

describe("grants", () => {
  const grants = {
    read: ["role:viewer"],
    update: ["user:7"],
    "update:title": ["user:8"],
    manage: ["user:9"],
  };
  const shared = document({ grants, ownerId: 1 });
  const using = (mode, user, base) =>
    permissionFromJSON(
      permit(({ can, add }) => {
        if (base) can("manage", "Document", base);
        add(
          rulesFromGrants(
            { Document: { mode, actions: ["read", "update"], fields: ["title", "body"] } },
            user,
            roles,
          ),
        );
      }).toJSON(),
    );
  const updatable = (permission) =>
    permission.permittedFields("update", shared, ["title", "body", "ownerId"]);

  test("enough: a grant allows by user, by inherited role, by action and by field", () => {
    expect(using("enough", { id: 2, role: "editor" }).can("read", shared)).toBe(true);
    expect(using("enough", null).can("read", shared)).toBe(false);
    expect(using("enough", { id: 7 }).can("read", document())).toBe(false);
    expect([7, "8", 9, 77].map((id) => updatable(using("enough", { id })).length)).toEqual([3, 1, 3, 0]);
    expect(using("enough", { id: 9 }).can("delete", shared)).toBe(false);
  });

  test("required: both a rule and a grant are needed", () => {
    expect([7, 8, 2].map((id) => updatable(using("required", { id }, {})))).toEqual([
      ["title", "body", "ownerId"],
      ["title"],
      [],
    ]);
    expect(using("required", { id: 7 }).can("update", shared)).toBe(false);
    expect(using("required", { id: 7 }, { ownerId: 2 }).can("update", shared)).toBe(false);
    expect(using("required", { id: 7 }, {}).can("update", document())).toBe(false);
    expect(using("required", { id: 2 }, {}).can("update", shared)).toBe(false);
  });

  test("ignored: grants neither give nor take", () => {
    expect(using("ignored", { id: 7 }).can("update", shared)).toBe(false);
    expect(using("ignored", { id: 2 }, {}).can("update", shared)).toBe(true);
  });

  test("mistakes are named", () => {
    expect(() => using("requried", { id: 1 })).toThrow("need a mode");
    expect(() => using("enough", { id: Buffer.from([255]) })).toThrow("user with an id");
    expect(() => using("enough", {})).toThrow("user with an id");
    expect(() => rulesFromGrants({ Document: { mode: "required" } }, null)).toThrow("list of actions");
    expect(() => rulesFromGrants({ Document: { mode: "required", actions: ["a.b"] } }, null)).toThrow(
      "plain names",
    );
  });
});

test("a bare role name in place of a list is an error, since it would lift that role's denies", () => {
  const roles = defineRoles({ suspended: {} });
  const table = { suspended: { Note: { read: false } } };
  expect(() => rulesFromTable(table, "suspended", roles)).toThrow("write [role]");
  expect(() => roles.holds("suspended", "suspended")).toThrow("write [role]");
  expect(rulesFromTable(table, ["suspended"], roles)).toMatchObject([{ inverted: true }]);
});
