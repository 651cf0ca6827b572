import { describe, expect, spyOn, test } from "bun:test";
import { Exception } from "bannock/exception";
import { localeInfo, TranslationException, trans } from "bannock/translation";

const dict = {
  cart: {
    item: { en: "{{ count }} item", fr: "{{ count }} article" },
    item_plural: { en: "{{ count }} items", fr: "{{ count }} articles" },
    item_zero: { en: "Empty" },
  },
  hello: { en: "Hello", fr: "", pt: "Olá", pt_BR: "Oi", zh: "你好", "zh-tw": "妳好" },
  blank: { en: "" },
};

describe("languages", () => {
  test.each([
    [undefined, "Hello"],
    ["de", "Hello"],
    ["fr", "Hello"],
    ["not a tag", "Hello"],
    ["constructor", "Hello"],
    ["pt-PT", "Olá"],
    ["pt-br", "Oi"],
    ["zh-TW", "妳好"],
    ["zh_TW", "妳好"],
    ["zh-Hant", "妳好"],
    ["zh-HK", "妳好"],
    ["zh-CN", "你好"],
    ["zh-Hans-TW", "你好"],
  ])("%s gives %s", (lang, text) => {
    expect(trans("hello", { dict, lang })).toBe(text);
  });

  test("takes a request's language, or its code", () => {
    expect(trans("hello", { dict, lang: localeInfo("pt-BR") })).toBe("Oi");
    expect(trans("hello", { dict, lang: localeInfo("zh-tw") })).toBe("妳好");
    expect(trans("hello", { dict, lang: localeInfo("zh-TW").code })).toBe("妳好");
  });

  test("sees a dictionary change between calls", () => {
    const live = { a: { en: "1" } };
    expect(trans("a", { dict: live })).toBe("1");
    live.a = { en: "2" };
    expect(trans("a", { dict: live })).toBe("2");
  });

  test("a literal key is found before a path", () => {
    const dotted = { "a.b": { en: "literal" }, a: { b: { en: "nested" }, "c. d": { e: { en: "mixed" } } } };
    expect(trans("a.b", { dict: dotted })).toBe("literal");
    expect(trans("a.c. d.e", { dict: dotted })).toBe("mixed");
  });
});

describe("values", () => {
  test.each([
    ["Ada", "Ada"],
    [95.5, "95.5"],
    [12345, "12345"],
    [0, "0"],
    [10n ** 20n, "100000000000000000000"],
    [false, "false"],
    ["", ""],
  ])("%p is written as it is", (name, text) => {
    expect(trans({ en: "Hi {{ name }}/{{name}}" }, { params: { name } })).toBe(`Hi ${text}/${text}`);
  });

  test("a dollar sign may precede a placeholder", () => {
    expect(trans({ en: `\${{ amount }}` }, { params: { amount: 5 } })).toBe("$5");
  });

  test.each(["{{ b }}", "$& $1 $$", "$t(hello)", "<b>"])("%s in a value stays text", (a) => {
    expect(trans({ en: "{{ a }} {{ b }}" }, { dict, params: { a, b: "B" } })).toBe(`${a} B`);
  });

  test("a placeholder without a value stays visible", () => {
    const en = "{{ name }} {{ constructor }} {{ __proto__ }} {{ user.toString }}";
    expect(trans({ en }, { params: { user: {} } })).toBe(en);
  });

  test("takes the syntax and escaping options", () => {
    expect(
      trans({ en: "<b>{a}</b>" }, { params: { a: "<" }, placeholders: "{name}", escapeHtml: true }),
    ).toBe("<b>&lt;</b>");
  });
});

