import { expect, spyOn, test } from "bun:test";
import { type, validate } from "bannock/validation";
import fc from "fast-check";
import { z } from "zod";

const awkward = ['"]; throw 1; //', "\\", "\n", "\u2028", "\ud800", "`", "", "0", "constructor", "converted"];
const anyKey = fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: "binary" }));
const anyKeys = fc.uniqueArray(
  anyKey.filter((key) => key !== "__proto__" && key !== "undeclared"),
  { minLength: 1 },
);

test("a key of any spelling stays a key", async () => {
  const keepsDeclared = async (keys) => {
    const declared = Object.fromEntries(keys.map((key, index) => [key, index]));
    const schema = z.object(Object.fromEntries(keys.map((key) => [key, z.number()])));
    expect((await validate(schema, { ...declared, undeclared: 1 })).data).toEqual(declared);
  };
  await fc.assert(fc.asyncProperty(anyKeys, keepsDeclared), { seed: 1, numRuns: 200 });
});

test("a key that every object inherits is not read from a class", async () => {
  class Money {
    amount = 1;
    get valueOf() {
      throw new Error("Read");
    }
  }
  const schema = z.object({ valueOf: z.any().optional(), amount: z.number() });
  expect((await validate(schema, new Money())).data).toEqual({ amount: 1 });
});

test("values are converted and stripped where no code may be made from text", async () => {
  const schema = type({ at: "Date", "note?": "string", tag: { id: "number" } });
  // ArkType compiles its own check on first use.
  schema({});
  const refused = spyOn(globalThis, "Function").mockImplementation(() => {
    throw new EvalError("Refused by the content security policy");
  });
  const validating = validate(schema, {
    at: "2024-02-29",
    note: undefined,
    tag: { id: 1, hidden: 2 },
    other: 3,
  });
  const attempts = refused.mock.calls.length;
  refused.mockRestore();
  expect(attempts).toBeGreaterThan(0);
  expect(Object.entries((await validating).data)).toEqual([
    ["at", new Date("2024-02-29")],
    ["tag", { id: 1 }],
  ]);
});
