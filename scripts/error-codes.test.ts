import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { repositoryRoot } from "./testing/scratch.js";

function codesIn(pattern, code) {
  const files = [...new Bun.Glob(pattern).scanSync({ cwd: repositoryRoot, absolute: true })];
  const sources = files
    .filter((file) => !/\.test\.|\/fixtures\//.test(file))
    .map((file) => readFileSync(file, "utf8"));
  return new Set(sources.flatMap((text) => text.match(code) ?? []));
}

test("the manual lists every error code that the kit's source spells out", () => {
  const documented = codesIn("docs/**/*.md", /\bE_[A-Z_]+/g);
  const used = codesIn("packages/*/src/**/*.ts", /\bE_[A-Z_]*[A-Z](?=[":])/g);
  expect(used).toContain("E_ROUTE_NOT_FOUND");
  expect([...used.difference(documented)]).toEqual([]);
});
