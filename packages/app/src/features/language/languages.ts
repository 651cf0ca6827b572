import { type Context, type LanguageType, queryOf } from "@bannock/http/internal";
import { type IFixedTranslator, type ITranslator, localeInfo, negotiate } from "@bannock/translation";
import { memoize } from "@bannock/translation/internal";
import { type PhrasebookType, phrasebookOf } from "./phrasebook.js";

/** `phrasebooks` word errors and issues: that of the language itself, then the default language's. */
export type AppLanguageType = LanguageType & { readonly phrasebooks: readonly PhrasebookType[] };

const MAX_REMEMBERED = 1000;
const MAX_REMEMBERED_LENGTH = 256;
const LANG_PARAMETER = /(?:^|&)lang=([^&]*)/;

/** Browsers send few distinct headers, so each is negotiated once. */
function remembered<Result>(choose: (text: string) => Result): (text: string) => Result {
  const known = memoize(MAX_REMEMBERED, choose);
  return (text) => (text.length > MAX_REMEMBERED_LENGTH ? choose(text) : known(text));
}

function prepare(own: IFixedTranslator, fallback: IFixedTranslator): AppLanguageType {
  return {
    info: Object.freeze(localeInfo(own.locale)),
    t: own.t,
    has: own.has,
    headers: { "content-language": own.locale.replaceAll("_", "-"), vary: "Accept-Language, Cookie" },
    phrasebooks: [...new Set([own, fallback])].map(phrasebookOf),
  };
}

/** Loads every catalogue, and gives the function that picks a request's language. */
export async function loadLanguages(translator: ITranslator): Promise<(context: Context) => LanguageType> {
  const loaded = await translator.loadAll();
  const available = [...loaded.keys()];
  // The default may be more specific than its source: `en-US`, served by `en`.
  const defaultLocale = negotiate(translator.defaultLocale, available, available[0] as string);
  const fallback = loaded.get(defaultLocale) as IFixedTranslator;
  const languages = new Map<string | null, AppLanguageType>(
    [...loaded].map(([locale, own]) => [locale, prepare(own, fallback)]),
  );

  const named = (tag: string | null): AppLanguageType | null =>
    languages.get(negotiate(tag, available, null)) ?? null;
  // `URLSearchParams` lets a broken escape through, where `decodeURIComponent` would throw.
  const fromQuery = remembered((value) => named(new URLSearchParams(`lang=${value}`).get("lang")));
  const fromCookie = remembered(named);
  const fromHeader = remembered(
    (header) => languages.get(negotiate(header, available, defaultLocale)) as AppLanguageType,
  );

  return (context) => {
    const { url, headers } = context.original;
    const inQuery = url.includes("lang=") && LANG_PARAMETER.exec(queryOf(url))?.[1];
    const asked = inQuery && fromQuery(inQuery);
    if (asked) return asked;
    const inCookie = headers.get("cookie")?.includes("lang") && context.cookies.get("lang");
    return (inCookie && fromCookie(inCookie)) || fromHeader(headers.get("accept-language") ?? "");
  };
}
