import { expect, test } from "bun:test";
import { createTranslator } from "bannock/translation";
import fc from "fast-check";
import { createInstance } from "i18next";

const forms = (key, ...names) =>
  Object.fromEntries(names.map((name) => [`${key}_${name}`, `{{count}} ${key}/${name}`]));

const sources = {
  en: {
    plain: "Plain",
    onlyEnglish: "English",
    deep: { er: { key: "Deep" } },
    list: ["first", "second"],
    nothing: "Something",
    hello: "Hello {{name}}, {{- name}} and {{user.city}} {{absent}}",
    ...forms("item", "zero", "one", "other"),
    ...forms("englishItem", "one", "other"),
    ...forms("place_ordinal", "one", "two", "few", "other"),
    friend: "A friend",
    friend_male: "A boyfriend",
    ...forms("friend", "one", "other"),
    ...forms("friend_female", "one", "other"),
    nest: "$t(plain), $t(deep.er.key) ($t(onlyEnglish)) $t(item)",
    nestValues:
      '$t(item, {"count": {{girls}} }) and $t(item, {"count": {{boys}}}) and $t(item, { "count": 1 })',
    nestContext: "$t(friend, {\"context\": \"{{gender}}\"}) $t(friend, {'context': 'male'})",
    nestOrdinal: '$t(place, {"count": {{girls}}, "ordinal": true})',
    nestText: '$t(hello, {"name": "a, b (c)"})',
    nestKey: "$t({{which}})",
    numbers:
      "{{amount, number}} {{amount, number(minimumFractionDigits: 3; useGrouping: false)}} {{amount, currency(USD)}} {{amount, currency(currency: EUR)}} {{amount, unknown}}",
    times:
      "{{when, datetime}} {{when, datetime(month: long; timeZone: Asia/Tokyo)}} {{boys, relativetime}} {{boys, relativetime(quarter)}} {{boys, relativetime(range: hour; style: narrow)}}",
    people: "{{names, list}} {{names, list(type: 'disjunction')}} {{girls, number}}",
  },
  ru: {
    plain: "Просто",
    nothing: null,
    friend: "Друг",
    ...forms("item", "one", "few", "many", "other"),
    ...forms("place_ordinal", "other"),
    ...forms("friend_female", "one", "few", "many", "other"),
  },
  ar: forms("item", "zero", "one", "two", "few", "many", "other"),
  fr: { plain: "Simple", ...forms("item", "one", "other") },
  "fr-CA": { deep: { er: { key: "Profond" } }, ...forms("item", "one") },
  ja: forms("item", "other"),
};

async function both(sources, locale, escapeHtml = false) {
  const resources = Object.fromEntries(
    Object.entries(sources).map(([name, translation]) => [name, { translation }]),
  );
  const theirs = await createInstance().init({
    lng: locale,
    fallbackLng: "en",
    resources,
    interpolation: { escapeValue: escapeHtml },
  });
  const { t: ours } = await createTranslator({
    defaultLocale: "en",
    sources,
    onMissing: "key",
    escapeHtml,
  }).forLocale(locale);
  return { ours, theirs };
}

const values = {
  name: "<Ada>",
  user: { city: "Paris" },
  girls: 22,
  boys: 5,
  gender: "female",
  which: "plain",
  amount: 1234.5,
  when: new Date(1e12),
  names: ["A", "B", "C"],
  formatParams: { girls: { minimumIntegerDigits: 3 } },
};
const keys = [
  ...[
    "plain",
    "onlyEnglish",
    "deep.er.key",
    "list.1",
    "nothing",
    "hello",
    "item",
    "englishItem",
    "friend",
    "unknown",
  ],
  ...[
    "nest",
    "nestValues",
    "nestContext",
    "nestOrdinal",
    "nestText",
    "nestKey",
    "numbers",
    "times",
    "people",
  ],
];

test.each([...Object.keys(sources), "en-GB"])(
  "a v4 catalogue reads the same as in i18next, in %s",
  async (locale) => {
    for (const escapeHtml of [false, true]) {
      const { ours, theirs } = await both(sources, locale, escapeHtml);
      for (const count of [undefined, 0, 1, 2, 3, 5, 11, 21, 1.5, 1e6]) {
        const calls = [
          // i18next also escapes the slashes of a date.
          ...keys.filter((key) => !escapeHtml || key !== "times").map((key) => [key, { ...values, count }]),
          ...["male", "female", "robot"].map((context) => ["friend", { count, context }]),
          ["place", { count, ordinal: true }],
        ];
        const texts = (t) => calls.map(([key, options]) => `${key} ${count}: ${t(key, { ...options })}`);
        expect(texts(ours)).toEqual(texts(theirs));
      }
    }
  },
);

test("so does a catalogue with any forms left out", async () => {
  const suffixes = ["", "_zero", "_one", "_few", "_many", "_other"];
  const all = ["k", "k_male"].flatMap((key) => suffixes.map((suffix) => key + suffix));
  const catalogue = (locale) =>
    fc.subarray(all).map((some) => Object.fromEntries(some.map((key) => [key, `${locale} ${key}`])));
  const property = fc.asyncProperty(catalogue("en"), catalogue("ru"), async (en, ru) => {
    const { ours, theirs } = await both({ en, ru }, "ru");
    for (const count of [undefined, 0, 1, 2, 5, 21, 1.5]) {
      for (const context of [undefined, "male"]) {
        expect(ours("k", { count, context })).toBe(theirs("k", { count, context }));
      }
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 200 });
});
