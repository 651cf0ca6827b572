import { parseTag, requireTag } from "./tag.js";

/** The locales that editors suggest. Any other BCP 47 tag works too. */
export const locales = [
  "ar",
  "bg",
  "cs",
  "da",
  "de",
  "el",
  "en",
  "eo",
  "es",
  "et",
  "eu",
  "fi",
  "fr",
  "hu",
  "hy",
  "it",
  "ja",
  "ko",
  "lt",
  "nl",
  "no",
  "pl",
  "pt",
  "ro",
  "ru",
  "sk",
  "sv",
  "th",
  "uk",
  "zh",
  "zh-tw",
] as const;

export type LocaleType = (typeof locales)[number];

/** One of `locales`, or any other BCP 47 tag. */
export type LocaleTagType = LocaleType | (string & {});

export type LocaleInfoType = {
  /** The language, such as `pt`, with its script if that is not the usual one: `sr-Latn`, and `zh-tw` for `zh-Hant`. */
  code: LocaleTagType;
  /** In capitals, such as `BR`; null if the tag names none. */
  region: string | null;
};

/**
 * Splits a language tag.
 *
 * @example
 * localeInfo("pt_br"); // { code: "pt", region: "BR" }
 */
export function localeInfo(tag: LocaleTagType): LocaleInfoType {
  const { name, language, region = null, likely } = requireTag(tag);
  if (language === "zh" && likely.script === "Hant") return { code: "zh-tw", region };
  const scripted = `${language}-${likely.script}`;
  const isUnusual = name.startsWith(scripted) && likely.script !== parseTag(language)?.likely.script;
  return { code: isUnusual ? scripted : language, region };
}

export function tagOf(locale: LocaleTagType | LocaleInfoType): string {
  if (typeof locale === "string") return locale;
  const { code, region } = locale;
  return region ? `${code === "zh-tw" ? "zh-Hant" : code}-${region}` : code;
}

// Decided by script, as `Intl.Locale.getTextInfo` is missing from some browsers and wrong for Dhivehi.
const rightToLeft = /^(Adlm|Arab|Aran|Gara|Hebr|Mand|Mend|Nkoo|Rohg|Samr|Syrc|Thaa|Yezi)$/;

/**
 * The value for an HTML `dir` attribute.
 *
 * @example
 * textDirection("ar"); // "rtl"
 */
export function textDirection(locale: LocaleTagType | LocaleInfoType): "ltr" | "rtl" {
  return rightToLeft.test(parseTag(tagOf(locale))?.likely.script ?? "") ? "rtl" : "ltr";
}
