import { describe, expect, test } from "bun:test";
import { compileJson, compileResponse, compileText, toJsonSchema } from "@bannock/validation/internal";
import Ajv from "ajv/dist/2020";
import { scope, type } from "bannock/validation";
import * as v from "valibot";
import { z } from "zod";

const compiled = (schema) =>
  new Ajv({ validateFormats: false, strictTypes: false, strictTuples: false }).compile(schema);
const ZodTree = z.object({
  at: z.date(),
  get children() {
    return z.array(ZodTree);
  },
});

describe.each([
  [
    "ArkType",
    {
      wire: type({
        at: "Date",
        scan: "File",
        size: "bigint",
        page: "number = 1",
        id: "string.integer.parse",
        born: "string.date.parse",
        even: type("number").narrow((n) => n % 2 === 0),
        name: type("string").describe("The name"),
        maybe: "string | undefined",
        "nick?": "string | undefined",
        since: type("Date").default(() => new Date(0)),
      }),
      tree: scope({ Tree: { at: "Date", children: "Tree[]" } }).export().Tree,
      odd: type({
        list: type({ map: "Map" }).array(),
        made: type("string").pipe((text) => text.length),
        free: "unknown",
      }),
    },
  ],
  [
    "zod",
    {
      wire: z.object({
        at: z.date(),
        scan: z.file(),
        size: z.bigint(),
        page: z.number().default(1),
        id: z.string().transform(Number).pipe(z.int()),
        born: z
          .string()
          .transform((text) => new Date(text))
          .pipe(z.date()),
        even: z.number().refine((n) => n % 2 === 0),
        name: z.string().describe("The name"),
        maybe: z.union([z.string(), z.undefined()]),
        nick: z.string().optional(),
        since: z.date().default(new Date(0)),
      }),
      tree: ZodTree,
      odd: z.object({
        list: z.array(z.object({ map: z.map(z.string(), z.string()) })),
        made: z.string().transform((text) => text.length),
        free: z.unknown(),
      }),
    },
  ],
])("JSON Schema from %s", (_, { wire, tree, odd }) => {
  test("describes the input as it is sent", () => {
    const { schema, warnings } = toJsonSchema(wire, "input");
    expect(warnings).toEqual([]);
    expect(schema.properties).toMatchObject({
      at: { type: "string", format: "date-time" },
      scan: { type: "string", format: "binary" },
      size: { type: "string" },
      page: { type: "number", default: 1 },
      id: { type: "string" },
      born: { type: "string" },
      even: { type: "number" },
      name: { description: "The name" },
      maybe: { type: "string" },
      nick: { type: "string" },
      since: { default: "1970-01-01T00:00:00.000Z" },
    });
    expect(schema.required).not.toContain("page");
    expect(compiled(schema)({})).toBe(false);
  });

  test("describes the output as it is received", () => {
    const { schema, warnings } = toJsonSchema(wire, "output");
    expect(warnings).toEqual([]);
    expect(schema.properties).toMatchObject({
      id: { type: "integer" },
      born: { type: "string", format: "date-time" },
    });
    expect(schema.required).toContain("page");
    const data = {
      at: new Date(),
      scan: new File([], "a"),
      size: 1n,
      id: "1",
      born: "2020-01-01",
      even: 2,
      name: "a",
      maybe: undefined,
    };
    const received = JSON.parse(JSON.stringify(compileResponse(wire)(data)));
    expect(compiled(schema)({ ...received, scan: "" })).toBe(true);
  });

  test("puts recursion in $defs", () => {
    const { schema } = toJsonSchema(tree, "input");
    expect(schema.$ref).toStartWith("#/$defs/");
    expect(JSON.stringify(schema)).not.toContain('"#"');
    const accepts = compiled(schema);
    expect([
      accepts({ at: "", children: [{ at: "", children: [] }] }),
      accepts({ at: "", children: [{}] }),
    ]).toEqual([true, false]);
  });

  test("warns of what it cannot express, by path", () => {
    const { schema, warnings } = toJsonSchema(odd, "output");
    expect(warnings.map(({ path }) => path).sort()).toEqual(["list.*.map", "made"]);
    expect([
      schema.properties.list.items.properties.map,
      schema.properties.made,
      schema.properties.free,
    ]).toEqual([{}, {}, {}]);
    expect(toJsonSchema(odd, "input").warnings.map(({ path }) => path)).toEqual(["list.*.map"]);
  });
});

test("a schema with no JSON Schema, or one that throws, is {} with a warning", () => {
  const failing = {
    "~standard": { ...v.string()["~standard"], jsonSchema: { input: () => JSON.parse("") } },
  };
  for (const schema of [v.string(), failing]) {
    expect(toJsonSchema(schema, "input")).toEqual({
      schema: {},
      warnings: [{ path: "", reason: expect.any(String) }],
    });
  }
});

test("another library's JSON Schema is enough to convert and strip", () => {
  const written = {
    type: "object",
    properties: {
      page: { type: ["integer", "null"] },
      tags: { type: "array", items: { enum: [1, 2] } },
      next: { $ref: "#" },
    },
    required: ["tags"],
  };
  const schema = {
    "~standard": {
      version: 1,
      vendor: "other",
      validate: (value) => ({ value }),
      jsonSchema: { input: () => written },
    },
  };
  expect(compileText(schema)({ page: "2", tags: "1", x: "1" })).toEqual({ page: 2, tags: [1] });
  expect(compileJson(schema)({ tags: [], next: { tags: [2], x: 1 } })).toEqual({
    tags: [],
    next: { tags: [2] },
  });
  expect(toJsonSchema(schema, "input").schema.$defs.Root.properties.next).toEqual({ $ref: "#/$defs/Root" });
});

test("a file with limits is still a file", () => {
  const upload = type({ name: "string", scan: type("File").and({ size: "number <= 2" }) });
  expect(toJsonSchema(upload, "input")).toMatchObject({
    schema: { properties: { name: { type: "string" } } },
    warnings: [],
  });
  expect(toJsonSchema(upload, "input").schema.properties.scan).toEqual({ type: "string", format: "binary" });
  expect(compileText(upload)({ name: "a", scan: new File(["abc"], "a") }).failures).toMatchObject([
    { path: "scan.size", code: "max" },
  ]);
});

test.each([
  ["ArkType", type("(string | undefined)[]"), type(["string", "undefined"])],
  ["zod", z.array(z.string().optional()), z.tuple([z.string(), z.undefined()])],
  [
    "a zod union",
    z.array(z.union([z.string(), z.undefined()])),
    z.tuple([z.string(), z.string().optional()]),
  ],
])("undefined in a list of %s leaves as null", (_, list, pair) => {
  for (const schema of [list, pair]) {
    const received = JSON.parse(JSON.stringify(compileResponse(schema)(["a", undefined])));
    const accepts = compiled(toJsonSchema(schema, "output").schema);
    expect([received, accepts(received), accepts(["a", 1])]).toEqual([["a", null], true, false]);
  }
});
