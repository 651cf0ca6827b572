import type { LanguageType } from "@bannock/http/internal";
import { createTranslator, localeInfo } from "@bannock/translation";

/** English with an empty catalogue, made when a request first asks for `t` or `lang`. */
export function withoutTranslator(): () => LanguageType {
  let english: LanguageType | undefined;
  return () => {
    if (english) return english;
    const { t, has, locale } = createTranslator({ defaultLocale: "en", sources: { en: {} } }).current;
    english = { info: Object.freeze(localeInfo(locale)), t, has, headers: {} };
    return english;
  };
}
