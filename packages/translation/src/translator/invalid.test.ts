import { expect, spyOn, test } from "bun:test";
import { createTranslator } from "bannock/translation";
import { icu } from "bannock/translation/icu";

const sources = {
  en: { broken: "Hello {name}", misspelt: "Bye {name}", fine: "Fine" },
  de: async () => ({ broken: "Hallo {name", misspelt: "Tschüss {nmae}", fine: "Gut" }),
};
const open = (onInvalid) => createTranslator({ defaultLocale: "en", sources, placeholders: icu, onInvalid });
const translateAll = ({ t }) => Object.keys(sources.en).map((key) => t(key, { name: "Ada" }));

test("by default a malformed message fails its catalogue", async () => {
  expect(await open().setLocale("de")).toBe(false);
});

test("with onInvalid it falls back alone, and is reported once", async () => {
  using warn = spyOn(console, "warn").mockImplementation(() => {});
  const i18n = open("fallback");
  expect(await i18n.setLocale("de")).toBe(true);
  expect(translateAll(i18n)).toEqual(["Hello Ada", "Bye Ada", "Gut"]);
  translateAll(i18n);
  expect(warn.mock.calls.flat()).toEqual([
    expect.stringMatching(/in de: .*'broken' is malformed/),
    expect.stringMatching(/in de: .*Cannot write 'misspelt'/),
  ]);
});

test("a function gets the reports", async () => {
  const reports = [];
  translateAll(
    await open((error, key, locale) => reports.push(`${error.code} ${key} ${locale}`)).forLocale("de"),
  );
  expect(reports).toEqual(["E_TRANSLATION_MESSAGE broken de", "E_TRANSLATION_MESSAGE misspelt de"]);
});

test("a circle falls back too, and with nothing to fall back on the error stays", async () => {
  const sources = { en: { a: "A", b: "$t(b)" }, de: { a: "$t(a)" } };
  const { t } = await createTranslator({ defaultLocale: "en", sources, onInvalid() {} }).forLocale("de");
  expect(t("a")).toBe("A");
  expect(() => t("b")).toThrow("nests in a circle");
});

test("an unknown onInvalid is refused", () => {
  expect(() => open("ignore")).toThrow("Unknown onInvalid 'ignore'");
});
