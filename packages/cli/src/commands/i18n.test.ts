import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { run } from "../../../../scripts/testing/run.js";
import { outsideFolder, projectFolder } from "../../../../scripts/testing/scratch.js";
import { typecheckFolder } from "../../../../scripts/testing/typecheck.js";

const bin = join(import.meta.dir, "../bin.ts");
const i18n = (cwd, ...words) =>
  run([process.execPath, bin, "i18n", ...words], { cwd, env: { NO_COLOR: "1" } });
const json = JSON.stringify;

const en = {
  title: "Hi {{ name }}",
  bye: "Bye",
  files_one: "{{ count }} file",
  files_other: "{{ count }} files",
};

describe("i18n check", () => {
  test("lists each kind of problem, and fails", async () => {
    const folder = await outsideFolder({
      "locales/en.json": json(en),
      "locales/ru.yaml":
        'title: "Привет, {{ nom }}"\n"old\\nkey": x\nfiles_one: "{{ count }} файл"\nfiles_other: "{{ count }} файла"\n',
    });
    const { stdout, exitCode } = await i18n(folder, "check");
    expect(stdout.split("\n")).toEqual([
      "ru",
      "  error  bye           is missing",
      "  error  files         lacks the plural form 'few', as for 2",
      "  error  files         lacks the plural form 'many', as for 5",
      "  error  old\\u000akey  is extra: en has no such key",
      "  error  title         lacks the placeholder 'name', which en has",
      "  error  title         has the placeholder 'nom', which en lacks",
      "",
      "6 errors in locales (en, ru), compared with en.",
      "",
    ]);
    expect(exitCode).toBe(1);
  });

  test("a note does not fail, and --json gives it as data", async () => {
    const folder = await outsideFolder({ "src/locales/en.json": json(en), "src/locales/fr.json": json(en) });
    const { stdout, exitCode } = await i18n(folder, "check", "--json");
    expect(JSON.parse(stdout)).toMatchObject([
      { locale: "fr", key: "files", kind: "plural", severity: "note" },
    ]);
    expect(exitCode).toBe(0);
  });

  test.each(["{name}", "icu"])("takes a folder, a default language and the syntax %s", async (syntax) => {
    const folder = await outsideFolder({
      "text/de.json": json({ a: "{x}" }),
      "text/fr.json": json({ a: "{y}" }),
    });
    const { stdout } = await i18n(folder, "check", "text", "--default", "de", "--placeholders", syntax);
    expect(stdout).toContain("lacks the placeholder 'x', which de has");
  });

  test.each([
    [{}, [], "There is no locales or src/locales folder here."],
    [{}, ["text"], "There is no folder text"],
    [{ "locales/de.json": "{}" }, [], "Name the default language with --default: de."],
    [{ "locales/en.json": '{\n "a": "1"\n "b": "2"\n}' }, [], "locales/en.json:3:2: a comma is missing"],
    [{ "locales/en.json": "{}" }, ["--placeholders", "%s"], "--placeholders takes"],
  ])("a mistake is one sentence: %j %j", async (files, words, message) => {
    const { stderr, exitCode } = await i18n(await outsideFolder(files), "check", ...words);
    expect(stderr).toContain(message);
    expect(stderr.trim().split("\n")).toHaveLength(1);
    expect(exitCode).toBe(1);
  });
});

