import { expect, test } from "bun:test";
import { outsideFolder, repositoryRoot } from "../testing/scratch.js";
import { findCircles } from "./circles.js";
import { readImports } from "./imports.js";

async function checkFiles(files) {
  const placed = Object.entries(files).map(([name, source]) => [`packages/shop/src/${name}`, source]);
  const root = await outsideFolder(Object.fromEntries(placed));
  return findCircles(readImports(root)).map((fault) => fault.replaceAll("packages/shop/src/", ""));
}

const importing = (...names) => names.map((name) => `import "./${name}.js";`).join("\n");

test("no circle of imports crosses a folder or has more than three files", () => {
  expect(findCircles(readImports(repositoryRoot)).join("\n")).toBe("");
});

test("three files of one folder may import each other, and others may lead into and out of them", async () => {
  const three = { "a.ts": importing("b"), "b.ts": importing("c"), "c.ts": importing("a", "low/leaf") };
  expect(await checkFiles({ ...three, "top.ts": importing("a", "low/leaf"), "low/leaf.ts": "" })).toEqual([]);
});

test("four may not, in one loop or in two that share a file", async () => {
  const start = { "a.ts": importing("b"), "b.ts": importing("c") };
  expect(await checkFiles({ ...start, "c.ts": importing("d"), "d.ts": importing("a") })).toEqual([
    `A circle of imports has more than 3 files:
  a.ts imports b.ts
  b.ts imports c.ts
  c.ts imports d.ts
  d.ts imports a.ts`,
  ]);
  expect(await checkFiles({ ...start, "c.ts": importing("a", "d"), "d.ts": importing("c") })).toHaveLength(1);
});

test.each([
  'import { cart } from "../index.js"; cart();',
  'import { unused } from "../index.js";',
  'import type { Cart } from "../index.js";',
  'import type Cart from "../index.js";',
  'import type * as shop from "../index.js";',
  'import {\n  type Cart,\n  type Item as Line,\n} from "../index.js";',
  'export type { Cart } from "../index.js";',
  'export type * from "../index.js";',
  'export * from "../index";',
  'export * from "..";',
  'export type Cart = import("../index.js").Cart;',
  'export const load = () => import("../index.ts");',
])("two files may not across a folder: %j", async (source) => {
  expect(await checkFiles({ "index.ts": importing("cart/view"), "cart/view.tsx": source })).toEqual([
    "A circle of imports crosses a folder:\n  cart/view.tsx imports index.ts\n  index.ts imports cart/view.tsx",
  ]);
});

test("comments, tests and fixtures close no circle", async () => {
  const files = {
    "index.ts": importing("cart/view", "cart/view.test", "fixtures/cart"),
    "cart/view.ts": '// import "../index.js";\n/**\n * import("../index.js")\n */',
    "cart/view.test.ts": 'import "../index.js";',
    "fixtures/cart.ts": 'import "../index.js";',
  };
  expect(await checkFiles(files)).toEqual([]);
});