describe("missing keys", () => {
  test.each([
    ["a.b", dict],
    ["a.b", undefined],
    ["blank", dict],
    ["cart", dict],
    ["", dict],
    ["constructor", dict],
    ["__proto__", dict],
    ["toString", dict],
    ["cart.constructor.name", dict],
  ])("%j throws a 404", (key, dict) => {
    const translate = () => trans(key, { dict });
    expect(translate).toThrow(TranslationException);
    expect(translate).toThrow(Exception);
    expect(translate).toThrow(
      expect.objectContaining({
        status: 404,
        code: "E_TRANSLATION_NOT_FOUND",
        message: `Translation key '${key}' not found`,
      }),
    );
  });

  test("so does an empty message", () => {
    expect(() => trans({ en: "" })).toThrow(TranslationException);
    expect(() => trans({ fr: "Salut" }, { lang: "de" })).toThrow(TranslationException);
  });

  test("onMissing changes that", () => {
    expect(trans("a.b", { dict, onMissing: "key" })).toBe("a.b");
    expect(trans("a.b", { dict, onMissing: "empty" })).toBe("");
    expect(trans("a.b", { dict, lang: "fr", onMissing: (key, locale) => `${locale}:${key}` })).toBe("fr:a.b");
    expect(() => trans("a.b", { onMissing: "ignore" })).toThrow("Unknown onMissing 'ignore'");
  });

  test("warn logs once, on one line", () => {
    using warn = spyOn(console, "warn").mockImplementation(() => {});
    const key = `${crypto.randomUUID()}\nforged`;
    expect([1, 2].map(() => trans(key, { onMissing: "warn" }))).toEqual([key, key]);
    expect(warn).toHaveBeenCalledTimes(1);
    expect(warn.mock.calls[0][0]).toEndWith("\\nforged' not found for en");
  });
});

describe("plurals", () => {
  test.each([
    ["en", 0, "Empty"],
    ["en", 1, "1 item"],
    ["en", 1n, "1 item"],
    ["en", 2, "2 items"],
    ["en", 1.5, "1.5 items"],
    ["en", -1, "-1 items"],
    ["fr", 0, "0 articles"],
    ["fr", 1, "1 article"],
    ["fr", 3, "3 articles"],
    ["ru", 21, "21 items"],
    ["de", 0, "Empty"],
  ])("without CLDR forms, %s %p gives %s", (lang, count, text) => {
    expect(trans("cart.item", { dict, lang, count })).toBe(text);
  });

  test("a missing form takes the bare key of the same language", () => {
    const partial = { a: { en: "one", fr: "un" }, a_plural: { en: "many" }, a_zero: { de: "keine" } };
    expect(trans("a", { dict: partial, lang: "fr", count: 2 })).toBe("un");
    expect(trans("a", { dict: partial, lang: "de", count: 2 })).toBe("many");
  });

  test("_zero beside _plural means 0 alone, in Latvian too", () => {
    expect(
      trans("a", { dict: { a_zero: { lv: "none" }, a_plural: { lv: "some" } }, lang: "lv", count: 10 }),
    ).toBe("some");
  });

  const names = ["zero", "one", "two", "few", "many", "other"];
  const byName = (entry) => Object.fromEntries(names.map(entry));
  const forms = byName((name) => [name, name]);
  test.each([
    ["suffixes", byName((name) => [`a_${name}`, { ru: name, ar: name }])],
    ["forms under languages", { a: { ru: forms, ar: forms } }],
    ["languages under forms", { a: byName((name) => [name, { ru: name, ar: name }]) }],
  ])("CLDR forms as %s", (_, dict) => {
    const chosen = (lang, counts) => counts.map((count) => trans("a", { dict, lang, count }));
    expect(chosen("ru", [1, 2, 5, 21, 1.5, 0])).toEqual(["one", "few", "many", "one", "other", "zero"]);
    expect(chosen("ar", [0, 2, 11])).toEqual(["zero", "two", "many"]);
  });

  test("the rule is that of the language the message came from", () => {
    expect(trans({ en: forms }, { lang: "ru", count: 21 })).toBe("other");
  });

  test("a count among the params chooses too", () => {
    expect(trans("cart.item", { dict, params: { count: 2 } })).toBe("2 items");
  });

  test("ordinals, contexts and replaced rules", () => {
    expect([1, 2, 3, 11, 22].map((count) => trans({ en: forms }, { count, ordinal: true }))).toEqual([
      "one",
      "two",
      "few",
      "other",
      "two",
    ]);
    expect(trans("a", { dict: { a: { en: "they" }, a_female: { en: "she" } }, context: "female" })).toBe(
      "she",
    );
    expect(trans({ "pt-br": forms }, { lang: "pt-BR", count: 1, pluralRules: { pt: () => "few" } })).toBe(
      "few",
    );
  });
});

test("the exception for a missing key has the key in its data", () => {
  expect(() => trans("a.b", { dict: {} })).toThrow(expect.objectContaining({ data: { key: "a.b" } }));
});

test("it takes Rails's placeholders, and formats by name", () => {
  const options = {
    params: { who: "ada" },
    placeholders: "%{name}",
    formats: { shout: (text) => text.toUpperCase() },
  };
  expect(trans({ en: "%{who} %{who, shout}" }, options)).toBe("ada ADA");
});
