import { describe, expect, test } from "bun:test";
import { compileParameter, compileText, Invalid } from "@bannock/validation/internal";
import { scope, type } from "bannock/validation";
import fc from "fast-check";
import { z } from "zod";

function fieldsOf(entries) {
  const fields = Object.create(null);
  for (const [key, value] of entries) fields[key] = key in fields ? [fields[key], value].flat() : value;
  return fields;
}

function read(schema, query, options) {
  const result = compileText(
    schema,
    options,
  )(fieldsOf(typeof query === "string" ? new URLSearchParams(query) : query));
  return result instanceof Invalid
    ? result.failures.map(({ path, code }) => `${path}: ${code}`).join()
    : result;
}

const day = new Date("2024-02-29T00:00:00Z");
const file = new File(["a"], "a.txt");
const noFile = new File([], "");
const Point = type({ x: "number", "at?": "Date" });
const ZodPoint = z.object({ x: z.number(), at: z.date().optional() });
const ArkTree = scope({ Tree: { "next?": "Tree", "n?": "number" } }).export().Tree;
const ZodTree = z.object({
  n: z.number().optional(),
  get next() {
    return ZodTree.optional();
  },
});
const refused = (code) => ({ refused: `a: ${code}` });

// The field `a` in ArkType and in zod, and what each query gives it.
const fields = {
  string: [
    "string",
    z.string(),
    {
      "a=007": "007",
      "a=true": "true",
      "a=": "",
      "a=[1]": "[1]",
      "a=1&a=2": refused("repeated"),
      "": refused("required"),
    },
  ],
  number: [
    "number",
    z.number(),
    {
      "a=2": 2,
      "a=-1.5": -1.5,
      "a=1e21": 1e21,
      "a=": refused("required"),
      "a=1&a=1": refused("repeated"),
      "a=9007199254740993": refused("unsafe_integer"),
      ...Object.fromEntries(
        ["0x10", "%201", "1%0A", "1e999", "NaN", "Infinity", "1_000", "1,5", "1.", "１"].map((text) => [
          `a=${text}`,
          refused("type"),
        ]),
      ),
    },
  ],
  integer: [
    "number.integer",
    z.int(),
    { "a=9007199254740991": 2 ** 53 - 1, "a=-1e20": refused("unsafe_integer"), "a=1.5": refused("integer") },
  ],
  boolean: [
    "boolean",
    z.boolean(),
    {
      "a=true": true,
      "a=on": true,
      "a=1": true,
      "a=false": false,
      "a=0": false,
      "a=off": false,
      "a=yes": refused("type"),
    },
  ],
  bigint: ["bigint", z.bigint(), { "a=9007199254740993": 9007199254740993n, "a=1.5": refused("type") }],
  date: ["Date", z.date(), { "a=2024-02-29": day, "a=2023-02-29": refused("type"), "a=1": refused("type") }],
  literals: [
    "1 | '2' | true",
    z.literal([1, "2", true]),
    { "a=1": 1, "a=2": "2", "a=true": true, "a=3": refused("enum") },
  ],
  "nullable number": [
    "number | null",
    z.number().nullable(),
    { "a=null": null, "a=": null, "a=0": 0, "": refused("required") },
  ],
  "nullable string": [
    "string | null",
    z.string().nullable(),
    { "a=null": "null", "a=": "", '$json={"a":null}': null },
  ],
  "string or number": [
    "string | number",
    z.union([z.number(), z.string()]),
    { "a=1": "1", '$json={"a":1}': 1 },
  ],
  "address or number": [
    "string.email | number",
    z.union([z.email(), z.number()]),
    { "a=1": 1, "a=a@b.co": "a@b.co", "a=x": refused("format") },
  ],
  "word or number": [
    "'all' | number > 0 | boolean",
    z.union([z.literal("all"), z.number().gt(0), z.boolean()]),
    { "a=all": "all", "a=1": 1, "a=false": false },
  ],
  morph: ["string.integer.parse", z.string().transform(Number), { "a=12": 12 }],
  strings: [
    "string[]",
    z.array(z.string()),
    { "": [], "a=": [""], "a=x,y": ["x,y"], "a=[]": ["[]"], "a=y&a=x": ["y", "x"] },
  ],
  numbers: [
    "number[]",
    z.array(z.number()),
    { "a=": [], "a=1": [1], "a=1&a=2": [1, 2], "a=1&a=x": { refused: "a.1: type" } },
  ],
  "one or many": [
    "number | number[]",
    z.union([z.number(), z.array(z.number())]),
    { "a=1": 1, "a=1&a=2": [1, 2] },
  ],
  object: [
    Point,
    ZodPoint,
    {
      'a={"x":1,"at":"2024-02-29","y":1,"__proto__":{"x":2}}': { x: 1, at: day },
      'a={"x":"1"}': { refused: "a.x: type" },
      "a={": refused("format"),
      "a=1": refused("type"),
      "a=[]": refused("type"),
      "a={}&a={}": refused("repeated"),
    },
  ],
  objects: [
    Point.array(),
    z.array(ZodPoint),
    {
      'a=[{"x":1}]': [{ x: 1 }],
      'a={"x":1}': [{ x: 1 }],
      'a={"x":1}&a={"x":2}': [{ x: 1 }, { x: 2 }],
      "a=[]": [],
    },
  ],
  lists: [
    "number[][]",
    z.array(z.array(z.number())),
    { "a=[[1],[2]]": [[1], [2]], "a=[1]&a=[2]": [[1], [2]] },
  ],
  tuple: [
    ["string", "number"],
    z.tuple([z.string(), z.number()]),
    { 'a=["1",2]': ["1", 2], "a=1&a=2": ["1", 2], "": refused("required") },
  ],
  recursion: [
    ArkTree,
    ZodTree,
    {
      'a={"next":{"n":1,"x":1}}': { next: { n: 1 } },
      [`a=${'{"next":'.repeat(64)}{}${"}".repeat(64)}`]: refused("too_deep"),
    },
  ],
  anything: [
    "unknown",
    z.unknown(),
    { "a=1": "1", "a=1&a=2": ["1", "2"], 'a=1&$json={"a":2}': refused("repeated") },
  ],
};

