import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../../../scripts/testing/run.js";
import { outsideFolder, projectFolder, repositoryRoot } from "../../../../scripts/testing/scratch.js";
import { available, freshDatabase } from "../../../../scripts/testing/services.js";
import { typecheckFolder } from "../../../../scripts/testing/typecheck.js";
import { bannock } from "../fixtures/bannock.js";
import { planResource } from "../make/resource-blueprint.js";
import { starterFiles } from "../new/starter.js";

const starter = () =>
  projectFolder(Object.fromEntries([...starterFiles()].filter(([path]) => /^(src|migrations)\//.test(path))));

test.each([
  ["issue", "issues", "Issue"],
  ["Issues", "issues", "Issue"],
  ["blog_category", "blog-categories", "BlogCategory"],
  ["categories", "categories", "Category"],
  ["address", "addresses", "Address"],
  ["statuses", "statuses", "Status"],
  ["movies", "movies", "Movie"],
  ["equipment", "equipment", "Equipment"],
  ["person", "people", "Person"],
  ["sales-people", "sales-people", "SalesPerson"],
  ["children", "children", "Child"],
  ["BoxResource", "boxes", "Box"],
  ["注文", "注文", "注文"],
])("%s is served at /api/%s, as %s", (given, plural, subject) => {
  const { route, files } = planResource(given);
  expect(route.path).toBe(`/api/${plural}`);
  expect(files.get(`src/controllers/${plural}.ts`)).toContain(`subject: "${subject}"`);
});

test("five routes and their controller take at most 80 lines", () => {
  expect(
    planResource("issue").files.get("src/controllers/issues.ts").trim().split("\n").length,
  ).toBeLessThanOrEqual(80);
});

test("in a new app, what it writes passes its test, the lint and the type check", async () => {
  const folder = await starter();
  expect((await bannock(folder, ["make", "resource", "issue"])).output.replace(/\d{14}/, "1")).toBe(
    `Created migrations/1_create_issues.sql
Created src/permissions/issue.ts
Created src/repositories/issues.ts
Created src/controllers/issues.ts
Created src/controllers/issues.test.ts
It serves /api/issues to signed-in users, who each see only their own.
Its rules are apart from the app's. To use them in <Can>, see "Rules in several files" in node_modules/bannock/docs/permissions.md.
bannock dev and bannock start make its table, and so does bannock migrate up.
`,
  );
  const files = Object.fromEntries(planResource("issue").files);
  const names = ["i", "equipment", "value", "Route", "2fa", "café", "注文", '"`$x*/', `${"w".repeat(23)}y`];
  for (const [index, name] of names.entries()) {
    const plan = planResource(name);
    Object.assign(files, Object.fromEntries(plan.files));
    await Bun.write(join(folder, `migrations/3000010100000${index}_create.sql`), plan.migration.source);
  }
  for (const [path, source] of Object.entries(files)) await Bun.write(join(folder, path), source);

  const tests = await run([process.execPath, "test", "--timeout", "120000"], { cwd: folder });
  expect(tests.exitCode, tests.output).toBe(0);
  expect(await typecheckFolder(folder)).toEqual({});
  const outside = await outsideFolder({ ...files, "biome.json": starterFiles().get("biome.json") });
  const biome = join(repositoryRoot, "node_modules/.bin/biome");
  const lint = await run([biome, "ci", "--error-on-warnings"], { cwd: outside });
  expect(lint.exitCode, lint.output).toBe(0);
});

test.skipIf(!available("postgres"))("its test passes on PostgreSQL too", async () => {
  const { files, migration } = planResource("issue");
  const path = "src/controllers/issues.test.ts";
  files.set(path, files.get(path).replace(":memory:", await freshDatabase("postgres")));
  const folder = await projectFolder({
    ...Object.fromEntries(files),
    "migrations/1_create.sql": migration.source,
  });
  const tests = await run([process.execPath, "test", "--timeout", "120000"], { cwd: folder });
  expect(tests.exitCode, tests.output).toBe(0);
});

test.each([
  ["note", "src/permissions/note.ts already exists"],
  ["migration", "holds the database's history"],
  ["w".repeat(25), "at most 24"],
])("%s is refused, and nothing is written", async (name, sentence) => {
  const folder = await starter();
  expect(await bannock(folder, ["make", "resource", name])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(sentence),
  });
  expect(readdirSync(join(folder, "migrations"))).toHaveLength(1);
});
