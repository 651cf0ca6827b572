import { memoize } from "../memoize.js";
import { fault } from "../translation-exception.js";

/** A language tag, in canonical spelling. */
export type TagType = {
  name: string;
  language: string;
  region: string | undefined;
  /** The script and region as written, or else the likeliest ones: `zh-TW` is written in `Hant`. */
  likely: Intl.Locale;
};

const maxTagLength = 64;

/** `Intl` refuses a language that is filed under its family, as in `zh-yue`. Without the family it is the same tag. */
const familyPrefix = /^(zh-(min-)?(?=(cdo|cmn|gan|hak|hsn|lzh|nan|wuu|yue)\b)|ar-(?=a[a-z]{2}\b))/i;

const parse = memoize(500, (text: string): TagType | null => {
  try {
    const locale = new Intl.Locale(text.trim().replaceAll("_", "-").replace(familyPrefix, ""));
    const { baseName: name, region } = locale;
    return { name, language: name.split("-")[0] as string, region, likely: locale.maximize() };
  } catch {
    return null;
  }
});

/** Reads a tag in any letter case, with `-` or `_`. Gives null for anything that is not one. */
export function parseTag(text: string): TagType | null {
  return typeof text === "string" && text.length <= maxTagLength ? parse(text) : null;
}

export function requireTag(text: string): TagType {
  const tag = parseTag(text);
  if (tag) return tag;
  throw fault("E_LOCALE_INVALID", `'${text}' is not a language tag such as 'en' or 'pt-BR'`);
}

/** Browsers ask for Bokmål or Nynorsk; catalogues are mostly filed under Norwegian. */
export function familyOf(language: string): string {
  return language === "nb" || language === "nn" ? "no" : language;
}

/** The tags whose messages serve `text`, best first: region, script, language. */
export function fallbackTags(text: string): string[] {
  const tag = parseTag(text);
  if (!tag) return [];
  const { name, language, region, likely } = tag;
  const scripted = `${language}-${likely.script}`;
  const tags = [name];
  if (region) tags.push(`${scripted}-${region}`, `${language}-${region}`);
  tags.push(scripted);
  // A language's second script is often filed under its main region: `zh-TW` for `zh-Hant`.
  if (parseTag(language)?.likely.script !== likely.script) {
    tags.push(`${language}-${parseTag(scripted)?.likely.region}`);
  }
  const sameScript = tags.filter(
    (other) => likely.script && parseTag(other)?.likely.script === likely.script,
  );
  return [...new Set([name, ...sameScript, language, familyOf(language)])];
}
