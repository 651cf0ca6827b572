import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { succeed } from "../../../../scripts/testing/distribution.js";
import { outsideFolder, projectFolder } from "../../../../scripts/testing/scratch.js";
import { bannock } from "../fixtures/bannock.js";

const writeApp = (routes) => `
import { createApp } from "bannock/app";
import { defineRoles } from "bannock/permission";
import { router } from "bannock/routing";
import { type } from "bannock/validation";

const add = (name, config) =>
  router.addRoute({ name: "api.notes." + name, method: "POST", path: "/" + name, controller: class { index() {} }, ...config });
${routes}
console.log("Loading");
export default createApp({ roles: defineRoles({ writer: {}, editor: { inherits: ["writer"] } }) });
`;

const folder = await projectFolder({
  "src/app.ts": writeApp(
    'add("save", { payload: type({ text: "string", slug: "/^a/" }), roles: ["editor"] });',
  ),
  "wider.ts": writeApp(
    'add("save", { payload: type({ "text?": "string", slug: "/^a/" }), roles: ["writer"] });',
  ),
  "unsure.ts": writeApp(
    'add("save", { payload: type({ text: "string", slug: "/^b/" }), roles: ["editor"] });',
  ),
  "broken.ts": writeApp(
    'add("save", { payload: type({ text: "string <= 9", slug: "/^b/" }), roles: ["editor"] }); add("share", {});',
  ),
});
const git = (...words) =>
  succeed(
    folder,
    "git",
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
    ...words,
  );
await bannock(folder, ["generate"]);
await git("init", "--initial-branch=main");
await git("add", ".");
await git("commit", "--no-verify", "--message=The first release");
const saved = "src/api/openapi.json";

test("an app that has not changed passes", async () => {
  expect(await bannock(folder, ["diff", saved])).toMatchObject({
    exitCode: 0,
    stdout: `No change since ${saved}.\n`,
  });
});

test("it lists each change with its route and field, the worst first, and fails", async () => {
  expect(await bannock(folder, ["diff", saved, "--app=broken.ts"])).toMatchObject({
    exitCode: 1,
    stdout: `Breaks clients
  api.notes.save  payload.text  was without a maximum length, is now at most 9 characters

Cannot be judged
  api.notes.save  payload.slug  was text that matches ^a, is now text that matches ^b; cannot judge a different pattern

Safe
  api.notes.share    is new

3 changes since ${saved}: 1 breaking, 1 to check by hand.
`,
  });
});

test("safe changes pass, by the app's own roles, and --json prints nothing else", async () => {
  const { exitCode, stdout } = await bannock(folder, ["diff", saved, "--app=wider.ts", "--json"]);
  expect(exitCode).toBe(0);
  expect(JSON.parse(stdout)).toEqual({
    safe: true,
    changes: [
      {
        route: "api.notes.save",
        verdict: "safe",
        field: "payload.text",
        message: "was required, is now optional",
      },
      { route: "api.notes.save", verdict: "safe", field: "roles", message: "was editor, is now writer" },
    ],
    notCompared: [],
  });
});

test("a change that cannot be judged does not pass", async () => {
  const { exitCode, stdout } = await bannock(folder, ["diff", saved, "--app=unsure.ts", "--json"]);
  expect([exitCode, JSON.parse(stdout).safe]).toEqual([1, false]);
});

test("--against reads the committed document, also from an app below the repository's root", async () => {
  await Bun.write(join(folder, "web/package.json"), '{ "type": "module" }');
  await Bun.write(join(folder, "web/tsconfig.json"), "{}");
  await Bun.write(join(folder, "web/src/app.ts"), Bun.file(join(folder, "wider.ts")));
  const web = join(folder, "web");
  await bannock(web, ["generate"]);
  await git("add", ".");
  await git("commit", "--no-verify", "--message=A second app");
  await Bun.write(join(web, "src/app.ts"), Bun.file(join(folder, "src/app.ts")));
  await bannock(web, ["generate"]);

  const { exitCode, stdout } = await bannock(web, ["diff", "--against", "main"]);
  expect(exitCode).toBe(1);
  expect(stdout).toContain(`2 changes since ${saved} at main: 2 breaking`);
  expect(await bannock(web, ["diff", "--against", "main~1", `../${saved}`])).toMatchObject({ exitCode: 0 });
});

test.each([
  ["a byte-order mark and CRLF", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
])("a document saved with %s reads the same", async (_, encode) => {
  const elsewhere = await outsideFolder({ "old.json": encode(await Bun.file(join(folder, saved)).text()) });
  const { stdout } = await bannock(folder, ["diff", join(elsewhere, "old.json")]);
  expect(stdout).toStartWith("No change");
});

describe("a mistake is one message", () => {
  test.each([
    [[], "Name the earlier document"],
    [["main"], "There is no main. To compare with a git branch, tag or commit, use --against."],
    [["src"], "src is a folder"],
    [["https://example.com/openapi.json"], "not a URL"],
    [["package.json"], "package.json is not an OpenAPI document"],
    [["--against=v9"], "git knows no branch, tag or commit v9"],
    [["--against=--all"], "git knows no branch, tag or commit --all"],
    [["--against=main", "--out=client"], "main has no file client/openapi.json"],
  ])("%j", async (words, message) => {
    const { exitCode, stdout, stderr } = await bannock(folder, ["diff", ...words]);
    expect([exitCode, stdout]).toEqual([1, ""]);
    expect(stderr.replace("Loading\n", "")).toMatch(/^error: .*\n$/);
    expect(stderr).toContain(message);
  });

  test("outside a repository", async () => {
    const { stderr } = await bannock(await outsideFolder(), ["diff", "--against=main"]);
    expect(stderr).toContain("--against needs a git repository");
  });
});

test("it finds a change in each of 1,000 routes", async () => {
  const writeRoutes = (limit) =>
    writeApp(`for (let index = 0; index < 1000; index++) {
      const note = type({ id: "number", ["key" + index]: "string", tags: "('a' | 'b')[]", author: { name: "string | null" } });
      add("save" + index, { payload: note.and({ text: "string <= ${limit}" }), queries: type({ "page?": "number" }), response: note });
    }`);
  const large = await projectFolder({ "src/app.ts": writeRoutes(9), "next.ts": writeRoutes(5) });
  await bannock(large, ["generate"]);
  const { changes } = JSON.parse((await bannock(large, ["diff", saved, "--app=next.ts", "--json"])).stdout);
  expect(changes).toHaveLength(1000);
  expect(changes.filter(({ verdict, field }) => verdict !== "breaking" || field !== "payload.text")).toEqual(
    [],
  );
});
