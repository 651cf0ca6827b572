import { expect, test } from "bun:test";
import { localeInfo, negotiate, textDirection } from "bannock/translation";
import fc from "fast-check";

test.each([
  ["*", "fr en", "en"],
  ["sv_SE", "en sv", "sv"],
  ["fi-FI, es;q=0.8", "en es-ES", "es-ES"],
  [null, "fr en", "en"],
  [undefined, "fr en", "en"],
  ["", "fr en", "en"],
  ["ja", "fr en", "en"],
  ["de;q=0.5, fr;q=0.9", "en de fr", "fr"],
  ["de, fr", "en fr de", "de"],
  ["FR-ca ; Q=0.7, de;q=0.6", "en de fr", "fr"],
  ["fr-CA, de;q=0.9", "en de fr", "fr"],
  ["fr;q=0", "en fr", "en"],
  ["en;q=0", "en fr", "fr"],
  ["en-GB;q=0, en", "en-GB en-AU", "en-AU"],
  ["fr;q=0, fr-CA", "en fr fr-CA", "fr-CA"],
  ["fr-CA, fr;q=0", "en fr", "en"],
  ["fr;q=0.5, *", "en fr", "en"],
  ["*, en;q=0.1", "en fr", "fr"],
  ["*;q=0", "en fr", "en"],
  ["fr;q=high, de;q=0.1", "en fr de", "de"],
  ["fr;q=2, de;q=0.1", "en fr de", "de"],
  [",,;;, ?, de", "en de", "de"],
  ["pt", "en pt-PT pt-BR", "pt-BR"],
  ["pt-PT", "en pt-BR pt", "pt"],
  ["es-MX", "en es-AR es-ES", "es-ES"],
  ["zh-Hant", "en zh zh-tw", "zh-tw"],
  ["zh-HK", "en zh zh-tw", "zh-tw"],
  ["zh-CN", "en zh-tw zh", "zh"],
  ["zh", "en zh-tw zh-CN", "zh-CN"],
  ["zh-CN, de;q=0.5", "en zh-tw de", "de"],
  ["zh-TW", "en zh", "zh"],
  ["sr-Latn-RS", "en sr sr-Latn", "sr-Latn"],
  ["nb-NO", "en no", "no"],
  ["iw", "en he", "he"],
  ["de-DE-u-co-phonebk", "en de", "de"],
  ["fil", "en fi", "en"],
  ["und", "fr en-GB", "en"],
])("%j among %j gives %s", (header, available, expected) => {
  expect(negotiate(header, available.split(" "), "en")).toBe(expected);
});

test("a null fallback tells that nothing matched", () => {
  expect(negotiate("ja", ["en"], null)).toBeNull();
});

test("a huge header is read only at its start", () => {
  expect(negotiate(`de, ${"xx, ".repeat(1e5)}`, ["en", "de"], "en")).toBe("de");
  expect(negotiate(`${"xx, ".repeat(1e5)}de`, ["en", "de"], "en")).toBe("en");
});

test("any header gives one of the available locales", () => {
  const piece = fc.oneof(
    fc.string({ unit: "binary", maxLength: 4 }),
    fc.constantFrom("en", "zh", "Hant", "-", "_", ",", ";q=", "0", ".5", "*", "x", "u", "__proto__"),
  );
  const available = ["en", "zh-tw", "pt_BR"];
  fc.assert(
    fc.property(fc.array(piece), (pieces) => available.includes(negotiate(pieces.join(""), available, "en"))),
    { seed: 5, numRuns: 2000 },
  );
});

test.each([
  ["en", "en", null],
  ["pt_br", "pt", "BR"],
  ["zh-tw", "zh-tw", "TW"],
  ["zh-Hant", "zh-tw", null],
  ["zh-CN", "zh", "CN"],
  ["zh-Hans", "zh", null],
  ["sr-latn-rs", "sr-Latn", "RS"],
  ["es-419", "es", "419"],
])("localeInfo of %s", (tag, code, region) => {
  expect(localeInfo(tag)).toEqual({ code, region });
});

test("localeInfo refuses what is not a tag", () => {
  expect(() => localeInfo("en us")).toThrow("'en us' is not a language tag");
});

test("text direction follows the script", () => {
  for (const tag of ["ar", "he", "fa", "ur", "dv", "az-Arab", "ar_EG", localeInfo("az-Arab")]) {
    expect(textDirection(tag)).toBe("rtl");
  }
  for (const tag of ["en", "zh-tw", "az", "ar-Latn", "?"]) expect(textDirection(tag)).toBe("ltr");
});
