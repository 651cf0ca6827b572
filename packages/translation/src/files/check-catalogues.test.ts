import { expect, test } from "bun:test";
import { checkCatalogues } from "bannock/translation/files";
import { icu } from "bannock/translation/icu";

const check = (sources, options) =>
  checkCatalogues(sources, { defaultLocale: "en", ...options }).map(
    ({ locale, key, message }) => `${locale} ${key} ${message}`,
  );
const n = "{{ count }}";

test("catalogues that agree have no problems, however their plurals are written", () => {
  const en = {
    a: "{{ x }}",
    b_one: "One",
    b_other: n,
    step_one: "1",
    step_two: "2",
    kind_other: "Other",
    c: "$t(b) $t(a)",
  };
  const same = { a: "{{x}}", step_one: "1", step_two: "2", kind_other: "O", c: "$t(b)" };
  expect(
    check({
      en,
      "en-GB": {},
      de: { ...same, b: n, b_plural: n },
      "de-AT": { b_one: "Eins" },
      ja: { ...same, b: n },
      ru: { ...same, b: { one: n, few: n, many: n, other: n } },
    }),
  ).toEqual([]);
});

test("missing, empty and extra keys", () => {
  expect(
    check({
      en: { a: { b: "1", c: "2" }, step_one: "1", step_two: "2" },
      de: { a: { b: "", d: "3" }, step_one: "1" },
    }),
  ).toEqual([
    "de a.b is missing",
    "de a.c is missing",
    "de a.d is extra: en has no such key",
    "de step_two is missing",
  ]);
});

test("forms that a language needs, in the default catalogue too", () => {
  const place = { p_ordinal_one: n, p_ordinal_other: n };
  expect(
    check({
      en: { a: n, a_plural: n, ...place },
      ar: { a: n, a_zero: n, a_plural: n, ...place },
      de: { a: n, ...place },
    }),
  ).toEqual([
    "en p lacks the ordinal form 'two', as for 2",
    "en p lacks the ordinal form 'few', as for 3",
    "ar a lacks the plural form 'two', as for 2",
    "ar a lacks the plural form 'few', as for 3",
    "ar a lacks the plural form 'many', as for 11",
    "de a lacks the plural form 'other', as for 2",
  ]);
});

test("a replaced rule decides what is needed", () => {
  expect(check({ en: { a_other: n } }, { pluralRules: { en: () => "other" } })).toEqual([]);
});

test("unknown nested keys and formats", () => {
  expect(check({ en: { a: "$t(b)", c: "{{ x, curency(EUR) }}" } })).toEqual([
    "en a nests 'b', which does not exist",
    "en c {{ x, curency(EUR) }} names an unknown format",
  ]);
});

test("ICU messages are read inside", () => {
  const en = { a: "{n, plural, =1 {one by {who}} other {#}}", b: "{x}" };
  expect(
    check({ en, ru: { a: "{n, plural, one {#} few {#} other {#}}", b: "{x" } }, { placeholders: icu }),
  ).toEqual([
    "ru a lacks the plural form 'many', as for 5",
    "ru a lacks the placeholder 'who', which en has",
    expect.stringContaining("ru b cannot be parsed"),
  ]);
});

test("the default locale must have a catalogue", () => {
  expect(() => check({ de: {} })).toThrow("no catalogue for the default locale 'en', only for de");
});
