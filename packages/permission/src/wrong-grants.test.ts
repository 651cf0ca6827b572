import { describe, expect, test } from "bun:test";
import { AbilityBuilder, createMongoAbility } from "@casl/ability";
import { packRules, unpackRules } from "@casl/ability/extra";
import { connect } from "bannock/database";
import { permissionFromJSON, rulesFromTable, subject } from "bannock/permission";
import { available, freshDatabase } from "../../../scripts/testing/services.js";
import { permit, thrownBy } from "./fixtures/rules.js";

const denyIf = (condition) =>
  permit(({ can, cannot }) => [can("read", "Row"), cannot("read", "Row", condition)]);
const row = (values) => subject("Row", values);

describe("an inherited modelName", () => {
  class Paper {
    static modelName = "Paper";
    id = 1;
  }
  class Draft extends Paper {}
  class Review extends Paper {}
  const bothForms = (write) => [permit(write), permissionFromJSON(JSON.stringify(permit(write)))];
  const targets = [new Draft(), Draft, new Paper(), Paper, "Paper", subject("Paper", {})];
  const answers = (permission) => targets.map((target) => permission.can("delete", target));

  test("does not widen an allow", () => {
    for (const permission of bothForms(({ can }) => can("delete", Draft))) {
      expect(answers(permission)).toEqual([true, true, false, false, false, false]);
      expect(permission.can("delete", new Review())).toBe(false);
    }
  });

  test("does not widen a deny, and the parent's rules still cover the subclass", () => {
    for (const permission of bothForms(({ can, cannot }) => [
      can("delete", "Paper"),
      cannot("delete", Draft),
    ])) {
      expect(answers(permission)).toEqual([false, false, true, true, true, true]);
    }
    for (const permission of bothForms(({ can }) => can("delete", Paper))) {
      expect(answers(permission)).not.toContain(false);
    }
  });

  test("a deny that may mean the subclass under another spelling is an error", () => {
    const [, fromJson] = bothForms(({ can, cannot }) => [can("delete", Paper), cannot("delete", Draft)]);
    expect(() => fromJson.can("delete", new (class Minified extends Paper {})())).toThrow("of its own");
    const byName = permit(({ can, cannot }) => [can("delete", Paper), cannot("delete", "Draft")]);
    expect(() => byName.can("delete", new Draft())).toThrow("of its own");
  });
});

describe("a value that cannot be read is an error", () => {
  class Id {
    toJSON() {
      return "65f0";
    }
  }
  class Collection {
    *[Symbol.iterator]() {}
  }
  const promise = Promise.resolve({ suspended: true });
  // biome-ignore lint/suspicious/noThenProperty: a query builder is such an object
  const query = { then() {} };
  const hidden = [
    promise,
    query,
    new Map([["suspended", true]]),
    new Set(),
    new WeakRef({}),
    new Date(),
    /a/,
  ];
  test.each(
    [...hidden, Buffer.from("{}"), new Id(), new Collection(), () => ({}), [promise]].map((team) => [team]),
  )("inside value %#", (team) => {
    for (const condition of [
      { "team.suspended": true },
      { team: { suspended: { $exists: true } } },
      { teams: { $elemMatch: { suspended: true } } },
    ]) {
      const error = thrownBy(() => denyIf(condition).can("read", row({ team, teams: [team] })));
      expect(error.code).toBe("E_PERMISSION_TYPE_CLASH");
    }
  });

  test.each([[null], [{ $exists: false }], [{ $in: [null] }]])("when a promise is tested by %j", (team) => {
    expect(() => denyIf({ team }).can("read", row({ team: promise }))).toThrow("Load its value");
  });

  test("as the record or the changes", () => {
    expect(() => row(query)).toThrow("one record");
    expect(() => denyIf({ a: 1 }).ensureFields("read", row({}), promise)).toThrow("needs the changes");
  });

  test("but an instance's absent key is just missing", () => {
    expect(denyIf({ "team.suspended": true }).can("read", row({ team: new (class Team {})() }))).toBe(true);
    expect(denyIf({ "site.host": "a.test" }).can("read", row({ site: new URL("http://a.test") }))).toBe(
      false,
    );
  });
});

