import { expect, test } from "bun:test";
import { subject } from "bannock/permission";
import fc from "fast-check";
import mongoose from "mongoose";
import { permit, thrownBy } from "./fixtures/rules.js";

const allowing = (fields) => permit(({ can }) => can("manage", "User", fields));

test("pick gives a Mongoose document's allowed fields, and none of its insides", () => {
  const User = new mongoose.Mongoose().model(
    "User",
    new mongoose.Schema({
      name: String,
      passwordHash: String,
      address: { city: String, code: String },
      cards: [{ brand: String, number: String }],
      team: { type: mongoose.Schema.Types.ObjectId, ref: "Team" },
    }),
  );
  const user = new User({
    name: "Ada",
    passwordHash: "s3cret",
    address: { city: "Oslo", code: "s3cret" },
    cards: [{ brand: "x", number: "s3cret" }],
    team: new mongoose.Types.ObjectId(),
  });
  const permission = allowing([
    "!passwordHash",
    "!address.code",
    "!cards.number",
    "!cards._id",
    "!_id",
    "!team",
  ]);
  for (const record of [user, subject("User", user)]) {
    expect(permission.pick(record)).toStrictEqual({
      name: "Ada",
      address: { city: "Oslo" },
      cards: [{ brand: "x" }],
    });
    expect(permission.permittedFields("read", record)).toEqual(["name"]);
  }
  expect(thrownBy(() => allowing(["!passwordHash"]).ensureFields("update", user, user)).data.fields).toEqual([
    "passwordHash",
  ]);
  const bySuspension = permit(({ cannot }) => cannot("read", User, { "team.suspended": true }));
  expect(() => bySuspension.can("read", user)).toThrow("Load it as an object");
});

test("pick reads getters, and leaves out where a refused one keeps its value", () => {
  class User {
    id = 1;
    _pin = "s3cret";
    data = { hash: "s3cret", name: "Ada" };
    get pin() {
      return this._pin;
    }
    get hash() {
      return this.data.hash;
    }
    get name() {
      return this.data.name;
    }
  }
  const user = subject("User", new User());
  expect(allowing(["!pin", "!hash"]).pick(user)).toStrictEqual({ id: 1, name: "Ada" });
  expect(() => allowing(["!hash"]).ensureFields("update", user, new User())).toThrow("hash");
});

test("pick does not copy a toJSON that would write everything", () => {
  const values = { id: 1, hash: "s3cret" };
  const user = subject("User", { ...values, toJSON: () => values });
  expect(JSON.stringify(allowing(["!hash"]).pick(user))).toBe('{"id":1}');
});

test("pick honours an index, and items keep theirs", () => {
  const user = subject("User", { cards: [{ number: "1" }, { number: "2" }] });
  expect(allowing(["!cards.0.number"]).pick(user)).toStrictEqual({ cards: [{}, { number: "2" }] });
  expect(allowing(["cards.0.number"]).pick(user)).toStrictEqual({ cards: [{ number: "1" }] });
  expect(allowing(["!cards.0.number"]).can("read", user, "cards.number")).toBe(false);
});

/** The same fields as own keys, or as getters over a private field. */
function dress(value, form) {
  if (Array.isArray(value)) return value.map((item) => dress(item, form));
  if (typeof value !== "object") return value;
  const fields = Object.fromEntries(Object.entries(value).map(([key, part]) => [key, dress(part, form)]));
  if (form === "plain") return fields;
  if (form === "instance") return Object.assign(new (class Fields {})(), fields);
  class Hidden {
    #fields = fields;
    static {
      for (const key in fields) {
        Object.defineProperty(Hidden.prototype, key, {
          get() {
            return this.#fields[key];
          },
        });
      }
    }
  }
  return new Hidden();
}

function listLeaves(value, path = []) {
  if (typeof value !== "object") return [path];
  return Object.entries(value).flatMap(([key, part]) => listLeaves(part, [...path, key]));
}

test("pick, permittedFields and can agree on every field", () => {
  const card = (number) => ({ number, brand: "x", uses: [{ at: 1 }, { at: 2 }] });
  const values = {
    id: 1,
    name: "Ada",
    address: { city: "Oslo", code: "1" },
    tags: ["a", "b"],
    cards: ["1", "2"].map(card),
  };
  const leaves = listLeaves(values);
  // Any start of a path, with any of its indexes left out.
  const path = fc
    .tuple(fc.constantFrom(...leaves), fc.integer({ min: 1, max: 5 }), fc.infiniteStream(fc.boolean()))
    .map(([keys, length, coins]) =>
      keys
        .slice(0, length)
        .filter((key) => !/\d/.test(key) || coins.next().value)
        .join("."),
    );
  const pattern = fc.oneof(
    { weight: 4, arbitrary: path },
    { weight: 3, arbitrary: path.map((text) => `!${text}`) },
    path.map((text) => `${text}.*`),
    fc.constant("*"),
  );
  const rule = fc.record(
    {
      action: fc.constant("read"),
      subject: fc.constant("User"),
      inverted: fc.boolean(),
      fields: fc.array(pattern, { minLength: 1, maxLength: 3 }),
      conditions: fc.constantFrom({ id: 1 }, { id: 2 }, { "address.city": "Oslo" }),
    },
    { requiredKeys: ["action", "subject"] },
  );
  const forms = fc.constantFrom("plain", "instance", "getters");
  const property = fc.property(fc.array(rule, { minLength: 1, maxLength: 4 }), forms, (rules, form) => {
    const permission = permit(({ add }) => add(rules));
    const record = subject("User", dress(values, form));
    const picked = permission.pick(record);
    const read = (owner, keys) => keys.reduce((value, key) => value?.[key], owner);
    const allowed = leaves
      .map((keys) => keys.join("."))
      .filter((field) => permission.can("read", record, field));
    const kept = leaves.filter((keys) => read(picked, keys) !== undefined);
    expect(kept.map((keys) => keys.join("."))).toEqual(allowed);
    for (const keys of kept) expect(read(picked, keys)).toBe(read(values, keys));
    const all = leaves.map((keys) => keys.join("."));
    expect(permission.permittedFields("read", record, all)).toEqual(allowed);
    expect(permission.permittedFields("read", record).filter((field) => field in values)).toEqual(
      Object.keys(values).filter((key) => permission.can("read", record, key)),
    );
  });
  fc.assert(property, { seed: 13, numRuns: 3000 });
});
