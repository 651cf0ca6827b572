import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createTranslator } from "bannock/translation";
import { loadSources } from "bannock/translation/files";
import { outsideFolder } from "../../../../scripts/testing/scratch.js";

const catalogue = { home: { title: "Olá, {{ name }} 🍌", text: "um\ndois\n" } };
const texts = {
  json: JSON.stringify(catalogue, null, 2),
  yaml: "# Português\nhome:\n  title: Olá, {{ name }} 🍌 # a comment\n  text: |\n    um\n    dois\n",
};
const utf16 = (text) => Buffer.from(text, "utf16le");
const load = async (files) => loadSources(await outsideFolder(files));

describe.each(["json", "yaml"])("a %s file", (extension) => {
  test.each([
    ["UTF-8", (text) => text],
    ["a byte-order mark", (text) => `\uFEFF${text}`],
    ["two byte-order marks", (text) => `\uFEFF\uFEFF${text}`],
    ["UTF-16LE", (text) => utf16(`\uFEFF${text}`)],
    ["UTF-16BE", (text) => utf16(`\uFEFF${text}`).swap16()],
    ["UTF-16LE without a mark", utf16],
    ["UTF-16BE without a mark", (text) => utf16(text).swap16()],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
  ])("saved with %s", async (_, save) => {
    expect(await load({ [`pt.${extension}`]: save(texts[extension]) })).toEqual({ pt: catalogue });
  });
});

test.each(["pt-BR.json", "pt_BR.json", "PT-br.JSON", "pt_br.yml", "pt-BR.Yaml", "pt-BR.json.txt"])(
  "%s is pt-BR",
  async (name) => {
    expect(await load({ [name]: texts.json })).toEqual({ "pt-BR": catalogue });
  },
);

test("a folder is a translator's sources, and other files are passed over", async () => {
  const folder = await outsideFolder({
    "en.json": '{"a":"A"}',
    "zh_tw.yaml": "a: 甲",
    "._en.json": "\0",
    "en.json~": "",
    "README.md": "",
  });
  const i18n = createTranslator({ defaultLocale: "en", sources: loadSources(pathToFileURL(folder)) });
  expect(i18n.availableLocales).toEqual(["en", "zh-TW"]);
  expect((await i18n.forLocale("zh-tw")).t("a")).toBe("甲");
});

test.each([
  ["en.json", '{ // note\n "a": "1", }', { a: "1" }],
  [
    "en.yaml",
    "a: 1.10\nb: no\nc: 007\nd: true\n404: x\ne: ~\nf: 'null'",
    { a: "1.10", b: "no", c: "007", d: "true", 404: "x", e: null, f: "null" },
  ],
  ["en.yaml", "---\nen:\n  a: x", { a: "x" }],
  [
    "en.yaml",
    "a: &base\n  x: one\nb:\n  <<: *base\n  y: two\nc: { one: x }",
    { a: { x: "one" }, b: { x: "one", y: "two" }, c: { one: "x" } },
  ],
])("%s with %j", async (name, text, en) => {
  expect(await load({ [name]: text })).toEqual({ en });
});

test.each([
  ["en.json", '{"__proto__":{"polluted":"x"}}'],
  ["en.yaml", "__proto__:\n  polluted: x"],
])("__proto__ in %s is a key", async (name, text) => {
  const { t } = createTranslator({ defaultLocale: "en", sources: await load({ [name]: text }) });
  expect([t("__proto__.polluted"), {}.polluted]).toEqual(["x", undefined]);
});

test.each(
  [
    ["en.json", '{\r\n  "a": "1"\r\n  "b": "2"\r\n}', ":3:3: a comma is missing"],
    [
      "en.json",
      '{ "x": {\n  "a": "1",\n  "\\u0061": "2" } }',
      ":3:3: the key 'a' appears twice, first at 2:3",
    ],
    ["en.json", "{ “a”: “1” }", ":1:3: this is not JSON"],
    ["en.json", '{ "a": "1\n2" }', ":1:8: this text has no closing quote"],
    ["en.json", '{ "a": "1"', ":1:11: a closing } is missing"],
    ["en.json", "", ": it is empty"],
    ["en.json", '["a"]', ": it must hold keys"],
    ["en.json", Buffer.from('{\n"a": "café" }', "latin1"), ":2:10: this is not valid UTF-8"],
    ["en.json", Buffer.from("fffe00007b0000007d000000", "hex"), ": it holds zero bytes"],
    ["en.json", `${"[".repeat(1e5)}`, ": "],
    ["en.yaml", "a: 1\nb: 2\n'a': 3", ":3:1: the key 'a' appears twice, first at 1:1"],
    ["en.yaml", "a: {name}", ":1:4: YAML reads a leading { as a group"],
    ["en.yaml", "a: {{ name }}", ":1:4: YAML reads a leading { as a group"],
    ["en.yaml", "a: x\nb: {{ count }} items", ":2:16: "],
    ["en.yaml", "a: Order #{{ id }}", ":1:9: YAML drops the line from # on"],
    ["en.yaml", "a:\n\tb: x", ":2:1: this line is indented with a tab"],
    ["en.yaml", "a: Note: this", ":1:4: "],
    ["en.yaml", "a: !important thing", ":1:4: "],
    ["en.yaml", "a: x\n---\nb: y", ":2:1: a second YAML document"],
    ["en.yaml", "a: &a\n  b: *a", ": "],
    ["en.yaml", "# nothing", ": it is empty"],
    ["en copy.json", "{}", ": 'en copy' is not a language tag"],
    ["english.json", "{}", ": 'english' is not a language tag"],
  ].map(([name, content, cause]) => [name, cause, content]),
)("%s is refused with %j", async (name, cause, content) => {
  const folder = await outsideFolder({ [name]: content });
  expect(() => loadSources(folder)).toThrow(join(folder, name) + cause);
  expect(() => loadSources(folder)).toThrow(
    expect.objectContaining({ code: "E_CATALOGUE_FILE", expose: false }),
  );
});

test("two files for one locale, no files and no folder are refused", async () => {
  await expect(load({ "pt_BR.json": "{}", "pt-br.yaml": "{}" })).rejects.toThrow(
    /pt-br.yaml and .*pt_BR.json are both/,
  );
  await expect(load({})).rejects.toThrow("has no catalogue");
  expect(() => loadSources("no-such-folder")).toThrow("There is no folder no-such-folder");
});
