import { beforeAll, expect, test } from "bun:test";
import { join } from "node:path";
import {
  browserEntries,
  entryPeers,
  releaseTarball,
  succeed,
  watchedFolder,
} from "./testing/distribution.js";
import { outsideFolder, repositoryRoot } from "./testing/scratch.js";

let tarball = "";
let files = new Map();
let consumer = "";

beforeAll(async () => {
  tarball = await releaseTarball();
  files = await new Bun.Archive(await Bun.file(tarball).bytes()).files();
  const own = { type: "module", dependencies: { ...entryPeers, bannock: `file:${tarball}` } };
  consumer = await watchedFolder(await outsideFolder({ "package.json": JSON.stringify(own) }));
  await succeed(consumer, process.execPath, "install");
}, 600_000);

test("it holds JavaScript, declarations, the manual and the starter, but no tests or fixtures", () => {
  const paths = [...files.keys()].map((path) => path.replace("package/", ""));
  const built = paths.filter((path) => path.startsWith("dist/"));
  expect(built.filter((path) => !/\.(js|d\.ts)$/.test(path) || /\.test\.|fixtures/.test(path))).toEqual([]);
  expect(paths.filter((path) => /^(packages|apps|scripts)\/|\/data\//.test(path))).toEqual([]);
  expect(paths).toEqual(
    expect.arrayContaining([
      "LICENSE",
      "dist/app/src/index.d.ts",
      "docs/tutorial.md",
      "templates/app/_gitignore",
      "templates/app/.dockerignore",
      "templates/app/src/app.test.ts",
    ]),
  );
});

test("no inner package is named in its code or its manifest", async () => {
  const naming = [];
  for (const [path, file] of files) {
    if (!path.endsWith(".md") && /["']@bannock\//.test(await file.text())) naming.push(path);
  }
  expect(naming).toEqual([]);
});

test("it passes publint and attw", async () => {
  await succeed(repositoryRoot, "node_modules/.bin/publint", "run", "--strict", tarball);
  await succeed(
    repositoryRoot,
    "node_modules/.bin/attw",
    "--profile=esm-only",
    "--no-definitely-typed",
    tarball,
  );
});

test.each([...browserEntries, "bannock/translation/files"])("%s imports on Node", async (entry) => {
  const script = `console.log(Object.keys(await import("${entry}")).join())`;
  const exported = await succeed(consumer, "node", "--input-type=module", "--eval", script);
  expect(exported.trim().split(",")).toEqual(Object.keys(await import(entry)).sort());
});

test.each([
  ["Fetcher", "bannock/client", "WebSocket"],
  ["permissionFromJSON", "bannock/permission", "getMetadata"],
  ["useTranslation", "bannock/react", "QueryClient"],
  ["textDirection", "bannock/translation", "PluralRules"],
])("a page that uses only %s of %s is bundled without %s", async (name, entry, absent) => {
  const bundle = async (names) => {
    await Bun.write(join(consumer, "page.js"), `export ${names} from "${entry}";`);
    return succeed(consumer, process.execPath, "build", "page.js", "--minify", "--external=react");
  };
  expect(await bundle("*")).toContain(absent);
  expect(await bundle(`{ ${name} }`)).not.toContain(absent);
});
