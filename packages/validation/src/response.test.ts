import { describe, expect, test } from "bun:test";
import { compileResponse, Invalid } from "@bannock/validation/internal";
import { type } from "bannock/validation";
import { SQL } from "bun";
import { z } from "zod";

function sent(schema, data) {
  const result = compileResponse(schema)(data);
  return result instanceof Invalid ? result.failures.map(({ code }) => code) : JSON.stringify(result);
}

const ArkUser = type({ id: "number", "name?": "string" });
const ZodUser = z.object({ id: z.number(), name: z.string().optional() });
const ZodChain = z.object({
  id: z.number(),
  get next() {
    return z.array(ZodChain);
  },
});

describe.each([
  [
    "ArkType",
    {
      user: ArkUser,
      users: ArkUser.array(),
      byName: type({ "[string]": ArkUser }),
      tagged: type({ role: "'admin'", hash: "string" }).or({ role: "'user'" }),
      untagged: type({ id: "number" }).or({ key: "string", hash: "string" }),
      chain: type({ id: "number", next: "this[]" }),
      dated: type({ at: "Date", "size?": "bigint | null" }),
      morphed: type({ id: type("number").pipe(String), role: "string = 'user'" }),
      widened: ArkUser.pipe((user) => ({ ...user, hash: "x" })).to({ id: "number" }),
    },
  ],
  [
    "zod",
    {
      user: ZodUser,
      users: z.array(ZodUser),
      byName: z.record(z.string(), ZodUser),
      tagged: z.union([
        z.object({ role: z.literal("admin"), hash: z.string() }),
        z.object({ role: z.literal("user") }),
      ]),
      untagged: z.union([z.object({ key: z.string(), hash: z.string() }), z.object({ id: z.number() })]),
      chain: ZodChain,
      dated: z.object({ at: z.date(), size: z.bigint().nullable().optional() }),
      morphed: z.object({ id: z.number().transform(String), role: z.string().default("user") }),
      widened: ZodUser.transform((user) => ({ ...user, hash: "x" })).pipe(z.object({ id: z.number() })),
    },
  ],
])("a response schema in %s", (_, schemas) => {
  const leak = () => ({ hash: "x" });

  test("sends only declared keys, whatever holds them", () => {
    class Row {
      #id = 1;
      get id() {
        return this.#id;
      }
      toJSON() {
        return leak();
      }
    }
    const rows = [
      Object.freeze({ id: 1, hash: "x" }),
      new Row(),
      { id: 1, toJSON: leak },
      Object.defineProperty({ id: 1 }, "toJSON", { value: leak }),
      Object.create({ id: 1, hash: "x", toJSON: leak }),
      { id: 1, name: undefined },
      {
        id: 1,
        get hash() {
          throw new Error("An undeclared getter ran");
        },
      },
    ];
    for (const row of rows) {
      expect(sent(schemas.user, row)).toBe('{"id":1}');
      expect(sent(schemas.users, Object.assign([row], { toJSON: leak }))).toBe('[{"id":1}]');
      expect(sent(schemas.byName, { a: row, b: undefined, toJSON: leak })).toBe('{"a":{"id":1}}');
    }
  });

  test("sends what it checked, though a getter changes its answer", () => {
    const answers = [1, leak(), leak()];
    expect(
      sent(schemas.user, {
        get id() {
          return answers.shift();
        },
      }),
    ).toBe('{"id":1}');
  });

  test("takes rows from the database", async () => {
    await using sql = new SQL("sqlite://:memory:");
    expect(sent(schemas.users, await sql`select 1 as id, 'x' as hash`)).toBe('[{"id":1}]');
  });

  test("drops a key that only another branch declares", () => {
    expect(sent(schemas.tagged, { role: "user", hash: "x" })).toBe('{"role":"user"}');
    expect(sent(schemas.untagged, { id: 1, hash: "x" })).toBe('{"id":1}');
  });

  test("strips at every level of a recursion, and refuses a cycle", () => {
    const data = { id: 1, next: [{ id: 2, hash: "x", next: [] }] };
    expect(sent(schemas.chain, data)).toBe('{"id":1,"next":[{"id":2,"next":[]}]}');
    expect(data.next[0].hash).toBe("x");
    data.next = [data, data];
    expect(sent(schemas.chain, data)).toContain("too_deep");
  });

  test("writes dates and bigints as text", () => {
    const at = '"at":"1970-01-01T00:00:00.000Z"';
    expect(sent(schemas.dated, { at: new Date(0), size: 2n ** 64n })).toBe(
      `{${at},"size":"18446744073709551616"}`,
    );
    expect(sent(schemas.dated, { at: Object.assign(new Date(0), { toJSON: leak }) })).toBe(`{${at}}`);
    expect(sent(schemas.dated, { at: "1970-01-01" })).toEqual(["type"]);
  });

  test("sends the output side", () => {
    expect(sent(schemas.morphed, { id: 1, role: undefined })).toBe('{"id":"1","role":"user"}');
    expect(sent(schemas.widened, { id: 1 })).toBe('{"id":1}');
  });

  test("refuses a mismatch", () => {
    expect(sent(schemas.user, { id: "1" })).toEqual(["type"]);
    expect(sent(schemas.user, null)).toEqual(["type"]);
    expect(sent(schemas.byName, new Map([["a", { id: 1 }]]))).toEqual(["type"]);
    expect(sent(schemas.byName, Promise.resolve({}))).toEqual(["type"]);
  });
});

test("an instance with declared keys is checked as an instance and sent as those keys", () => {
  class User {
    id = 1;
    hash = "x";
  }
  expect(sent(type.instanceOf(User).and({ id: "number" }), new User())).toBe('{"id":1}');
});

test("a class in a union lets only its own instances through whole", () => {
  const schema = type("URL").or({ "id?": "number" });
  expect(sent(schema, new URL("https://example.com/"))).toBe('"https://example.com/"');
  expect(sent(schema, { id: 1, hash: "x" })).toBe('{"id":1}');
  expect(sent(schema, [{ hash: "x" }])).toEqual(["type"]);
});
