import type { LanguageType } from "@bannock/http/internal";
import { createTranslator, localeInfo } from "@bannock/translation";

export function createEmptyEnglish(): LanguageType {
  const { t, has, locale } = createTranslator({ defaultLocale: "en", sources: { en: {} } }).current;
  return { info: Object.freeze(localeInfo(locale)), t, has, headers: {} };
}