describe("a list that arrives as text", () => {
  test.each([
    ["{open,flagged}", "flagged"],
    ['{"on hold","a\\"b"}', { $in: ['a"b'] }],
    ["{{a,b},{c,d}}", { $ne: "d" }],
    ["[0:1]={a,b}", "a"],
    ["{a,NULL}", null],
    ["{open,flagged}", /^flag/],
    ['["open","flagged"]', "flagged"],
  ])("%s under %j is an error", (states, test) => {
    expect(() => denyIf({ states: test }).can("read", row({ states }))).toThrow("spells a list");
  });

  test("other text in brackets is text", () => {
    for (const title of ["{open}", "{}", "[draft] flagged", "[flagged]", "{flagged"]) {
      expect(denyIf({ title: "flagged" }).can("read", row({ title }))).toBe(true);
      expect(denyIf({ title }).can("read", row({ title }))).toBe(false);
    }
  });

  test.skipIf(!available("postgres"))("no array of PostgreSQL's slips past a deny", async () => {
    await using sql = connect(await freshDatabase("postgres"));
    await sql`create type state as enum ('open', 'flagged')`;
    await sql`create domain word as text`;
    const id = crypto.randomUUID();
    const arrays = {
      state: "flagged",
      word: "a b",
      uuid: id,
      inet: "10.0.0.1",
      text: "a",
      int4: 7,
      time: "10:00:00",
    };
    for (const [type, item] of Object.entries(arrays)) {
      const query = `select array['${item}']::${type}[] as items`;
      for (const [found] of [await sql.unsafe(query), await sql.unsafe(`${query} where 1 = $1`, [1])]) {
        let answer: unknown;
        try {
          answer = denyIf({ items: item }).can("read", row(found));
        } catch (error) {
          answer = error.code;
        }
        expect([false, "E_PERMISSION_TYPE_CLASH"], type).toContain(answer);
      }
    }
  });
});

describe("a rule that can never bind", () => {
  const dead = [
    { conditions: { level: { $gt: null } } },
    { conditions: { $or: [{ a: { $elemMatch: { b: { $lte: null } } } }] } },
    { conditions: { "state.$ne": "open" } },
    { conditions: { "cards.*.blocked": true } },
    { conditions: { "cards[0]": 1 } },
    { conditions: { "team..id": 1 } },
    { conditions: { tags: { $size: -1 } } },
    { action: "*" },
    { subject: ["*"] },
    { fields: "cards[].number" },
  ];

  test.each(dead)("%j is refused in a deny, and in stored JSON it denies", (part) => {
    const rules = [
      { action: "read", subject: "Row" },
      { action: "read", subject: "Row", inverted: true, ...part },
    ];
    expect(() => permit(({ add }) => add(rules))).toThrow("can never bind");
    const stored = permissionFromJSON({ version: 1, rules });
    expect(stored.can("read", row({ level: 1 }))).toBe(false);
    expect(stored.toJSON().rules).toEqual(rules);
  });

  test("an allow is refused where the dead part would widen it", () => {
    const allow = (...rest) => permit(({ can }) => can("read", "Row", ...rest));
    expect(allow({ level: { $lte: null } }).can("read", row({ level: 1 }))).toBe(false);
    expect(() => allow({ $not: { level: { $gt: null } } })).toThrow("can never bind");
    expect(() => allow(["!cards[0].number"])).toThrow("can never bind");
    expect(() => allow({ [Symbol("or")]: [{ id: 1 }] })).toThrow("symbol");
    expect(() => permit(({ add }) => add([{ action: "a", subject: "B", inverted: "false" }]))).toThrow(
      "inverted",
    );
  });
});

describe("a function condition's answer", () => {
  const record = row({ title: "Plan", flag: 1, at: new Date(), members: [{ id: 7 }] });
  const asCell = (read) => permit(({ add }) => add(rulesFromTable({ ROLE_GUEST: { Row: { read } } }, null)));

  test.each([
    [() => ["title"]],
    [() => "title"],
    [() => new Set()],
    [() => ({ fields: ["title"] })],
    [() => ({ ownerId: 7 })],
    [() => () => false],
    [async () => false],
    [({ members }) => members.filter(({ id }) => id === 8)],
  ])("%# is no grant for being truthy", (answer) => {
    expect(thrownBy(() => asCell(answer).pick(record)).code).toBe("E_PERMISSION_RULE");
  });

  test.each([
    [({ flag }) => flag],
    [({ at }) => at],
    [({ title }) => title],
    [({ title }) => title.match(/^P/)],
    [({ members }) => members.find(({ id }) => id === 7)],
  ])("%# is a value that was found, which counts as yes", (answer) => {
    expect(asCell(answer).can("read", record)).toBe(true);
  });
});

test("a day that does not exist is no date", () => {
  const permission = denyIf({ at: { $lt: new Date("2026-03-01") } });
  expect(() => permission.can("read", row({ at: "2026-02-30" }))).toThrow("needs date");
});

test("CASL's raw rules load, and answer as in CASL", () => {
  const builder = new AbilityBuilder(createMongoAbility);
  builder.can(["read", "update"], "Row");
  builder.can("delete", ["Row", "Note"], { ownerId: { $in: [7] } });
  builder.cannot("update", "Row", ["price"], { "state.name": "sold" }).because("Sold");
  const casl = builder.build({ detectSubjectType: () => "Row" });
  for (const rules of [casl.rules, unpackRules(JSON.parse(JSON.stringify(packRules(casl.rules))))]) {
    const permission = permit(({ add }) => add(rules));
    for (const values of [{ ownerId: 7 }, { ownerId: 8, state: { name: "sold" } }]) {
      for (const action of ["read", "update", "delete", "share"]) {
        for (const field of [undefined, "price", "title"]) {
          expect(permission.can(action, row(values), field)).toBe(casl.can(action, values, field));
        }
      }
    }
  }
});
