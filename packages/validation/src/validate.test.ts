import { describe, expect, test } from "bun:test";
import { isSchema, limitationOf } from "@bannock/validation/internal";
import { Assert, scope, type, validate } from "bannock/validation";
import * as v from "valibot";
import { z } from "zod";
import * as mini from "zod/mini";
import { typecheck } from "../../../scripts/testing/typecheck.js";

async function outcomeOf(schema, value) {
  const result = await validate(schema, value);
  return result.success ? result.data : result.issues.map(({ path, code }) => `${path}: ${code}`);
}

const ZodTree = z.object({
  name: z.string(),
  get children() {
    return z.array(ZodTree);
  },
});
const endlessTree = () => z.object({ name: z.string(), children: z.array(z.lazy(endlessTree)) });
const ArkTree = scope({ Tree: { name: "string", children: "Tree[]" } }).export().Tree;
const day = new Date("2024-02-29T00:00:00Z");
const file = new File(["a"], "a.txt");

// Schemas that mean the same, then pairs of an input and its outcome.
const cases = {
  "defaults, morphs and undeclared keys": [
    [
      type({ page: "number = 1", user: { name: "string.trim" } }),
      z.object({ page: z.number().default(1), user: z.object({ name: z.string().trim() }) }),
      mini.object({
        page: mini._default(mini.number(), 1),
        user: mini.object({ name: mini.string().check(mini.trim()) }),
      }),
      v.object({ page: v.optional(v.number(), 1), user: v.object({ name: v.pipe(v.string(), v.trim()) }) }),
    ],
    [
      { x: 1, user: { name: " a ", admin: true } },
      { page: 1, user: { name: "a" } },
    ],
    [{ page: "2", user: {} }, [expect.any(String), expect.any(String)]],
  ],
  "a nested object that rejects keys": [
    [type({ a: { "+": "reject", b: "number" } }), z.object({ a: z.strictObject({ b: z.number() }) })],
    [{ a: { b: 1 }, c: 1 }, { a: { b: 1 } }],
    [{ a: { b: 1, c: 1 } }, ["a.c: unknown_key"]],
  ],
  records: [
    [type({ "[string]": { n: "number" } }), z.record(z.string(), z.object({ n: z.number() }))],
    [
      { a: { n: 1, x: 1 }, constructor: { n: 2 } },
      { a: { n: 1 }, constructor: { n: 2 } },
    ],
    [JSON.parse('{"__proto__":{"n":1}}'), {}],
  ],
  "an index signature beside keys": [
    [type({ n: "number", "[string]": "unknown" }), z.looseObject({ n: z.number() })],
    [
      { n: 1, x: { y: 1 } },
      { n: 1, x: { y: 1 } },
    ],
  ],
  "keys that every object inherits": [
    [type({ "constructor?": "string" }), z.object({ constructor: z.string().optional() })],
    [{}, {}],
    [{ constructor: "a" }, { constructor: "a" }],
  ],
  "any JSON": [
    [
      type({ a: "object.json" }),
      type({ a: "string | object.json" }),
      type({ a: "object" }),
      z.object({ a: z.json() }),
    ],
    [{ a: [{ b: [1] }] }, { a: [{ b: [1] }] }],
    [{ a: { b: { c: [] } } }, { a: { b: { c: [] } } }],
  ],
  tuples: [
    [type(["Date", "...", type({ n: "number" }).array()]), z.tuple([z.date()], z.object({ n: z.number() }))],
    [
      ["2024-02-29", { n: 1, x: 1 }],
      [day, { n: 1 }],
    ],
  ],
  "a tuple's last element": [
    [type(["...", "string[]", "Date"])],
    [
      ["2024-02-29", "2024-02-29"],
      ["2024-02-29", day],
    ],
  ],
  "untagged unions": [
    [
      type({ a: "Date" }).or({ b: "number" }),
      z.union([z.object({ a: z.date() }), z.object({ b: z.number() })]),
    ],
    [{ a: "2024-02-29", b: "secret" }, { a: day }],
    [{ a: "secret", b: 1 }, { b: 1 }],
    [{}, [": invalid"]],
    [[], [": type"]],
  ],
  intersections: [
    [
      type({ a: { b: "Date" } }).and({ a: { c: "number" } }),
      z.object({ a: z.object({ b: z.date() }) }).and(z.object({ a: z.object({ c: z.number() }) })),
    ],
    [{ a: { b: "2024-02-29", c: 1, x: 1 }, x: 1 }, { a: { b: day, c: 1 } }],
  ],
  recursion: [
    [ArkTree, type({ name: "string", children: "this[]" }), ZodTree, endlessTree()],
    [
      { name: "a", children: [{ name: "b", x: 1, children: [] }] },
      { name: "a", children: [{ name: "b", children: [] }] },
    ],
  ],
  "what a morph gives": [
    [
      type("string.json.parse").to({ n: "number.integer" }),
      z
        .string()
        .transform((text) => JSON.parse(text))
        .pipe(z.object({ n: z.int() })),
    ],
    ['{"n":1,"x":1}', { n: 1 }],
    ['{"n":1e20}', ["n: unsafe_integer"]],
  ],
  dates: [
    [type("Date"), z.date()],
    ...["2024-02-29", "2024-02-29T01:00+01:00", day.toISOString(), day].map((input) => [input, day]),
    ...["2023-02-29", "2024-04-31T00:00:00Z", "2024-02-29T00:00", "1", "May 1", 0].map((input) => [
      input,
      [": type"],
    ]),
  ],
  "a string that looks like a date": [
    [type("string | Date"), z.union([z.date(), z.string()])],
    ["2024-02-29", "2024-02-29"],
  ],
  bigints: [
    [type("bigint"), z.bigint()],
    ["9007199254740993", 9007199254740993n],
    [5, 5n],
    [2 ** 60, [": unsafe_integer"]],
    ["0x10", [": type"]],
  ],
  "large numbers where no integer is asked for": [
    [type("number"), z.number()],
    [1e300, 1e300],
  ],
  "integers in a union": [
    [type("number.integer | string"), z.union([z.int(), z.string()])],
    [-1e20, [": unsafe_integer"]],
    [1, 1],
  ],
  files: [
    [
      type({ scans: "File[]", "cover?": "File | string" }),
      z.object({ scans: z.array(z.file()), cover: z.union([z.instanceof(File), z.string()]).optional() }),
    ],
    [
      { scans: [file], cover: file },
      { scans: [file], cover: file },
    ],
  ],
};

