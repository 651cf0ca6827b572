import { expect, test } from "bun:test";
import { bannock } from "./fixtures/bannock.js";
import { servedProject } from "./fixtures/served-project.js";

const importsJson = 'import en from "../locales/en.json";\nconsole.log(en);';
const badSchema = `import { type } from "bannock/validation";

type({ post: { author: { name: "strng" } } });`;

test.each([
  [
    "a missing comma in JSON",
    importsJson,
    '{\n  "a": "A"\n  "b": "B"\n}',
    /Expected ",".*\n {2}at src\/locales\/en\.json:3\n$/,
  ],
  ["a trailing comma in JSON", importsJson, '{ "a": "A", }', /\n {2}at src\/locales\/en\.json(:1)?\n$/],
  ["a mistyped schema", badSchema, "{}", /'strng'.*\n {2}at src\/controllers\/posts\.ts:3\n$/],
  [
    "a mistyped subpath",
    'import "bannock/routin";',
    "{}",
    /Did you mean routing\?\n {2}at src\/controllers\/posts\.ts\n$/,
  ],
  [
    "no subpath",
    'import "bannock";',
    "{}",
    /"bannock" is not a module: write bannock\/<name>\. Choose from: app, /,
  ],
])("%s is reported with its place", async (_, source, catalogue, expected) => {
  const folder = await servedProject({
    "src/controllers/posts.ts": source,
    "src/locales/en.json": catalogue,
    "node_modules/other/broken.json": catalogue,
  });
  const { exitCode, stderr } = await bannock(folder, ["routes"]);
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(expected);
});
