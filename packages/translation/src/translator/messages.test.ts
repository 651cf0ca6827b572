import { describe, expect, spyOn, test } from "bun:test";
import { createFormatter, createTranslator, localeInfo, TranslationException } from "bannock/translation";

const english = (en, options) => createTranslator({ defaultLocale: "en", sources: { en }, ...options });

describe("keys", () => {
  test("a literal key with dots or spaces is found before a nested path", () => {
    const { t } = english({
      a: { b: "nested", "c.d": "mixed" },
      "a.b": "literal",
      "Are you sure? Yes.": "Sure",
    });
    expect([t("a.b"), t("a.c.d"), t("Are you sure? Yes.")]).toEqual(["literal", "mixed", "Sure"]);
  });

  test.each(["constructor", "__proto__", "toString", "a.constructor", "a", "empty"])(
    "%s is missing like any other",
    (key) => {
      const { t, has } = english({ a: { b: "x" }, empty: "" }, { onMissing: "throw" });
      expect(() => t(key)).toThrow(TranslationException);
      expect(has(key)).toBe(false);
    },
  );

  test("and may be defined like any other", () => {
    const { t } = english(JSON.parse('{"__proto__":{"a":"1"},"constructor":"2"}'));
    expect([t("__proto__.a"), t("constructor")]).toEqual(["1", "2"]);
  });

  test("a missing key warns once by default, and a call can choose otherwise", () => {
    using warn = spyOn(console, "warn").mockImplementation(() => {});
    const { t } = english({});
    expect([t("a"), t("a")]).toEqual(["a", "a"]);
    expect(warn.mock.calls).toEqual([["Translation key 'a' not found for en"]]);
    expect(t("a", {}, { onMissing: "empty" })).toBe("");
    expect(t("a", { onMissing: () => "?" })).toBe("?");
  });

  test("fallback runs region, script, language, default, for each key", async () => {
    const i18n = createTranslator({
      defaultLocale: "en",
      sources: {
        en: { a: "en", b: "en", c: "en", d: "en" },
        zh: async () => ({ a: "zh", b: "zh", c: "zh" }),
        "zh-Hant": async () => ({ a: "Hant", b: "Hant", c: "" }),
        "zh-tw": async () => ({ a: "TW" }),
      },
    });
    const { t, has, sourceOf } = await i18n.forLocale("zh-Hant-TW");
    expect(["a", "b", "c", "d"].map((key) => t(key))).toEqual(["TW", "Hant", "zh", "en"]);
    expect(["a", "c", "d", "e"].map(sourceOf)).toEqual(["zh-tw", "zh", "en", undefined]);
    expect([has("d"), has("e")]).toEqual([true, false]);
  });

  test("scopes take strings and tagged templates, and follow the language", async () => {
    const i18n = createTranslator({
      defaultLocale: "en",
      onMissing: "key",
      sources: {
        en: { title: "Top", other: "Other", home: { title: "Home", hi: "Hi {{name}}" } },
        fr: { home: { title: "Accueil" } },
      },
    });
    const home = i18n.scope`home`;
    expect([
      home("title"),
      home`title`,
      home`ti${"tle"}`,
      i18n.scope("home")("title"),
      i18n.scope`ho${"me"}``title`,
    ]).toEqual(Array(5).fill("Home"));
    expect([home("home.title"), home("other"), home("hi", { name: "Ada" }), home("nope")]).toEqual([
      "Home",
      "Other",
      "Hi Ada",
      "home.nope",
    ]);
    await i18n.setLocale("fr");
    expect(home`title`).toBe("Accueil");
    expect((await i18n.forLocale("en")).scope`home``title`).toBe("Home");
  });
});

