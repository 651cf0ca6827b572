import { expect, test } from "bun:test";
import { generateOpenApi } from "bannock/codegen";
import { scope, type } from "bannock/validation";
import { z } from "zod";
import { openApiProblems, thirdPartyClient } from "../../../../scripts/testing/openapi.js";
import { typecheckFolder } from "../../../../scripts/testing/typecheck.js";

const describe = (response) =>
  generateOpenApi([{ name: "api.shapes.show", method: "GET", path: "/shape", response }]);

/** Each discriminator, as its key and the required keys of the schema that each tag leads to. */
function listDiscriminators(document) {
  const found = [];
  JSON.stringify(document, (_, value) => {
    if (!value?.discriminator) return value;
    const { propertyName, mapping } = value.discriminator;
    expect(new Set(value.oneOf.map(({ $ref }) => $ref))).toEqual(new Set(Object.values(mapping)));
    const follow = (reference) =>
      document.components.schemas[reference.split("/").at(-1)].required.toSorted().join();
    found.push([
      propertyName,
      Object.fromEntries(Object.entries(mapping).map(([tag, reference]) => [tag, follow(reference)])),
    ]);
    return value;
  });
  return found;
}

const shape = type({ kind: "'circle'", radius: "number" }).or({ kind: "'box' | 'tall box'", side: "number" });
const members = [
  z.object({ kind: z.literal("circle"), radius: z.number() }),
  z.object({ kind: z.enum(["box", "tall box"]), side: z.number() }),
];
const recursive = scope({
  Circle: { kind: "'circle'", radius: "number", "inner?": "Circle" },
  Box: { kind: "'box' | 'tall box'", side: "number", "inner?": "Box" },
}).export();

test.each([
  ["ArkType's", shape],
  ["zod's", z.discriminatedUnion("kind", members)],
  ["an unmarked", z.union(members)],
  ["a nested", type({ shapes: shape.array() })],
  ["a nullable", shape.or("null")],
  ["a recursive", recursive.Circle.or(recursive.Box)],
])("%s tagged union maps each tag to a named schema", async (_, schema) => {
  const document = describe(schema);
  expect(listDiscriminators(document)).toEqual([
    ["kind", { circle: "kind,radius", box: "kind,side", "tall box": "kind,side" }],
  ]);
  expect(await openApiProblems(document)).toEqual([]);
});

test.each([
  ["no common key", type({ a: "'a'" }).or({ b: "'b'" })],
  ["an optional tag", type({ "kind?": "'a'", a: "1" }).or({ kind: "'b'" })],
  ["tags that are not text", type({ ok: "true", a: "1" }).or({ ok: "false" })],
  ["a shared tag", type({ kind: "'a' | 'b'", a: "1" }).or({ kind: "'b'", b: "1" })],
])("a union with %s has no discriminator", (_, schema) => {
  expect(listDiscriminators(describe(schema))).toEqual([]);
});

test("a third party's client narrows by the tag", async () => {
  const { folder } = await thirdPartyClient(describe(shape), "http://127.0.0.1");
  await Bun.write(
    `${folder}/use.ts`,
    `import type { ApiShapesShowResponse } from "./client";
export const measure = (shape: ApiShapesShowResponse): number => (shape.kind === "circle" ? shape.radius : shape.side);
// @ts-expect-error: only a circle has one
export const radius = (shape: ApiShapesShowResponse) => shape.radius;`,
  );
  expect(await typecheckFolder(folder)).toEqual({});
});