describe("a field takes what its schema asks for", () => {
  for (const [name, [definition, zod, outcomes]] of Object.entries(fields)) {
    test(name, () => {
      for (const schema of [type({ a: definition }), z.object({ a: zod })]) {
        for (const [query, outcome] of Object.entries(outcomes)) {
          expect([query, read(schema, query)]).toEqual([query, outcome?.refused ?? { a: outcome }]);
        }
      }
    });
  }
});

describe.each([
  [
    "ArkType",
    {
      optional: type({
        page: "number = 1",
        "on?": "boolean",
        "sort?": "'a' | 'b'",
        "q?": "string",
        "ids?": "number[]",
      }),
      upload: type({ scans: "File[]", "cover?": "File" }),
      tagged: type({ kind: "1", v: "number" }).or({ kind: "2", v: "boolean", w: "string" }),
      both: type({ a: "number" }).and({ b: "boolean" }),
      counts: type({ "[string]": "number" }),
      strict: type({ "+": "reject", "a?": "number" }),
    },
  ],
  [
    "zod",
    {
      optional: z.object({
        page: z.number().default(1),
        on: z.boolean().optional(),
        sort: z.enum(["a", "b"]).optional(),
        q: z.string().optional(),
        ids: z.array(z.number()).optional(),
      }),
      upload: z.object({ scans: z.array(z.file()), cover: z.file().optional() }),
      tagged: z.discriminatedUnion("kind", [
        z.object({ kind: z.literal(1), v: z.number() }),
        z.object({ kind: z.literal(2), v: z.boolean(), w: z.string() }),
      ]),
      both: z.object({ a: z.number() }).and(z.object({ b: z.boolean() })),
      counts: z.record(z.string(), z.number()),
      strict: z.strictObject({ a: z.number().optional() }),
    },
  ],
])("a query or form in %s", (_, schemas) => {
  test("takes an empty optional field as absent, unless it is a string", () => {
    expect(read(schemas.optional, "page=&on=&sort=&q=&ids=&other=1")).toStrictEqual({ page: 1, q: "" });
  });

  test("takes files in order, and an empty file input as absent", () => {
    const other = new File([], "empty.txt");
    const { scans } = read(schemas.upload, [
      ["scans", other],
      ["scans", noFile],
      ["scans", file],
    ]);
    expect(scans.map(({ name }) => name)).toEqual(["empty.txt", "a.txt"]);
    expect(
      read(schemas.upload, [
        ["scans", file],
        ["cover", ""],
      ]),
    ).toEqual({ scans: [file] });
    expect(
      read(schemas.upload, [
        ["scans", noFile],
        ["cover", noFile],
      ]),
    ).toStrictEqual({ scans: [] });
    expect(
      read(schemas.upload, [
        ["cover", file],
        ["cover", file],
      ]),
    ).toBe("cover: repeated");
  });

  test("is converted by the branch that it names", () => {
    expect(read(schemas.tagged, "kind=1&v=1&w=x")).toEqual({ kind: 1, v: 1 });
    expect(read(schemas.tagged, "kind=2&v=1&w=x")).toEqual({ kind: 2, v: true, w: "x" });
    expect(read(schemas.tagged, "kind=2&v=true")).toBe("w: required");
  });

  test("may be an intersection, a record or strict", () => {
    expect(read(schemas.both, "a=1&b=true&c=1")).toEqual({ a: 1, b: true });
    expect(read(schemas.counts, 'a=1&__proto__=2&$json={"b":2,"__proto__":{}}')).toStrictEqual({
      a: 1,
      b: 2,
    });
    expect(read(schemas.strict, '$json={"a":1}')).toEqual({ a: 1 });
    expect(read(schemas.strict, "b=1")).toBe("b: unknown_key");
  });

  test("takes fields from $json exactly as they are", () => {
    expect(read(schemas.optional, 'page=2&$json={"ids":[]}')).toEqual({ page: 2, ids: [] });
    expect(read(schemas.optional, '$json={"page":"2"}')).toBe("page: type");
    expect(read(schemas.optional, "$json={")).toBe("$json: format");
    expect(read(schemas.optional, "$json=[]")).toBe("$json: type");
    expect(read(schemas.optional, '$json={"ids":[]}', { maxDepth: 1 })).toBe("$json: too_deep");
  });
});

