import type { Context, LanguageType } from "@bannock/http/internal";
import { createTranslator, type ITranslator, localeInfo, negotiate } from "@bannock/translation";

/** Loads every catalogue, and gives the function that picks a request's language. */
export async function loadLanguages(
  translator: ITranslator | undefined,
): Promise<(context: Context) => LanguageType> {
  const source = translator ?? createTranslator({ defaultLocale: "en", sources: { en: {} } });
  const languages = new Map<string, LanguageType>();
  for (const [locale, { t, has }] of await source.loadAll()) {
    const headers = translator ? { "content-language": locale, vary: "Accept-Language, Cookie" } : undefined;
    languages.set(locale, { info: Object.freeze(localeInfo(locale)), t, has, headers: headers ?? {} });
  }
  const available = [...languages.keys()];
  return (context) => {
    const locale = negotiate(context.header.get("accept-language"), available, source.defaultLocale);
    return languages.get(locale) as LanguageType;
  };
}
