import { type LocaleInfoType, type LocaleTagType, tagOf } from "./locale/locales.js";
import { fallbackTags, parseTag } from "./locale/tag.js";
import { memoize } from "./memoize.js";
import type { LanguageType } from "./message/choose.js";
import type { MessageType, PlaceholdersType } from "./message/message.js";
import { createWarn, type OnMissingType } from "./message/missing.js";
import { parserOf } from "./message/parser.js";
import { type PluralRulesType, pluralRuleOf } from "./message/plural-rule.js";
import { createRenderer } from "./message/renderer.js";
import { own } from "./own.js";
import { fault } from "./translation-exception.js";

/** Messages by key, nested to any depth, and then by language. */
export type DictionaryType = { readonly [key: string]: DictionaryType | string | undefined };

export type TransOptionsType = {
  dict?: DictionaryType;
  /** A tag, or a request's `context.lang`. Defaults to `en`, which is also the fallback. */
  lang?: LocaleTagType | LocaleInfoType;
  /** Placeholder values. Dates and lists are for placeholders that name a format. */
  params?: Readonly<Record<string, string | number | bigint | boolean | object | null | undefined>>;
  /** Chooses the plural form, and fills `{{ count }}`. */
  count?: number | bigint;
  /** Chooses by the rules for "1st, 2nd". */
  ordinal?: boolean;
  /** Prefers the key that ends in `_<context>`. */
  context?: string;
  /** Defaults to `"throw"`. */
  onMissing?: OnMissingType;
  placeholders?: PlaceholdersType;
  pluralRules?: PluralRulesType;
  /** Escapes values, but not the message, for HTML. */
  escapeHtml?: boolean;
};

const warn = /* @__PURE__ */ createWarn();

/** Each way in which a dictionary may spell the languages that serve `lang`, best first. */
const spellingsOf = /* @__PURE__ */ memoize(200, (lang: string) => {
  const tags = [...fallbackTags(lang), "en"];
  const spellings = tags
    .flatMap((tag) => [tag, tag.toLowerCase()])
    .flatMap((tag) => [tag, tag.replaceAll("-", "_")]);
  // What was asked for comes first, as `Intl` renames some tags: `iw` to `he`.
  return [...new Set(parseTag(lang) ? [lang, ...spellings] : spellings)];
});

/** Kept by text, so that a dictionary may be built for one call, or changed between calls. */
const parsed = /* @__PURE__ */ memoize(8, (placeholders: PlaceholdersType | undefined) => {
  const parse = parserOf(placeholders);
  return memoize(64, (locale: string) => memoize(10_000, (text: string) => parse(text, locale)));
});

/** A literal key with dots is found before a nested path. */
function find(group: unknown, key: string): unknown {
  let found = own(group, key);
  for (let dot = key.indexOf("."); found === undefined && dot >= 0; dot = key.indexOf(".", dot + 1)) {
    const inner = own(group, key.slice(0, dot));
    if (inner) found = find(inner, key.slice(dot + 1));
  }
  return found;
}

function languageOf(
  lookUp: (key: string) => unknown,
  locale: string,
  options: TransOptionsType,
): LanguageType {
  function message(key: string, form: string): MessageType | undefined {
    const entry = lookUp(key);
    const text = form
      ? (own(lookUp(`${key}_${form}`), locale) ??
        own(own(entry, locale), form) ??
        own(own(entry, form), locale))
      : own(entry, locale);
    if (typeof text !== "string" || !text) return undefined;
    const parse = parsed(options.placeholders)(locale);
    try {
      return parse(text);
    } catch (error) {
      throw fault("E_TRANSLATION_MESSAGE", `'${key}' is malformed in ${locale}`, error);
    }
  }
  return {
    messages: { get: (key) => ({ get: (form) => message(key, form) }) },
    rule: (count, ordinal) => pluralRuleOf(locale, options.pluralRules)(count, ordinal),
  };
}

/**
 * Translates a key of `dict`, or a message given by language.
 *
 * @example
 * trans("cart.item", { dict, lang: "fr", count: 3 }); // "3 articles"
 * trans({ en: "Hi {{ name }}" }, { params: { name: "Ada" } }); // "Hi Ada"
 */
export function trans(message: string | DictionaryType, options: TransOptionsType = {}): string {
  const { dict, params, count, ordinal, context, onMissing = "throw", escapeHtml = false } = options;
  const lang = tagOf(options.lang || "en");
  const key = typeof message === "string" ? message : JSON.stringify(message);
  const lookUp = (name: string): unknown => (name === key && message !== key ? message : find(dict, name));
  const render = createRenderer({
    locale: parseTag(lang) ? lang : "en",
    languages: spellingsOf(parseTag(lang) ? lang : "en").map((locale) => languageOf(lookUp, locale, options)),
    escapeHtml,
    onMissing,
    warn,
  });
  const values: Record<string, unknown> = { ...params };
  if (count !== undefined) values.count = count;
  if (ordinal !== undefined) values.ordinal = ordinal;
  if (context !== undefined) values.context = context;
  return render(key, values);
}