test("a path parameter is converted like a field", () => {
  expect(
    [type("number.integer"), z.int(), type("string")].map((schema) => compileParameter(schema)("7")),
  ).toEqual([7, 7, "7"]);
  expect(compileParameter(type("number"))("0x7").failures).toMatchObject([{ path: "", code: "type" }]);
});

test("a morph that throws on a refused value does not hide the refusal", () => {
  expect(read(type({ a: type("unknown").pipe(Number) }), 'a=1&$json={"a":2}')).toBe("a: repeated");
});

describe("for any input", () => {
  const json = fc.jsonValue({ maxDepth: 3 });
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.double().map(String),
    fc.bigInt().map(String),
    json.map((value) => JSON.stringify(value)),
    fc
      .dictionary(fc.constantFrom("a", "x", "next", "__proto__", "toString"), json)
      .map((value) => JSON.stringify(value)),
    fc.constantFrom("", "true", "null", "2024-02-29", "0000-00-00", "[".repeat(5000), file, noFile),
  );
  const entries = fc.array(
    fc.tuple(fc.constantFrom("a", "a", "$json", "__proto__", "constructor", ""), text),
    { maxLength: 4 },
  );

  test("a validator gives failures, or an output that its schema's type allows", () => {
    const pairs = Object.values(fields).map(([definition, zod]) => [
      type({ a: definition }),
      z.object({ a: zod }),
    ]);
    fc.assert(
      fc.property(entries, (given) => {
        for (const [ark, zod] of pairs) {
          for (const result of [read(ark, given), read(zod, given)]) {
            if (typeof result !== "string") expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
          }
          const result = read(ark, given);
          if (typeof result !== "string") expect(ark.out.allows(result)).toBe(true);
        }
      }),
      { seed: 1, numRuns: 300 },
    );
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  test("a value that is written as documented arrives unchanged", () => {
    const schema = type({
      "s?": "string | null",
      "n?": "number | null",
      "b?": "boolean",
      "d?": "Date",
      "i?": "bigint",
      "l?": "(string | null)[]",
    });
    const values = fc.record(
      {
        s: fc.option(fc.string()),
        n: fc.option(fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((n) => n + 0)),
        b: fc.boolean(),
        d: fc.date({ min: new Date("0001-01-01"), max: new Date("9999-01-01"), noInvalidDate: true }),
        i: fc.bigInt(),
        l: fc.array(fc.option(fc.string({ maxLength: 1 })), { maxLength: 2 }),
      },
      { requiredKeys: [], noNullPrototype: true },
    );
    fc.assert(
      fc.property(values, (value) => {
        const query = new URLSearchParams();
        const exact = {};
        for (const [key, field] of Object.entries(value)) {
          const items = [field].flat();
          if (items.length === 0 || items.includes(null)) exact[key] = field;
          else {
            for (const item of items) {
              query.append(key, item instanceof Date ? item.toISOString() : String(item));
            }
          }
        }
        query.append("$json", JSON.stringify(exact));
        expect(read(schema, String(query))).toEqual(value);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