describe("plurals", () => {
  test("take suffixes, objects and the older _plural", () => {
    const { t } = english({
      a_one: "1",
      a_other: "n",
      b: { zero: "0", one: "1", other: "n" },
      c: "1",
      c_plural: "n",
      d_ordinal: { two: "nd" },
    });
    expect(["a", "b", "c"].map((key) => [0, 1, 2].map((count) => t(key, { count })).join(""))).toEqual([
      "n1n",
      "01n",
      "n1n",
    ]);
    expect(t("d", { count: 22, ordinal: true })).toBe("nd");
    expect(t("b.one")).toBe("1");
  });

  test("a group that merely has an `other` is no plural", () => {
    expect(english({ gender: { male: "M", other: "O" } }).has("gender")).toBe(false);
  });

  test("a locale's rule can be replaced", () => {
    expect(
      english({ a_few: "few", a_other: "n" }, { pluralRules: { en: (n) => (n < 5 ? "few" : "other") } }).t(
        "a",
        { count: 3 },
      ),
    ).toBe("few");
  });
});

describe("placeholders", () => {
  test("{name} keeps apostrophes and other braces", () => {
    const { t } = english(
      { open: "Ouvrir l'{thing}", json: '{"a": 1} {} { thing }' },
      { placeholders: "{name}" },
    );
    expect(t("open", { thing: "image" })).toBe("Ouvrir l'image");
    expect(t("json", { thing: "x" })).toBe('{"a": 1} {} x');
  });

  test("the dollar syntax has COUNT", () => {
    const { t } = english(
      { a: { one: `\${COUNT} {who}`, other: `\${COUNT} for \${who}` } },
      { placeholders: `\${name}` },
    );
    expect([1, 2].map((count) => t("a", { count, who: "Ada" }))).toEqual(["1 {who}", "2 for Ada"]);
  });

  test("an unknown syntax is refused", () => {
    expect(() => english({}, { placeholders: "%s" })).toThrow("Unknown placeholders '%s'");
  });

  test("escapeHtml escapes each value once, and no message", () => {
    const messages = { a: "<b>{{x}}</b>{{- x}}", b: '$t(c, {"y": "{{x}}"})', c: "{{y}}" };
    const { t } = english(messages, { escapeHtml: true, onMissing: "key" });
    expect(t("a", { x: `<&"'>` })).toBe(`<b>&lt;&amp;&quot;&#39;&gt;</b><&"'>`);
    expect(t("b", { x: "<" })).toBe("&lt;");
    expect(t("<i>")).toBe("&lt;i&gt;");
    expect(t("c", { y: "<" }, { onMissing: "key", escapeHtml: undefined })).toBe("&lt;");
    expect(t("c", { y: "<" }, { escapeHtml: false })).toBe("<");
  });

  test("a value cannot add to a nested call", () => {
    const { t } = english({ a: '$t(b, {"x": "{{x}}"})', b: "{{x}}", b_admin: "secret" });
    const x = '", "context": "admin"}) $t(b_admin)';
    expect(t("a", { x })).toBe(x);
  });

  test("nesting in a circle is an error that names the key", () => {
    expect(() => english({ a: "$t(a)$t(a)" }).t("a")).toThrow("$t(a) nests in a circle");
  });

  test("a value that its format cannot take names the key", () => {
    expect(() => english({ a: "{{d, datetime}}" }).t("a", { d: "soon" })).toThrow(
      expect.objectContaining({
        status: 500,
        expose: false,
        message: expect.stringContaining("Cannot write 'a' in en"),
      }),
    );
  });
});

test("createFormatter formats through Intl", () => {
  const format = createFormatter(localeInfo("de-DE"));
  expect(format.number(12345.5)).toBe("12.345,5");
  expect(format.currency(9.5, "EUR")).toBe("9,50\u00a0€");
  expect(format.date("2024-03-01T12:00:00Z", { dateStyle: "long", timeZone: "UTC" })).toBe("1. März 2024");
  expect(format.relativeTime(-1, "day", { numeric: "auto" })).toBe("gestern");
  expect(format.list(["a", "b", "c"])).toBe("a, b und c");
});

test("a scope's empty key is the message at its prefix", () => {
  const { scope } = createTranslator({ defaultLocale: "en", sources: { en: { a: { title: "Title" } } } });
  expect(scope("a.title")("")).toBe("Title");
});
