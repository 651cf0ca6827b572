import { expect, test } from "bun:test";
import { outsideFolder, repositoryRoot } from "../testing/scratch.js";
import { findFloorFaults } from "./floors.js";
import { readImports } from "./imports.js";

test("the files of app keep to its floors", () => {
  expect(findFloorFaults(readImports(repositoryRoot))).toEqual([]);
});

test("each way up or across is found, in type imports and lazy ones too", async () => {
  const files = {
    "features.ts": 'import "./core/step.js"; import "./features/cache/feature.js";',
    "testing/client.ts": 'import "../features.js";',
    "core/step.ts": 'import "./dispatch/tree.js"; import type { A } from "../features/cors/feature.js";',
    "core/dispatch/tree.ts": 'import "../../features.js";',
    "features/cors/feature.ts": 'import "../../core/step.js"; import("../cache/stores/memory.js");',
    "features/cache/feature.ts": 'import "./stores/memory.js"; import "../../testing/client.js";',
    "features/cache/stores/memory.ts": "",
  };
  const placed = Object.entries(files).map(([name, source]) => [`packages/app/src/${name}`, source]);
  const faults = findFloorFaults(readImports(await outsideFolder(Object.fromEntries(placed))));
  expect(faults.map((fault) => fault.replaceAll("packages/app/src/", ""))).toEqual([
    "core/dispatch/tree.ts: core may not import features.ts",
    "core/step.ts: core may not import features/cors/feature.ts",
    "features/cache/feature.ts: features/cache may not import testing/client.ts",
    "features/cors/feature.ts: features/cors may not import features/cache/stores/memory.ts",
  ]);
});