for (const [name, [schemas, ...pairs]] of Object.entries(cases)) {
  test(name, async () => {
    for (const schema of schemas) {
      for (const [input, expected] of pairs) {
        const before = Bun.inspect(input, { depth: 9 });
        expect(await outcomeOf(schema, input)).toEqual(expected);
        expect(Bun.inspect(input, { depth: 9 })).toBe(before);
      }
    }
  });
}

test("nested unions read each value a bounded number of times", async () => {
  const { Node } = scope({
    Node: [{ "next?": "Node", a: "number" }, "|", { "next?": "Node", b: "number" }],
  }).export();
  let reads = 0;
  let value = {
    get a() {
      reads++;
      return 1;
    },
  };
  for (let depth = 0; depth < 16; depth++) value = { a: 1, next: value };
  expect((await validate(Node, value)).success).toBe(true);
  expect(reads).toBe(1);
});

test("an asynchronous refinement runs once, in a union too", async () => {
  let runs = 0;
  const free = z.object({ name: z.string().refine(async (name) => ++runs && name !== "ada", "is taken") });
  const schema = z.union([free, z.object({ id: z.number() })]);
  expect(await outcomeOf(schema, { name: "bo" })).toEqual({ name: "bo" });
  expect(runs).toBe(1);
  expect(await outcomeOf(free, { name: "ada" })).toEqual(["name: custom"]);
  expect(
    await outcomeOf(
      v.pipeAsync(
        v.string(),
        v.checkAsync(async () => false),
      ),
      "a",
    ),
  ).toEqual([": invalid"]);
});

describe("what counts as a schema", () => {
  test("an IAssert stands for its constraint", async () => {
    expect(await outcomeOf({ getConstraint: () => Assert({ n: "number" }) }, { n: 1, x: 1 })).toEqual({
      n: 1,
    });
  });

  test("anything else is refused with advice", async () => {
    for (const value of [
      null,
      undefined,
      "string",
      { name: "string" },
      () => 1,
      { getConstraint: () => "string" },
    ]) {
      expect(isSchema(value)).toBe(false);
      await expect(validate(value, 1)).rejects.toMatchObject({ code: "E_INVALID_SCHEMA" });
    }
    expect([type("string"), z.string(), v.string()].every(isSchema)).toBe(true);
  });

  test("a schema that tells nothing of its shape has a limitation", () => {
    expect(limitationOf(v.string())).toContain("This valibot schema gives no JSON Schema");
    expect([type("string"), z.string()].map(limitationOf)).toEqual([undefined, undefined]);
  });
});

test("InputOf and OutputOf follow the schema", async () => {
  const complaints = await typecheck({
    "src/types.ts": `
      import { type IAssert, type InputOf, type OutputOf, type SchemaType, type } from "bannock/validation";
      import { z } from "zod";
      const ark = type({ page: "number = 1", id: "string.integer.parse" });
      const zod = z.object({ page: z.number().default(1), id: z.string().transform(Number) });
      class Paging implements IAssert { getConstraint() { return ark; } }
      export const schemas: SchemaType[] = [ark, zod, new Paging()];
      ${["typeof ark", "typeof zod", "Paging"]
        .map(
          (schema) => `{
        const input: InputOf<${schema}> = { id: "1" };
        const output: OutputOf<${schema}> = { id: 1, page: 1 };
        // @ts-expect-error
        const parsed: InputOf<${schema}> = { id: 1 };
        // @ts-expect-error
        const unfilled: OutputOf<${schema}> = { id: 1 };
      }`,
        )
        .join("\n")}
      // @ts-expect-error
      export const plain: SchemaType = { name: "string" };`,
  });
  expect(complaints).toEqual({});
}, 60_000);
