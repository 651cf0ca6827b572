import { describe, expect, test } from "bun:test";
import { classesIn } from "@bannock/permission/internal";
import { Exception } from "bannock/exception";
import {
  EPermissionAction,
  EPermissionSubject,
  Permission,
  PermissionException,
  subject,
} from "bannock/permission";
import { toSql } from "bannock/permission/sql";
import fc from "fast-check";
import { permit, thrownBy } from "./fixtures/rules.js";

const article = (row = {}) => subject("Article", row);

class ArticlePermission extends Permission {
  setUserPermissions(user) {
    if (user?.admin) this.ability.can("manage", "all");
    if (user) this.ability.can(["read", "update"], "Article", { authorId: user.id });
    return this;
  }
  allow() {
    this.ability.can("read", "Article", { published: true });
    return this;
  }
  forbid() {
    this.ability.cannot("update", "Article", { locked: true }).because("It is locked");
    return this;
  }
}
const permissionOf = (user) => new ArticlePermission().setUserPermissions(user).allow().forbid().build();

describe("the class", () => {
  test("decides by its three steps, and forbid binds admins", () => {
    const own = article({ authorId: 1, published: false, locked: false });
    expect(permissionOf({ id: 1 }).can("update", own)).toBe(true);
    expect(permissionOf({ id: 2 }).cannot("read", own)).toBe(true);
    expect(permissionOf(null).can("read", { ...own, published: true })).toBe(true);
    expect(permissionOf({ id: 9, admin: true }).can("anything", "Invoice")).toBe(true);
    expect(permissionOf({ id: 9, admin: true }).can("update", article({ locked: true }))).toBe(false);
  });

  test("with no rules denies everything, and has no check", () => {
    const permission = new Permission().setUserPermissions({ id: 1 }).allow().forbid().build();
    expect(permission.can("read", article())).toBe(false);
    expect(permission.canSome("manage", "all")).toBe(false);
    expect(permission.check).toBeUndefined();
  });

  test("every question throws before build, and after a later rule", () => {
    const late = permit(({ can }) => can("manage", "all"));
    expect(late.can("read", "Article")).toBe(true);
    late.ability.cannot("read", "Article");
    for (const permission of [new Permission(), late]) {
      const questions = [
        ...["can", "cannot", "canSome", "ensure", "explain", "rulesFor", "permittedFields", "pick"].map(
          (method) => () => permission[method]("read", article()),
        ),
        () => permission.ensureFields("read", article(), {}),
        () => permission.canAll([]),
        () => permission.canAny([]),
        () => JSON.stringify(permission),
        () => toSql(permission, "read", "Article", { sql: Object.assign(() => {}, { options: {} }) }),
      ];
      for (const question of questions) expect(thrownBy(question).code).toBe("E_PERMISSION_NOT_BUILT");
    }
    expect(late.build().can("read", "Article")).toBe(false);
  });

  test("the later rule wins, unless the class says that any deny does", () => {
    const write = ({ can, cannot }) => {
      can("read", "Article");
      cannot("read", "Article", { locked: true });
      can("read", "Article", { ownerId: 5 });
    };
    const row = article({ locked: true, ownerId: 5 });
    expect(permit(write).can("read", row)).toBe(true);
    expect(permit(write, "deny-wins").can("read", row)).toBe(false);
    expect(permit(write, "deny-wins").can("read", { ...row, locked: false })).toBe(true);
    expect(() => permit(write, "deny-overrides")).toThrow('not "deny-overrides"');
  });

  test("the first questions, which scan the rules, and the later ones, which use an index, agree", () => {
    const [actions, types] = [
      ["read", "update", "manage", "constructor"],
      ["Article", "Note", "all", "__proto__"],
    ];
    const oneOrMore = (names) =>
      fc.oneof(
        fc.constantFrom(...names),
        fc.array(fc.constantFrom(...names), { minLength: 1, maxLength: 3 }),
      );
    const rule = fc.record(
      {
        action: oneOrMore(actions),
        subject: oneOrMore(types),
        inverted: fc.boolean(),
        fields: oneOrMore(["title", "!title", "*"]),
        conditions: fc.constantFrom({}, { id: 1 }, { id: 2 }),
      },
      { requiredKeys: ["action", "subject"] },
    );
    const question = fc.tuple(
      fc.constantFrom(...actions, "other"),
      fc.constantFrom(...[...types, "Other"].flatMap((type) => [type, subject(type, { id: 1 })])),
      fc.constantFrom(undefined, "title", "body"),
    );
    const property = fc.property(
      fc.array(rule, { minLength: 35, maxLength: 40 }),
      fc.constantFrom("later-wins", "deny-wins"),
      fc.array(question, { minLength: 20, maxLength: 20 }),
      (rules, combining, questions) => {
        const numbered = rules.map((one, at) => ({ ...one, reason: `${at}` }));
        const fresh = () => permit(({ add }) => add(numbered), combining);
        const used = fresh();
        // Only many questions to many rules make it build the index.
        for (let time = 0; time < 30; time++) used.can(`action ${time}`, "Other");
        for (const asked of questions) {
          for (const method of ["explain", "canSome", "rulesFor"]) {
            expect(used[method](...asked)).toEqual(fresh()[method](...asked));
          }
        }
      },
    );
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  test("a type that is neither a name nor a class is an error from the first question on", () => {
    const permission = permit(({ can }) => can("manage", "all"));
    expect(() => permission.can("read", subject(1, {}))).toThrow("subject types");
  });

  test("a bare type is allowed only if every record is; canSome asks if any is", () => {
    const answers = (write) => [
      permit(write).can("read", "Article"),
      permit(write).canSome("read", "Article"),
    ];
    expect(answers(({ can }) => can("read", "Article", {}))).toEqual([true, true]);
    expect(answers(({ can }) => can("read", "Article", { id: 1 }))).toEqual([false, true]);
    expect(answers(({ can }) => can("read", "Article", () => true))).toEqual([false, true]);
    expect(answers(({ can, cannot }) => [can("read", "all"), cannot("read", "Article", { id: 1 })])).toEqual([
      false,
      true,
    ]);
    expect(answers(({ can, cannot }) => [can("read", "all", { id: 1 }), cannot("read", "Article")])).toEqual([
      false,
      false,
    ]);
  });

  test("ensure throws a 403 with the reason and never the record", () => {
    const permission = permissionOf({ id: 1 });
    const locked = thrownBy(() =>
      permission.ensure("update", article({ authorId: 1, locked: true, pin: "s3cret" })),
    );
    expect(locked).toBeInstanceOf(Exception);
    expect(locked).toMatchObject({
      status: 403,
      code: "E_PERMISSION_DENIED",
      message: "It is locked",
      expose: true,
    });
    expect(JSON.stringify([locked, locked.toProblem()])).not.toContain("s3cret");
    expect(thrownBy(() => permission.ensure("delete", article()))).toMatchObject({
      status: 403,
      code: "E_FORBIDDEN",
    });
    expect(permission.ensure("update", article({ authorId: 1 }))).toBeUndefined();
  });

  test("canAll, canAny, explain and rulesFor", () => {
    const permission = permissionOf({ id: 1 });
    const checks = [
      ["read", article({ authorId: 1 })],
      ["delete", "Article"],
    ];
    expect([permission.canAll(checks), permission.canAny(checks)]).toEqual([false, true]);
    expect([permission.canAll(checks.slice(0, 1)), permission.canAny(checks.slice(1))]).toEqual([
      true,
      false,
    ]);
    expect(() => permission.canAll(["read", "Article"])).toThrow("list of [action, subject, field?]");
    expect(permission.explain("update", article({ locked: 1 }))).toMatchObject({
      allowed: false,
      reason: "It is locked",
      rule: { inverted: true, conditions: { locked: true } },
    });
    expect(permission.explain("delete", article())).toEqual({
      allowed: false,
      rule: null,
      reason: undefined,
    });
    expect(permission.rulesFor("update", "Article").map((rule) => rule.conditions)).toEqual([
      { locked: true },
      { authorId: 1 },
    ]);
  });

  test.each([
    ["an undefined condition", ({ can }) => can("read", "Article", undefined), "undefined"],
    ["a null condition", ({ can }) => can("read", "Article", null), 'can("read", "Article")'],
    ["a false condition after fields", ({ can }) => can("read", "Article", ["a"], false), "not an object"],
    ["no subject", ({ can }) => can("read"), "needs an action and a subject"],
    ["no actions", ({ cannot }) => cannot([], "Article"), "needs an action and a subject"],
    ["no fields", ({ can }) => can("read", "Article", []), "one or more paths"],
    ["a star inside a segment", ({ cannot }) => cannot("read", "Article", "pass*"), "only at the end"],
    ["a star inside a path", ({ cannot }) => cannot("read", "Article", "*.pin"), "only at the end"],
    ["a promise of rules", ({ add }) => add(Promise.resolve([])), "await"],
    [
      "a misspelt key",
      ({ add }) => add([{ action: "a", subject: "B", condition: { id: 1 } }]),
      '"condition"',
    ],
  ])("%s is an error that clients do not see", (_, write, message) => {
    const error = thrownBy(() => permit(write));
    expect(error).toBeInstanceOf(PermissionException);
    expect(error).toMatchObject({ name: "PermissionException", status: 500, expose: false });
    expect(error.message).toContain(message);
  });

  test("the enums hold their names", () => {
    expect(Object.keys(EPermissionAction)).toHaveLength(67);
    for (const [name, value] of Object.entries(EPermissionAction)) expect(value).toBe(name.toLowerCase());
    expect(EPermissionSubject).toMatchObject({ AUTH_USER_ENTITY: "AuthUserEntity", ALL: "all" });
  });
});

describe("subjects", () => {
  const admin = () => permit(({ can, cannot }) => [can("manage", "all"), cannot("delete", "Article")]);

  test("subject leaves the record alone, and survives spreading", () => {
    const row = Object.freeze({ id: 1 });
    const [first, second] = [subject("Article", row), subject("Note", row)];
    expect([first, second, { ...first }].map((record) => admin().can("delete", record))).toEqual([
      false,
      true,
      false,
    ]);
    expect(JSON.stringify(first)).toBe('{"id":1}');
  });

  test.each([[new Map([["locked", true]])], [new FormData()], [new URLSearchParams("locked=1")]])(
    "%p is no record, as a deny would not find its keys",
    (entries) => {
      expect(thrownBy(() => subject("Article", entries)).code).toBe("E_PERMISSION_SUBJECT");
    },
  );

  test("a clash says what the record holds", () => {
    const permission = permit(({ can }) => can("read", "Article", { "hold.days": 1 }));
    const asking = (hold) => () => permission.can("read", subject("Article", { hold }));
    expect(asking('{"days":1}')).toThrow('has a string where its rule needs an object with "days"');
    expect(asking({ days: NaN })).toThrow("is of type NaN");
    expect(asking({ days: new Date(NaN) })).toThrow("is of type invalid date");
  });

  test.each([[{ id: 1 }], [Object.create(null)], [undefined], [null], [7], [[{}]], [Promise.resolve()]])(
    "%p has no type",
    (record) => {
      expect(thrownBy(() => admin().can("delete", record)).code).toBe("E_PERMISSION_SUBJECT");
    },
  );

  test("JSON cannot claim a type, and a missing row is not a bare type", () => {
    const forged = JSON.parse('{"__caslSubjectType__":"Note","constructor":{"modelName":"Note"}}');
    expect(() => admin().can("delete", forged)).toThrow("no type");
    for (const row of [undefined, null, [], Promise.resolve({})]) {
      expect(() => subject("Article", row)).toThrow("one record");
    }
  });

  test("a class covers its instances and subclasses, with getters and private fields", () => {
    class Post {
      #owner = 5;
      isListed = () => true;
      get owner() {
        return this.#owner;
      }
      isOwnedBy(id) {
        return this.#owner === id;
      }
    }
    class Draft extends Post {}
    const permission = permit(({ can, cannot }) => {
      can("manage", Draft);
      can("read", Post, { owner: 5 });
      cannot("delete", Post);
    });
    expect([new Post(), new Draft(), Post, Draft].map((target) => permission.can("read", target))).toEqual([
      true,
      true,
      false,
      true,
    ]);
    expect([classesIn(permission), classesIn({})]).toEqual([[Draft, Post], []]);
    expect(permission.can("delete", new Draft())).toBe(false);
    expect(permission.can("read", subject(Post, { owner: 5 }))).toBe(true);
    const named = permit(({ can }) =>
      can("read", "Post", { $and: [{ owner: 5 }, (post) => post.isOwnedBy(5) && post.isListed()] }),
    );
    expect(named.can("read", subject("Post", Object.freeze(new Post())))).toBe(true);
  });

  test("modelName joins a class to a name; without it, mixing the two is an error", () => {
    class Named {
      static modelName = "Article";
      id = 1;
    }
    class Article {}
    expect(admin().can("delete", new Named())).toBe(false);
    expect(permit(({ can }) => can("read", Named)).can("read", article())).toBe(true);
    expect(() => admin().can("delete", new Article())).toThrow("static modelName");
    const byClass = permit(({ can, cannot }) => [can("manage", "all"), cannot("delete", Article)]);
    expect(() => byClass.can("delete", article())).toThrow("static modelName");
    expect(byClass.can("delete", subject("Note", {}))).toBe(true);
  });
});
