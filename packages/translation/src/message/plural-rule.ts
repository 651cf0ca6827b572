import { fallbackTags, parseTag } from "../locale/tag.js";
import { memoize } from "../memoize.js";
import { intl } from "./intl.js";

export type PluralFormType = "zero" | "one" | "two" | "few" | "many" | "other";

/** Names the form that a count takes. `ordinal` is true for "1st, 2nd". */
export type PluralRuleType = (count: number, ordinal: boolean) => PluralFormType;

/** Rules that replace those of `Intl.PluralRules`, by locale. */
export type PluralRulesType = Readonly<Record<string, PluralRuleType>>;

/** `select` is slow, so its answers are kept. */
function selector(locale: string, type: Intl.PluralRuleType): (count: number) => PluralFormType {
  // By default 1.0001 would be rounded to 1, though it is written in full.
  return memoize(4096, (count: number) =>
    intl("PluralRules", locale, { type, maximumFractionDigits: 20 }).select(count),
  );
}

const intlRule = memoize(200, (locale: string): PluralRuleType => {
  const cardinals = selector(locale, "cardinal");
  const ordinals = selector(locale, "ordinal");
  // Past 1,000, CLDR's rules read only the last three digits, unless those are 000.
  return (count, ordinal) =>
    (ordinal ? ordinals : cardinals)(
      count > 2000 && count % 1 === 0 && count % 1000 ? 1000 + (count % 1000) : count,
    );
});

export function pluralRuleOf(locale: string, replaced?: PluralRulesType): PluralRuleType {
  for (const tag of replaced ? fallbackTags(locale) : []) {
    for (const name in replaced) if (parseTag(name)?.name === tag) return replaced[name] as PluralRuleType;
  }
  return intlRule(locale);
}
