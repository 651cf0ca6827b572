import { expect, test } from "bun:test";
import { checkCatalogues } from "bannock/translation/files";

const check = (sources, options) =>
  checkCatalogues(sources, { defaultLocale: "en", ...options }).map(
    ({ locale, key, severity, message }) => `${severity} ${locale} ${key} ${message}`,
  );
const n = "{{count}}";

test.each([
  ["{name}", "car | cars", "vue-i18n's plural"],
  ["{name}", "no child | one child | {count} children", "vue-i18n's plural"],
  ["{name}", "One fish | {n} fish", "vue-i18n's plural"],
  ["{{name}}", "entry|entries", "vue-i18n's plural"],
  ["{name}", "See @:help.title now", "vue-i18n's link '@:help.title'"],
  ["{name}", "@.lower:home", "vue-i18n's link"],
  ["{name}", "ada{'@'}example.com", "vue-i18n's literal"],
  ["{name}", "%{count} posts", "Rails's placeholder '%{count}'"],
  ["{{name}}", "%{count} posts", "Rails's placeholder '%{count}'"],
  ["%{name}", "%<price>.2f", "Ruby's format"],
])("under %s, %j is named", (placeholders, text, cause) => {
  expect(check({ en: { a: text } }, { placeholders })).toEqual([
    expect.stringContaining(`error en a has ${cause}`),
  ]);
});

test("beside a sure plural of vue-i18n's, every bar is one", () => {
  const en = { a: "car | cars", b: "person | people" };
  expect(check({ en }, { placeholders: "{name}" })).toHaveLength(2);
});

test("titles, addresses and Turkish percentages are plain text", () => {
  const plain = { b: "Home | Shop", c: "Log in | Log out", d: "Page {n} | Shop", e: "ada@example.com: hi" };
  const sources = { en: { a: "{share}%", ...plain }, tr: { a: "%{share}", ...plain } };
  expect(check(sources, { placeholders: "{name}" })).toEqual([]);
});

test("numbered plural forms are named once, and numbered steps are not", () => {
  const steps = { step_0: "Start", step_1: "End" };
  expect(
    check({
      en: { a: n, a_plural: n, ...steps },
      ru: { a_0: n, a_1: n, a_2: n, ...steps },
      ja: { a_0: "個", ...steps },
    }),
  ).toEqual([
    expect.stringContaining("error ru a has i18next v3's plural forms _0, _1, _2,"),
    expect.stringContaining("error ja a has i18next v3's plural forms _0,"),
  ]);
});

test("a form that only fractions take is a note", () => {
  const forms = { a_one: n, a_few: n, a_other: n };
  expect(check({ en: forms, cs: forms })).toEqual(["note cs a lacks the plural form 'many', as for 1.5"]);
});

test("formats of the app's own are known once they are given", () => {
  const en = { a: "{{ x, number, Shout }}" };
  expect(check({ en })).toHaveLength(1);
  expect(check({ en }, { formats: { shout: String } })).toEqual([]);
});

test("in Rails's files _plural is no form, and a key that is empty by default is not extra", () => {
  const users = { user: "User", user_plural: "Users" };
  const sources = {
    en: { ...users, number: { delimiter: "" } },
    ru: { ...users, number: { delimiter: " " } },
  };
  expect(check(sources, { placeholders: "%{name}" })).toEqual([]);
});
