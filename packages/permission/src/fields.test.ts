import { expect, test } from "bun:test";
import { subject } from "bannock/permission";
import { permit, thrownBy } from "./fixtures/rules.js";

const product = subject("Product", { id: 1, title: "Hat", price: 5 });
const user = subject("User", {
  id: 1,
  name: "Ada",
  address: { city: "Oslo", code: "0150" },
  cards: [{ brand: "x", number: "1" }, { number: "2" }],
});

test("a body that also changes price is refused, naming price", () => {
  const permission = permit(({ can }) => can("update", "Product", ["title"]));
  permission.ensureFields("update", product, { title: "Cap", price: undefined });
  for (const changes of [
    { title: "Cap", price: 1 },
    { price: null },
    ["title", "price"],
    new Set(["price"]),
  ]) {
    const error = thrownBy(() => permission.ensureFields("update", product, changes));
    expect(error).toMatchObject({ status: 403, code: "E_FIELD_FORBIDDEN", data: { fields: ["price"] } });
    expect(error.message).toBe("You may not update price");
  }
  expect(thrownBy(() => permission.ensureFields("delete", product, {})).status).toBe(403);
  expect(() => permission.ensureFields("update", product)).toThrow("needs the changes");
  expect(thrownBy(() => permission.ensureFields("update", product, new Map([["price", 1]]))).status).toBe(
    500,
  );
});

test("a deny of one field leaves the record and its other fields open", () => {
  const permission = permit(({ can, cannot }) => {
    can("update", "User", { id: 1 });
    cannot("update", "User", "role").because("Ask an admin");
  });
  expect(
    [undefined, "name", "role", "role.level"].map((field) => permission.can("update", user, field)),
  ).toEqual([true, true, false, false]);
  expect(() => permission.ensureFields("update", user, { role: "admin" })).toThrow("role: Ask an admin");
});

test("a denied part cannot be reached through the whole", () => {
  const permission = permit(({ can, cannot }) => [
    can("manage", "User"),
    cannot("manage", "User", ["address.code", "cards.number"]),
  ]);
  expect(permission.can("read", user, "address")).toBe(false);
  const fields = ["cards.0", "cards.0.number", "cards.0.brand", "addresses"];
  expect(permission.permittedFields("read", user, fields)).toEqual(["cards.0.brand", "addresses"]);
  permission.ensureFields("update", user, { address: { city: "Bergen" } });
  const refused = (changes) => thrownBy(() => permission.ensureFields("update", user, changes)).data.fields;
  expect(refused({ address: { city: "Bergen", code: "1" } })).toEqual(["address.code"]);
  expect(refused({ "address.code": "1" })).toEqual(["address.code"]);
  for (const address of [null, {}, "none", [{ city: "a" }]]) {
    expect(refused({ address })).toEqual(["address"]);
  }
});

test("pick copies only what is readable, at any depth", () => {
  const denied = permit(({ can, cannot }) => [
    can("read", "User"),
    cannot("read", "User", ["address.code", "cards.number"]),
  ]);
  expect(denied.pick(user)).toStrictEqual({
    id: 1,
    name: "Ada",
    address: { city: "Oslo" },
    cards: [{ brand: "x" }],
  });
  const listed = permit(({ can }) => [
    can("read", "User", ["name", "address.*"]),
    can("update", "User", "address.city"),
  ]);
  expect(listed.pick("read", user)).toStrictEqual({ name: "Ada", address: user.address });
  expect(listed.pick(user, "update")).toStrictEqual({ address: { city: "Oslo" } });
  expect(listed.pick(product)).toStrictEqual({});
  expect(() => listed.pick("read", "User")).toThrow("needs a record");
});

test("pick keeps a __proto__ key as data", () => {
  const picked = permit(({ can }) => can("read", "all")).pick(
    subject("User", JSON.parse('{"__proto__":{"admin":true}}')),
  );
  expect(picked.admin).toBeUndefined();
});

test("!field leaves a field out", () => {
  const permission = permit(({ can }) => can("read", "User", ["!cards", "!address.code"]));
  expect(permission.pick(user)).toStrictEqual({ id: 1, name: "Ada", address: { city: "Oslo" } });
});

test("permittedFields", () => {
  const permission = permit(({ can, cannot }) => {
    can("update", "Product", ["title", "notes"]);
    can("update", "Product", "price", { id: 1 });
    can("read", "Product");
    cannot("read", "Product", "price");
  });
  expect(permission.permittedFields("update", product)).toEqual(["title", "price", "notes"]);
  expect(permission.permittedFields("update", "Product")).toEqual(["title", "notes"]);
  expect(permission.permittedFields("read", product)).toEqual(["id", "title"]);
  expect(permission.permittedFields("read", "Product", ["price", "size"])).toEqual(["size"]);
  expect(() => permission.permittedFields("read", "Product")).toThrow("a record or a list of fields");
});

test.each([
  ["*", false],
  [["title", "**"], false],
  [["*", "!title"], true],
  ["title.*", true],
])("after a deny of %p, the record as a whole is allowed: %p", (fields, allowed) => {
  const permission = permit(({ can, cannot }) => [can("read", "Product"), cannot("read", "Product", fields)]);
  expect([permission.can("read", product), permission.canSome("read", "Product")]).toEqual([
    allowed,
    allowed,
  ]);
});
