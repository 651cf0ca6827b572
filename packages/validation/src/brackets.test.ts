import { expect, test } from "bun:test";
import { compileText, Invalid } from "@bannock/validation/internal";
import axios from "axios";
import { scope, type } from "bannock/validation";
import fc from "fast-check";
import { z } from "zod";

function read(schema, query, options) {
  const fields = Object.create(null);
  for (const [key, value] of new URLSearchParams(query)) {
    fields[key] = key in fields ? [fields[key], value].flat() : value;
  }
  const result = compileText(schema, options)(fields);
  return result instanceof Invalid
    ? result.failures.map(({ path, code }) => `${path}: ${code}`).join()
    : result;
}

const Search = type({
  "ids?": "number[]",
  "page?": "number",
  "point?": ["number", "number"],
  "filter?": { "status?": "'open' | 'shut'", "tags?": "string[]" },
  "rows?": type({ name: "string", "n?": "number" }).array(),
  "byId?": "Record<string, number>",
  "open?": "unknown",
});

test.each([
  ["ids[]=1", { ids: [1] }],
  ["ids=1&ids[]=2", { ids: [1, 2] }],
  ["ids[10]=3&ids[2]=2&ids[999999999999]=4", { ids: [2, 3, 4] }],
  ["filter[status]=open&filter[tags][]=a&filter[other]=1", { filter: { status: "open", tags: ["a"] } }],
  ['filter{}={"status":"shut"}', { filter: { status: "shut" } }],
  ["rows[0][name]=a&rows[1][name]=b&rows[1][n]=2", { rows: [{ name: "a" }, { name: "b", n: 2 }] }],
  ["byId[0]=1&byId[7]=2", { byId: { 0: 1, 7: 2 } }],
  ["open[a][]=1", { open: { a: ["1"] } }],
  ["other[]=1&filter[__proto__][status]=open", {}],
  ["filter.status=open&filter.tags[]=a&filter.tags.0=b", { filter: { status: "open", tags: ["b", "a"] } }],
  ["rows[0].name=a&rows.1.name=b&rows[1].n=2", { rows: [{ name: "a" }, { name: "b", n: 2 }] }],
  ["byId[a.b]=1&page=1&page.x=9&filter.__proto__.status=open", { byId: { "a.b": 1 }, page: 1 }],
  [`filter${".a".repeat(5000)}=1`, "filter: too_deep"],
  ["ids[]=x", "ids.0: type"],
  ["ids[a]=1", "ids: type"],
  ["page[]=1", "page: type"],
  ["filter[]=open", "filter: type"],
  ["point[1]=1&point[2]=2", expect.stringContaining("point")],
  ["filter[status]=open&filter[status]=shut", "filter.status: repeated"],
  ["filter={}&filter[status]=open", "filter: repeated"],
  ['ids[]=1&$json={"ids":[2]}', "ids: repeated"],
  ["rows[][name]=a&rows[][name]=b", "rows.0.name: repeated"],
  [`open${"[a]".repeat(5000)}=1`, "open: too_deep"],
])("bracket keys, case %#", (query, expected) => {
  expect(read(Search, query)).toEqual(expected);
});

test("a key that the schema spells with brackets, or takes as any text key, stays as it is", () => {
  expect(read(type({ "ids[]": "number[]", "ids?": "string" }), "ids[]=1")).toEqual({ "ids[]": [1] });
  const Dotted = type({ "a.b": "number[]", "a?": "object" });
  for (const query of ["a.b=1", "a.b[]=1"]) expect(read(Dotted, query)).toEqual({ "a.b": [1] });
  expect(read(type("Record<string, string>"), "a[b]=1")).toEqual({ "a[b]": "1" });
  expect(read(type("Record<string, number[]>"), "a[]=1")).toEqual({ a: [1] });
});

test("unions nested to the limit are read", () => {
  const { Node } = scope({
    Node: [{ kind: "'a'", "next?": "Node" }, "|", { kind: "'b'", "next?": "Node" }],
  }).export();
  const query = Array.from({ length: 40 }, (_, depth) => `next${"[next]".repeat(depth)}[kind]=b`).join("&");
  expect(read(Node, `kind=a&${query}`).next.next.kind).toBe("b");
});

test("a time with no zone is told that it needs one", () => {
  for (const schema of [type({ at: "Date | null" }), z.object({ at: z.date() })]) {
    const { failures } = compileText(schema)({ at: "2026-01-31T09:30" });
    expect(failures).toMatchObject([{ path: "at", message: expect.stringContaining("time zone") }]);
  }
});

// A zod schema, with an arbitrary of its values.
const { shape } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      [z.number(), fc.integer()],
      [z.boolean(), fc.boolean()],
      [z.string(), fc.string({ unit: "grapheme" })],
      [z.date(), fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true })],
    ),
    tie("value").map(([schema, values]) => [
      z.array(schema),
      fc.array(values, { minLength: 1, maxLength: 3 }),
    ]),
    tie("shape"),
  ),
  shape: fc
    .dictionary(fc.constantFrom("a", "b c", "é", "0", "7"), tie("value"), { minKeys: 1 })
    .map((fields) => {
      const side = (index) =>
        Object.fromEntries(Object.entries(fields).map(([key, pair]) => [key, pair[index]]));
      return [z.object(side(0)), fc.record(side(1), { noNullPrototype: true })];
    }),
}));

test("whatever axios writes for a schema's value is read back as that value", () => {
  const cases = shape.chain(([schema, values]) => fc.tuple(fc.constant(schema), values));
  fc.assert(
    fc.property(cases, fc.constantFrom(false, true, null), ([schema, params], indexes) => {
      const uri = axios.getUri({ url: "/", params, paramsSerializer: { indexes } });
      expect(read(schema, uri.slice(2))).toEqual(params);
    }),
    { seed: 18, numRuns: 150 },
  );
});

test("any bracket key gives a value or issues, and changes no prototype", () => {
  const piece = fc.constantFrom(
    "[",
    "]",
    "[]",
    "[0]",
    "[status]",
    "[name]",
    "[__proto__]",
    "[constructor]",
    "[prototype]",
    "{}",
  );
  const key = fc.tuple(
    fc.constantFrom("ids", "filter", "rows", "byId", "open", "point", "__proto__"),
    fc.array(piece),
  );
  fc.assert(
    fc.property(fc.array(key), (keys) => {
      const result = read(Search, keys.map(([name, pieces]) => `${name}${pieces.join("")}=1`).join("&"));
      expect(typeof result === "string" || Search.allows(result)).toBe(true);
      expect([{}.status, {}.name, [][0]]).toEqual([undefined, undefined, undefined]);
    }),
    { seed: 18, numRuns: 1000 },
  );
});
