import { describe, expect, spyOn, test } from "bun:test";
import { join } from "node:path";
import { createTranslator } from "bannock/translation";
import { checkCatalogues, loadSources } from "bannock/translation/files";
import { createInstance } from "i18next";
import { outsideFolder } from "../../../../scripts/testing/scratch.js";

const json = JSON.stringify;
const load = async (files) => loadSources(await outsideFolder(files));

describe("i18next's folders", () => {
  const resources = {
    en: {
      common: { ok: "OK", app: "Shop", item_one: "{{count}} item", item_other: "{{count}} items" },
      cart: {
        ok: "Buy",
        status: { paid: "Paid" },
        title: "$t(common:app): {{name, shout}}",
        own: "$t(ok) or $t(common:ok)",
        shared: "$t(app)",
        summary: '$t(common:item, {"count": {{total}} }), $t(status.{{state}}), $t({{which}})',
        price: "{{total, currency(USD), wrap(with: 'a, b: c'; times: 2)}}",
      },
      "admin/users": { title: "Users of $t(common:app)" },
    },
    ru: {
      common: {
        app: "Лавка",
        item_one: "{{count}} вещь",
        item_few: "{{count}} вещи",
        item_many: "{{count}} вещей",
      },
      cart: { ok: "Купить", shared: "В $t(app)" },
    },
    "pt-BR": { cart: { status: { paid: "Pago" } } },
  };
  const formats = {
    shout: (value, locale) => value.toLocaleUpperCase(locale),
    Wrap: (value, _, options) => options.with.repeat(options.times) + value,
  };
  const values = { name: "ada", total: 3, count: 22, state: "paid", which: "ok" };

  function listFiles(resources) {
    const files = {};
    for (const [locale, namespaces] of Object.entries(resources)) {
      for (const [name, messages] of Object.entries(namespaces)) {
        files[`${locale}/${name}.json`] = json(messages);
      }
    }
    return files;
  }

  async function openBoth(resources, locale) {
    const theirs = createInstance();
    const interpolation = { escapeValue: false };
    await theirs.init({ resources, fallbackLng: "en", fallbackNS: "common", interpolation });
    for (const [name, format] of Object.entries(formats)) theirs.services.formatter.add(name, format);
    const sources = await load(listFiles(resources));
    const ours = await createTranslator({ defaultLocale: "en", sources, formats }).forLocale(locale);
    return { ours, theirs };
  }

  test.each(["en", "ru", "pt-BR"])("several namespaces read as in i18next, in %s", async (locale) => {
    const { ours, theirs } = await openBoth(resources, locale);
    const keys = {
      common: ["ok", "item"],
      cart: ["ok", "status.paid", "title", "own", "shared", "summary", "price"],
      "admin/users": ["title"],
    };
    for (const [namespace, names] of Object.entries(keys)) {
      const t = theirs.getFixedT(locale, namespace);
      expect(names.map((key) => ours.t(`${namespace}.${key}`, values))).toEqual(
        names.map((key) => t(key, values)),
      );
    }
  });

  test("a lone namespace is the catalogue", async () => {
    const translation = { ok: "OK", both: "$t(ok) $t(translation:ok)" };
    const { ours, theirs } = await openBoth(
      { en: { translation }, de: { translation: { ok: "Gut" } } },
      "de",
    );
    expect([ours.t("both"), theirs.t("both", { lng: "de" })]).toEqual(["Gut Gut", "Gut Gut"]);
  });

  test("what else lies in such a folder is passed over", async () => {
    const sources = await load({
      "en/common.json": '{"a":"A"}',
      "en/common_old.json": '{"gone":"G"}',
      "en/index.ts": "",
      "en/._common.json": "\0",
      "de/common.de.json": '{"a":"Ä"}',
      "languages.json": '["en"]',
      "_template/common.json": "{}",
      "img/flag.svg": "",
    });
    expect(sources).toEqual({ de: { a: "Ä" }, en: { a: "A" } });
  });

  test("files and folders as people save them", async () => {
    const text = '{\r\n"a": "é"\r\n}';
    const sources = await load({
      "EN_us/common.JSON": `\uFEFF${text}`,
      "sr@latin/common.json.txt": Buffer.from(`\uFEFF${text}`, "utf16le"),
      "fr/common.yml": "a: é\r\n",
    });
    expect(sources).toEqual({ "en-US": { a: "é" }, "sr-Latn": { a: "é" }, fr: { a: "é" } });
  });

  test("a namespace may be called __proto__ or default", async () => {
    const sources = await load({
      "en/__proto__.json": '{"a":"A"}',
      "en/default.json": '{"b":"B"}',
      "de/default.json": '{"b":"Be"}',
    });
    const { t } = await createTranslator({ defaultLocale: "en", sources }).forLocale("de");
    expect([t("__proto__.a"), t("default.b"), {}.a]).toEqual(["A", "Be", undefined]);
  });

  test.each([
    ["de/Common.json", "differ in letter case"],
    ["en/common.yaml", "are both the namespace 'common'"],
    ["EN/common.json", "are both the catalogue for en"],
    ["german/common.json", "'german' is not a language tag"],
  ])("%s beside en/common.json is refused", async (name, cause) => {
    await expect(load({ "en/common.json": "{}", [name]: "{}" })).rejects.toThrow(cause);
  });

  test("a broken namespace is named", async () => {
    const folder = await outsideFolder({ "en/common.json": '{ "a": "1" "b": "2" }' });
    expect(() => loadSources(folder)).toThrow(`${join(folder, "en/common.json")}:1:12: a comma is missing`);
  });

  test("beside a locale's file, subfolders are not read", async () => {
    expect(await load({ "en.json": '{"a":"A"}', "old/en.json": "{", "de/x.json": "{" })).toEqual({
      en: { a: "A" },
    });
  });
});

