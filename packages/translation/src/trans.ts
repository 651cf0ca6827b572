import { pathOf } from "./key-path.js";
import { type LocaleInfoType, type LocaleTagType, tagOf } from "./locale/locales.js";
import { fallbackTags, parseTag } from "./locale/tag.js";
import { memoize } from "./memoize.js";
import type { FormsType, LanguageType } from "./message/choose.js";
import type { FormatsType, MessageType, PlaceholdersType } from "./message/message.js";
import { createWarn, type OnMissingType } from "./message/missing.js";
import { parserOf } from "./message/parser.js";
import { type PluralRulesType, type PluralRuleType, pluralRuleOf } from "./message/plural-rule.js";
import { createRenderer } from "./message/renderer.js";
import { own } from "./own.js";
import { fault } from "./translation-exception.js";

/** Messages by key, nested to any depth, and then by language. */
export type DictionaryType = { readonly [key: string]: DictionaryType | string | undefined };

export type TransOptionsType = {
  /** Shaped like a `DictionaryType`. Its type is wider, as an interface does not fit that one. */
  dict?: object;
  /** A tag, or a request's `context.lang`. Defaults to `en`, which is also the fallback. */
  lang?: LocaleTagType | LocaleInfoType;
  /** Placeholder values. Dates and lists are for placeholders that name a format. */
  params?: Readonly<Record<string, unknown>> | object;
  /** Chooses the plural form, and fills `{{ count }}`. */
  count?: number | bigint;
  /** Chooses by the rules for "1st, 2nd". */
  ordinal?: boolean;
  /** Prefers the key that ends in `_<context>`. */
  context?: string;
  /** Defaults to `"throw"`. */
  onMissing?: OnMissingType;
  placeholders?: PlaceholdersType;
  /** Formats by name, for placeholders such as `{{ name, uppercase }}`. */
  formats?: FormatsType;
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
  return [...new Set([lang, ...spellings])];
});

/** Kept by text, so that a dictionary may be built for one call, or changed between calls. */
const parsed = /* @__PURE__ */ memoize(8, (placeholders: PlaceholdersType | undefined) => {
  const parse = parserOf(placeholders);
  return memoize(64, (locale: string) => memoize(10_000, (text: string) => parse(text, locale)));
});

/** Reads one language out of a dictionary. */
class DictionaryLanguage implements LanguageType {
  readonly messages = this;
  private readonly dict: unknown;
  readonly locale: string;
  private readonly options: TransOptionsType;

  constructor(dict: unknown, locale: string, options: TransOptionsType) {
    this.dict = dict;
    this.locale = locale;
    this.options = options;
  }

  get rule(): PluralRuleType {
    return pluralRuleOf(this.locale, this.options.pluralRules);
  }

  get(key: string): FormsType {
    const { dict, locale } = this;
    const path = pathOf(key);
    const entry = path.findIn(dict);
    const bare = own(entry, locale);
    return {
      get: (form) =>
        this.parse(
          key,
          form
            ? (own(path.withForm(form).findIn(dict), locale) ??
                own(bare, form) ??
                own(own(entry, form), locale))
            : bare,
        ),
    };
  }

  private parse(key: string, text: unknown): MessageType | undefined {
    if (typeof text !== "string" || !text) return undefined;
    const parse = parsed(this.options.placeholders)(this.locale);
    try {
      return parse(text);
    } catch (error) {
      throw fault("E_TRANSLATION_MESSAGE", `'${key}' is malformed in ${this.locale}`, error);
    }
  }
}

function nameOf(message: object): string {
  const english = own(message, "en");
  return typeof english === "string" && english ? english : String(JSON.stringify(message));
}

/**
 * Translates a key of `dict`, or a message given by language.
 *
 * @example
 * trans("cart.item", { dict, lang: "fr", count: 3 }); // "3 articles"
 * trans({ en: "Hi {{ name }}" }, { params: { name: "Ada" } }); // "Hi Ada"
 */
export function trans(
  message: string | DictionaryType | { readonly en: string },
  options: TransOptionsType = {},
): string {
  const { dict, params, count, ordinal, context, onMissing = "throw", escapeHtml = false } = options;
  const asked = tagOf(options.lang || "en");
  const locale = parseTag(asked) ? asked : "en";
  // A message without a key goes by its English text in errors and warnings.
  const key = typeof message === "string" ? message : nameOf(message);
  const source = typeof message === "string" ? dict : { ...dict, [key]: message };
  const render = createRenderer({
    locale,
    languages: spellingsOf(locale).map((spelling) => new DictionaryLanguage(source, spelling, options)),
    escapeHtml,
    onMissing,
    formats: options.formats,
    warn,
  });
  const values: Record<string, unknown> = { ...params };
  if (count !== undefined) values.count = count;
  if (ordinal !== undefined) values.ordinal = ordinal;
  if (context !== undefined) values.context = context;
  return render(key, values);
}