describe("i18n types", () => {
  test("gives JSON catalogues checked placeholder names", async () => {
    const odd = {
      'say "it\'s"': 'a "b" \\" `c` */ \n\u2028{{ x }}',
      list: ["a", "b"],
      rows: [{ a: "1" }],
      none: {},
      n: 1,
      no: null,
    };
    const imported = `import { createTranslator } from "bannock/translation";
      import en from "./locales/en.json";
      import type { Catalogue } from "./locales/catalogue";
      const { t } = createTranslator({ defaultLocale: "en", sources: { en: en as Catalogue } });`;
    const loaded = `import { createTranslator } from "bannock/translation";
      import { loadSources } from "bannock/translation/files";
      import type { Catalogue } from "./locales/catalogue";
      const { t } = createTranslator({ defaultLocale: "en", sources: loadSources<Catalogue>("locales") });`;
    const right = `t("title", { name: "Ada" }); t("files", { count: 1 }); t("odd.list.1"); t("odd.rows.0.a");
      t(${json('odd.say "it\'s"')}, { x: 1 });`;
    const folder = await projectFolder({
      "locales/en.json": json({ ...en, odd }),
      "imported.ts": imported + right,
      "loaded.ts": loaded + right,
      "imported-wrong.ts": `${imported} t("title", { nom: "Ada" });`,
      "loaded-wrong.ts": `${loaded} t("title");`,
    });
    expect((await i18n(folder, "types")).stdout).toBe("Wrote locales/catalogue.ts from the en catalogue.\n");
    expect(Object.keys(await typecheckFolder(folder)).sort()).toEqual([
      "imported-wrong.ts",
      "loaded-wrong.ts",
    ]);
  });

  test("--check notices a changed catalogue, and writes nothing", async () => {
    const folder = await outsideFolder({ "locales/en.json": json(en) });
    await i18n(folder, "types");
    expect((await i18n(folder, "types", "--check")).exitCode).toBe(0);
    await Bun.write(join(folder, "locales/en.json"), json({ added: "New" }));
    expect(await i18n(folder, "types", "--check")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("out of date"),
    });
    expect(await Bun.file(join(folder, "locales/catalogue.ts")).text()).not.toContain("added");
  });

  test("leaves a file of the user's alone", async () => {
    const folder = await outsideFolder({ "locales/en.json": json(en), "mine.ts": "// mine" });
    expect((await i18n(folder, "types", "--out", "mine.ts")).exitCode).toBe(1);
    expect(await Bun.file(join(folder, "mine.ts")).text()).toBe("// mine");
  });
});

test.each([
  ["Hi {name}", "Salut {nom}", "{name}"],
  [`Hi \${name}`, `Salut \${nom}`, `\${name}`],
  ["{sex, select, other {{name}}}", "{sex, select, other {{nom}}}", "icu"],
])("check does not pass %s by reading it in the default syntax", async (en, fr, syntax) => {
  const folder = await projectFolder({
    "locales/en.json": JSON.stringify({ hi: en }),
    "locales/fr.json": JSON.stringify({ hi: fr }),
  });
  expect(await i18n(folder, "check")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("Name the syntax with --placeholders"),
  });
  const { stdout } = await i18n(folder, "check", "--placeholders", syntax);
  expect(stdout).toContain("lacks the placeholder 'name'");
});

test("check takes single braces as text beside the default syntax, and asks for a folder in place of a file", async () => {
  const folder = await projectFolder({ "locales/en.json": '{ "a": "Hi {{ name }}", "b": "Type {id}" }' });
  expect((await i18n(folder, "check")).exitCode).toBe(0);
  expect((await i18n(folder, "check", "locales/en.json")).stderr).toContain(
    "locales/en.json is not a folder",
  );
});

test("check --allow-missing passes incomplete locales with a line for each, but no other problem", async () => {
  const folder = await outsideFolder({
    "locales/en/common.json": json(en),
    "locales/de/common.json": json({ title: "Hallo {{ name, shout }}", bye: "Tschüss" }),
    "locales/fr/common.json": "{}",
  });
  expect(await i18n(folder, "check", "--allow-missing")).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("name them with --formats"),
  });
  const { stdout, exitCode } = await i18n(folder, "check", "--allow-missing", "--formats", "shout, whisper");
  expect(stdout.split("\n").slice(0, 3)).toEqual([
    "de   66%  2 of 3 keys",
    "en  100%  3 of 3 keys",
    "fr    0%  0 of 3 keys",
  ]);
  expect(exitCode).toBe(0);
});

test("check asks for the syntax of Rails's files, and takes it", async () => {
  const folder = await outsideFolder({ "locales/en.yml": "en:\n  a: Hi %{name}" });
  expect((await i18n(folder, "check")).stderr).toContain('has "%{name}"');
  expect((await i18n(folder, "check", "--placeholders", "%{name}")).exitCode).toBe(0);
});
