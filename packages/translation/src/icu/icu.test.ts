import { expect, test } from "bun:test";
import { createTranslator, trans } from "bannock/translation";
import { icu } from "bannock/translation/icu";

const sources = {
  en: {
    files: "{count, plural, =0 {No files} one {# file} other {# files}}",
    seen: "<b>{who}</b> {g, select, f {herself} other {themself}}",
    cats: "{count, plural, one {cat} other {cats}}",
  },
  ru: { files: "{count, plural, one {# файл} few {# файла} many {# файлов} other {# файла}}" },
};
const i18n = createTranslator({ defaultLocale: "en", sources, placeholders: icu });

test("a message follows the rules of the language it came from", async () => {
  const { t } = await i18n.forLocale("ru");
  expect([t("files", { count: 21 }), t("cats", { count: 21 })]).toEqual(["21 файл", "cats"]);
  expect([0, 1200].map((count) => i18n.t("files", { count }))).toEqual(["No files", "1,200 files"]);
  expect(trans({ en: sources.en.files }, { count: 1, placeholders: icu })).toBe("1 file");
});

test("tags are text, and values can be escaped", () => {
  expect(i18n.t("seen", { who: "<{g}>", g: "f" })).toBe("<b><{g}></b> herself");
  expect(i18n.t("seen", { who: ["<"], g: "x" }, { escapeHtml: true })).toBe("<b>&lt;</b> themself");
});

test("a malformed message is refused on loading, by key", () => {
  const create = () =>
    createTranslator({ defaultLocale: "en", sources: { en: { a: { b: "{n, plural" } } }, placeholders: icu });
  expect(create).toThrow("Cannot load the 'en' catalogue: 'a.b' is malformed");
  expect(create).toThrow("expect select argument options, at character 11");
});

test("a missing value names the key and the placeholder", () => {
  expect(() => i18n.t("seen", { g: "f" })).toThrow(/Cannot write 'seen' in en: .*"who"/);
});
