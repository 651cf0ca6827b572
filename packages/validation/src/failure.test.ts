import { describe, expect, test } from "bun:test";
import { type, validate } from "bannock/validation";
import * as v from "valibot";
import { z } from "zod";

const issuesOf = async (schema, value) => (await validate(schema, value)).issues;
const day = "2020-01-01T00:00:00.000Z";

// ArkType's definition, zod's, a value that fails both, and what both must say.
const cases = [
  ["string", z.string(), undefined, "required", "is required"],
  ["'a' | 'b'", z.enum(["a", "b"]), undefined, "required", "is required"],
  ["string", z.string(), 1, "type", "must be a string", { expected: "string" }],
  ["string | null", z.string().nullable(), 1, "type", "must be a string", { expected: "string" }],
  ["boolean", z.boolean(), 1, "type", "must be true or false", { expected: "boolean" }],
  ["string[]", z.array(z.string()), 1, "type", "must be a list", { expected: "array" }],
  ["Date", z.date(), "soon", "type", "must be a date", { expected: "date" }],
  ["File", z.file(), "a.txt", "type", "must be a file", { expected: "file" }],
  ["File", z.instanceof(File), "a.txt", "type", "must be a file", { expected: "file" }],
  [
    { "a?": "string" },
    z.object({ a: z.string().optional() }),
    [],
    "type",
    "must be an object",
    { expected: "object" },
  ],
  [
    "string | number",
    z.union([z.string(), z.number()]),
    true,
    "type",
    "must be a number or a string",
    { expected: "number, string" },
  ],
  [
    "string | boolean",
    z.union([z.string(), z.boolean()]),
    1,
    "type",
    "must be a boolean or a string",
    { expected: "boolean, string" },
  ],
  ["number.integer", z.int(), "1", "type", "must be a number", { expected: "number" }],
  ["number.integer", z.int(), 1.5, "integer", "must be an integer"],
  [
    "number.integer",
    z.number().int(),
    2 ** 53,
    "unsafe_integer",
    "must be between -9007199254740991 and 9007199254740991",
    { limit: 2 ** 53 - 1 },
  ],
  ["number >= 2", z.number().min(2), 1, "min", "must be at least 2", { limit: 2 }],
  ["number <= 2", z.number().max(2), 3, "max", "must be at most 2", { limit: 2 }],
  ["number > 2", z.number().gt(2), 2, "exclusive_min", "must be more than 2", { limit: 2 }],
  ["number < 2", z.number().lt(2), 2, "exclusive_max", "must be less than 2", { limit: 2 }],
  ["number % 5", z.number().multipleOf(5), 2, "multiple_of", "must be a multiple of 5", { divisor: 5 }],
  ["string >= 8", z.string().min(8), "a", "min_length", "must be at least 8 characters long", { limit: 8 }],
  ["string <= 1", z.string().max(1), "ab", "max_length", "must be at most 1 character long", { limit: 1 }],
  [
    "string == 2",
    z.string().length(2),
    "abc",
    "max_length",
    "must be at most 2 characters long",
    { limit: 2 },
  ],
  [
    "string >= 2 | number",
    z.union([z.string().min(2), z.number()]),
    "a",
    "min_length",
    "must be at least 2 characters long",
    { limit: 2 },
  ],
  ["string[] >= 1", z.array(z.string()).min(1), [], "min_items", "must have at least 1 item", { limit: 1 }],
  [
    "string[] <= 1",
    z.array(z.string()).max(1),
    ["a", "b"],
    "max_items",
    "must have at most 1 item",
    { limit: 1 },
  ],
  [
    `Date >= d'${day}'`,
    z.date().min(new Date(day)),
    "2019-01-01",
    "min_date",
    `must be ${day} or later`,
    { limit: day },
  ],
  [
    `Date <= d'${day}'`,
    z.date().max(new Date(day)),
    "2021-01-01",
    "max_date",
    `must be ${day} or earlier`,
    { limit: day },
  ],
  [/^a+$/, z.string().regex(/^a+$/), "b", "pattern", "must match the pattern ^a+$", { pattern: "^a+$" }],
  ["string.email", z.email(), "b", "format", "must be an email address", { format: "email" }],
  [/^a\./, z.string().startsWith("a."), "b", "pattern", "must match the pattern ^a\\.", { pattern: "^a\\." }],
  [
    type("string.email").describe("Where to write"),
    z.email().describe("Where to write"),
    "b",
    "format",
    "must be an email address",
    { format: "email" },
  ],
  [type("string.url").describe("Their site"), z.url(), "b", "format", "must be a URL", { format: "url" }],
  [
    type(/^a$/).describe("a slug"),
    z.string().regex(/^a$/, "must be a slug"),
    "b",
    "custom",
    "must be a slug",
  ],
  ["string.url", z.url(), "b", "format", "must be a URL", { format: "url" }],
  ["string.uuid.v4", z.uuidv4(), "b", "format", "must be a UUID", { format: "uuid" }],
  [
    "string.date.iso",
    z.iso.datetime(),
    "b",
    "format",
    "must be an ISO 8601 date and time",
    { format: "date-time" },
  ],
  ["'b' | 'a'", z.enum(["b", "a"]), "c", "enum", 'must be one of "a", "b"', { expected: '"a", "b"' }],
  [
    "10 | 2",
    z.union([z.literal(10), z.literal(2)]),
    3,
    "enum",
    "must be one of 2, 10",
    { expected: "2, 10" },
  ],
  ["true", z.literal(true), false, "enum", "must be true", { expected: "true" }],
  [type("string").narrow(() => false), z.string().refine(() => false), "a", "invalid", "is invalid"],
  [type.string.atLeastLength(3, "Too short"), z.string().min(3, "Too short"), "a", "custom", "Too short"],
  [type("string").message("Name it"), z.string({ error: "Name it" }), undefined, "custom", "Name it"],
  [type("'a' | 'b'").message("Pick one"), z.enum(["a", "b"], "Pick one"), "c", "custom", "Pick one"],
  [type("string.email").message("Bad address"), z.email("Bad address"), "c", "custom", "Bad address"],
  [
    type("string").narrow((_, context) => context.mustBe("free")),
    z.string().refine(() => false, "must be free"),
    "a",
    "custom",
    "must be free",
  ],
  [
    type("string").narrow((_, context) => context.reject({ message: "Taken" })),
    z.string().superRefine((_, context) => context.addIssue("Taken")),
    "a",
    "custom",
    "Taken",
  ],
  [
    type("string").describe("The name"),
    z.string().describe("The name"),
    1,
    "type",
    "must be a string",
    { expected: "string" },
  ],
];