describe("Rails's folders", () => {
  test("a locale's files are merged, and %{name} is filled", async () => {
    const sources = await load({
      "en.yml":
        "---\nen:\n  users:\n    posts:\n      one: one post\n      other: ! '%{count} posts'\n  order:\n  - :day\n  -\n  raw: 100% of %%{name}",
      "devise.en.yml": "en:\n  users:\n    hello: Hello %{name}",
      "simple_form.yml": "en:\n  'yes': 'Yes'\nde:\n  'yes': Ja",
      "pt.yml": "pt-PT:\n  'yes': Sim",
      "tok.yml": "---\ntok:\n",
      "plurals.rb": "",
    });
    const i18n = createTranslator({ defaultLocale: "en", sources, placeholders: "%{name}" });
    const texts = ["users.posts", "users.hello", "raw", "yes"].map((key) =>
      i18n.t(key, { count: 2, name: "Ada" }),
    );
    expect(texts).toEqual(["2 posts", "Hello Ada", "100% of %{name}", "Yes"]);
    expect(sources).toMatchObject({ de: { yes: "Ja" }, pt: { yes: "Sim" } });
    expect(sources.tok).toEqual({});
    const options = { defaultLocale: "en", placeholders: "%{name}", allowMissing: true };
    expect(checkCatalogues(sources, options).filter(({ kind }) => kind !== "missing")).toEqual([]);
  });

  test("in a locale's folder they are no namespaces", async () => {
    const sources = await load({ "en/models/user.yml": "en:\n  a: A", "en/views.yml": "en:\n  b: B" });
    expect(sources).toEqual({ en: { a: "A", b: "B" } });
  });

  test.each([
    ["zh-yue", "yue"],
    ["zh-YUE", "yue"],
    ["zh-min-nan", "nan"],
  ])("%s.yml loads, and answers to both of its tags", async (name, tag) => {
    const sources = await load({ "en.yml": "a: A", "zh.yml": "a: 甲", [`${name}.yml`]: `${name}:\n  a: 乙` });
    const i18n = createTranslator({ defaultLocale: "en", sources });
    for (const locale of [name, tag]) expect((await i18n.forLocale(locale)).t("a")).toBe("乙");
  });

  test.each(["en.old.json", "en.bak.yml", "pt.BR.json"])("%s is not taken for a language", async (name) => {
    await expect(load({ "en.json": "{}", [name]: '{"a":"A"}' })).rejects.toThrow("is not a language tag");
  });
});

test.each([
  ["en.yml", "en:\n  a: first\n  a: last", ":3:3: the key 'a' appears twice"],
  ["en.yml", "en:\n  a: last #todo", ":2:10: YAML drops the line from # on"],
  ["en/common.json", '{ "a": "first", "a": "last" }', ":1:17: the key 'a' appears twice"],
])("%s with %j is read as its own tool reads it, with a warning", async (name, text, cause) => {
  using warn = spyOn(console, "warn").mockImplementation(() => {});
  expect(await load({ [name]: text })).toEqual({ en: { a: "last" } });
  expect(warn.mock.calls).toEqual([[expect.stringContaining(name + cause)]]);
});
