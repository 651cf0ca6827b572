import { expect, test } from "bun:test";
import { createTranslator, locales } from "bannock/translation";
import ordinals from "cldr-core/supplemental/ordinals.json";
import plurals from "cldr-core/supplemental/plurals.json";
import fc from "fast-check";

const cardinalData = plurals.supplemental["plurals-type-cardinal"];
const ordinalData = ordinals.supplemental["plurals-type-ordinal"];

/** A translator whose text is the name of the form chosen. */
function formNamer(locale, forms) {
  const { t } = createTranslator({
    defaultLocale: locale,
    sources: { [locale]: { n: Object.fromEntries(forms.map((form) => [form, form])) } },
  });
  return (count, ordinal) => t("n", { count, ordinal });
}

/** The samples that a JavaScript number can be: not `1.0`, and not the compact `1c6`. */
function samplesOf(rule) {
  const written = rule
    .slice(rule.indexOf("@"))
    .split(/@integer|@decimal|,/)
    .slice(1)
    .map((sample) => sample.trim());
  return written
    .flatMap((sample) => {
      const [from, to] = sample.split("~");
      if (!to) return [from];
      const digits = from.split(".")[1]?.length ?? 0;
      const steps = Math.round((to - from) * 10 ** digits);
      return Array.from({ length: steps + 1 }, (_, step) =>
        (Number(from) + step / 10 ** digits).toFixed(digits),
      );
    })
    .filter((sample) => String(Number(sample)) === sample)
    .map(Number);
}

test("31 locales are listed", () => {
  expect(locales.join(" ")).toBe(
    "ar bg cs da de el en eo es et eu fi fr hu hy it ja ko lt nl no pl pt ro ru sk sv th uk zh zh-tw",
  );
});

test.each(locales)("%s agrees with Unicode's sample numbers", (locale) => {
  const language = locale.split("-")[0];
  // A language without ordinal rules of its own has the root's.
  for (const [rules, ordinal] of [
    [cardinalData[language], false],
    [ordinalData[language] ?? ordinalData.und, true],
  ]) {
    const expected = Object.entries(rules).map(([name, rule]) => [
      name.replace("pluralRule-count-", ""),
      samplesOf(rule),
    ]);
    const formOf = formNamer(
      locale,
      expected.map(([form]) => form),
    );
    for (const [form, samples] of expected) {
      expect(samples.length).toBeGreaterThan(0);
      expect(samples.map((count) => [count, formOf(count, ordinal)])).toEqual(
        samples.map((count) => [count, form]),
      );
    }
  }
});

test("remembered answers are those of Intl, in every language it has", () => {
  const counts = fc
    .sample(
      fc.oneof(
        fc.integer({ min: -3000, max: 3e6 }),
        fc.maxSafeNat(),
        fc.nat(5000).map((n) => n * 1000),
        fc.nat(1e5).map((n) => n / 8),
      ),
      { seed: 5, numRuns: 150 },
    )
    .filter(Boolean);
  for (const locale of Intl.PluralRules.supportedLocalesOf(Object.keys(cardinalData))) {
    const formOf = formNamer(locale, ["zero", "one", "two", "few", "many", "other"]);
    for (const type of ["cardinal", "ordinal"]) {
      const rules = new Intl.PluralRules(locale, { type });
      expect([locale, ...counts.map((count) => formOf(count, type === "ordinal"))]).toEqual([
        locale,
        ...counts.map((count) => rules.select(count)),
      ]);
    }
  }
});

test("a small fraction is not rounded away", () => {
  expect(formNamer("en", ["one", "other"])(1.0001)).toBe("other");
});