describe("ArkType and zod fail alike", () => {
  for (const [definition, zod, field, code, message, params] of cases) {
    test(`${code}: ${message}`, async () => {
      const expected = [{ path: "list.0.field", code, message, ...(params && { params }) }];
      const value = { list: [{ field }] };
      expect(await issuesOf(type({ list: type({ field: definition }).array() }), value)).toEqual(expected);
      expect(await issuesOf(z.object({ list: z.array(z.object({ field: zod })) }), value)).toEqual(expected);
    });
  }

  test.each([
    [type({ kind: "'a'", n: "number" }).or({ kind: "'b'" })],
    [
      z.discriminatedUnion("kind", [
        z.object({ kind: z.literal("a"), n: z.number() }),
        z.object({ kind: z.literal("b") }),
      ]),
    ],
  ])("in a tagged union", async (schema) => {
    expect(await issuesOf(schema, {})).toMatchObject([{ path: "kind", code: "required" }]);
    expect(await issuesOf(schema, { kind: "c" })).toMatchObject([
      { path: "kind", message: 'must be one of "a", "b"' },
    ]);
    expect(await issuesOf(schema, { kind: "a", n: "" })).toMatchObject([{ path: "n", code: "type" }]);
  });

  test.each([[type({ "+": "reject" })], [z.strictObject({})]])("within bounds", async (schema) => {
    const keys = Array.from({ length: 500 }, (_, index) => [`${index}${"😀".repeat(500)}`, 1]);
    const issues = await issuesOf(schema, Object.fromEntries(keys));
    expect(issues).toHaveLength(50);
    for (const { path, code } of issues) {
      expect([code, path.length <= 200, path.isWellFormed()]).toEqual(["unknown_key", true, true]);
    }
  });
});

test("zod's limits on a file's size have codes", async () => {
  const file = new File(["abc"], "a.txt");
  expect(await issuesOf(z.file().max(2), file)).toMatchObject([
    { code: "max_size", message: "must be at most 2 bytes" },
  ]);
  expect(await issuesOf(z.file().min(4), file)).toMatchObject([{ code: "min_size", params: { limit: 4 } }]);
});

test("a refused integer is reported beside the library's failures", async () => {
  expect(await issuesOf(type({ id: "number.integer", name: "string" }), { id: 1e20 })).toMatchObject([
    { path: "id", code: "unsafe_integer" },
    { path: "name", code: "required" },
  ]);
});

test("a large value is checked only up to its first failure", async () => {
  for (const schema of [type("string[]"), z.array(z.string())]) {
    expect(await issuesOf(schema, Array(1000).fill(1))).toHaveLength(50);
    expect(await issuesOf(schema, Array(1001).fill(1))).toMatchObject([{ path: "0", code: "type" }]);
  }
});

test("no failure quotes the value", async () => {
  const schemas = [
    ...["number", "'a' | 'b'", "string.json.parse", "string.date.parse", "string.url.parse"].map((each) =>
      type(each),
    ),
    z.enum(["a"]),
    v.number(),
    v.pipe(v.string(), v.email()),
  ];
  for (const schema of schemas) {
    const issues = await issuesOf(schema, "{hunter");
    expect(issues).toHaveLength(1);
    expect(Bun.inspect(issues)).not.toContain("hunter");
  }
});
