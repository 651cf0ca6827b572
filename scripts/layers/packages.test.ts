import { expect, test } from "bun:test";
import { outsideFolder, repositoryRoot } from "../testing/scratch.js";
import { findLayerFaults } from "./packages.js";

test("packages and apps keep to the layers", () => {
  expect(findLayerFaults(repositoryRoot)).toEqual([]);
});

test("each kind of breach is found, in type imports too", async () => {
  const manifest = (...names) =>
    JSON.stringify({
      exports: { ".": "./src/index.ts" },
      dependencies: Object.fromEntries(names.map((name) => [name, "*"])),
    });
  const root = await outsideFolder({
    "packages/exception/package.json": manifest(),
    "packages/http/package.json": manifest("@bannock/app", "@bannock/exception"),
    "packages/http/src/index.ts": `import type { A } from "@bannock/app";
import { type B } from "@bannock/exception/src/status.js";
export * from "../../exception/src/index.js";
export { Exception } from "@bannock/exception";
await import("jose");`,
    "apps/shop/package.json": manifest("@bannock/exception"),
    "apps/shop/src/main.ts": 'import "@bannock/exception";',
  });
  expect(findLayerFaults(root)).toEqual([
    "apps/shop/src/main.ts: @bannock/exception is not something that users can import",
    "packages/http/src/index.ts: ../../exception/src/index.js leaves its own folder",
    "packages/http/src/index.ts: @bannock/app is not in a lower layer",
    "packages/http/src/index.ts: @bannock/exception/src/status.js is not an entry of that package",
    "packages/http/src/index.ts: jose is not named in its package.json",
  ]);
});
