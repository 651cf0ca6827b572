import type { PlaceholdersType } from "../message/message.js";
import { createWarn } from "../message/missing.js";
import { fault } from "../translation-exception.js";
import { createFixed, scopeOf } from "./fixed.js";
import { createLibrary } from "./library.js";
import type { SourceType } from "./source.js";
import type { EmitType, FixedTranslatorType, TranslatorOptionsType, TranslatorType } from "./translator.js";
import type { MessagesOf } from "./typed-messages.js";

/**
 * Holds catalogues by language and translates in the current one. Keys and placeholder names take their
 * types from the default catalogue.
 *
 * @example
 * const i18n = createTranslator({ defaultLocale: "en", sources: { en, ru: () => import("./ru.json") } });
 * await i18n.setLocale("ru");
 * i18n.t("home.bananas", { count: 3 });
 */
export function createTranslator<
  const Sources extends Readonly<Record<string, SourceType>>,
  Default extends string,
  Placeholders extends PlaceholdersType = "{{ name }}",
>(
  options: TranslatorOptionsType<Sources, Default, Placeholders>,
): TranslatorType<MessagesOf<Sources[Default & keyof Sources], Placeholders>>;
export function createTranslator(options: TranslatorOptionsType): unknown {
  const events = new EventTarget();
  const emit: EmitType = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));
  const { chainOf, spell, get, load, trim } = createLibrary(options, emit);
  const availableLocales = Object.keys(options.sources);
  const warn = createWarn();
  const serves = (locale = ""): boolean => chainOf(locale).length > 0;

  let { defaultLocale } = options;
  if (!serves(defaultLocale))
    throw fault("E_TRANSLATION_OPTIONS", `No source for defaultLocale '${defaultLocale}'`);
  /** The `locale` option, until a language is chosen. */
  let initial = serves(options.locale) ? options.locale : undefined;
  /** Unset while the current language follows the default one. */
  let chosen = initial && chainOf(initial).some(get) ? initial : undefined;
  let current: FixedTranslatorType;
  /** Names the locale and the catalogues that `current` was made from. */
  let madeFrom: string;
  let runningLoads = 0;

  const sourcesFor = (locale: string): string[] => [...new Set([locale, defaultLocale].flatMap(chainOf))];

  const fix = (locale: string): FixedTranslatorType =>
    createFixed({
      ...options,
      warn,
      locale: spell(locale),
      languages: sourcesFor(locale).flatMap((name) => get(name) ?? []),
    });

  /** Renews `current`, and tells listeners, if its language or its catalogues have changed. */
  function update(): void {
    const locale = spell(chosen ?? defaultLocale);
    const previous = current?.locale;
    const parts = `${[locale, sourcesFor(locale).filter(get)]}`;
    if (parts === madeFrom) return;
    madeFrom = parts;
    current = fix(locale);
    events.dispatchEvent(new Event("update"));
    if (locale !== previous) emit("change-locale", { locale, previous });
  }

  /** Runs `use` once all that `locale` needs is loaded. Nothing is evicted while a load may count on it. */
  async function withLoaded<Result>(locale: string, use: (locale: string) => Result): Promise<Result> {
    runningLoads++;
    try {
      await Promise.all(sourcesFor(locale).map(load));
      return use(locale);
    } finally {
      update();
      if (--runningLoads === 0) trim(sourcesFor(current.locale));
    }
  }

  /** Gives a function that loads a locale and applies it, unless it was called again meanwhile. */
  function lastCallWins(): (locale: string, apply: () => void) => Promise<boolean> {
    let calls = 0;
    return async (locale, apply) => {
      const call = ++calls;
      const applyIfLast = (): boolean => {
        if (call === calls) apply();
        return call === calls;
      };
      // The cause of a failed load goes to `loadend` listeners.
      return serves(locale) && withLoaded(locale, applyIfLast).catch(() => false);
    };
  }

  const changeLocale = lastCallWins();
  const changeDefault = lastCallWins();
  const setLocale = (locale: string | undefined, toLoad: string): Promise<boolean> =>
    changeLocale(toLoad, () => {
      chosen = locale;
      initial = undefined;
    });

  update();
  const translator: TranslatorType = {
    availableLocales,
    get defaultLocale() {
      return spell(defaultLocale);
    },
    get current() {
      return current;
    },
    t: (key, values, settings) => current.t(key, values, settings),
    has: (key) => current.has(key),
    scope: scopeOf(() => current),
    getLocale: () => current.locale,
    setLocale: (locale) => setLocale(locale, locale),
    resetLocale: () => setLocale(undefined, defaultLocale),
    setDefaultLocale: (locale) =>
      changeDefault(locale, () => {
        defaultLocale = locale;
      }),
    init: () =>
      withLoaded(initial ?? defaultLocale, () => {
        chosen = initial ?? chosen;
        update();
        emit("init", { locale: current.locale });
        return true;
      }).catch(() => false),
    forLocale: (locale) => withLoaded(serves(locale) ? locale : defaultLocale, fix),
    loadAll: async () =>
      new Map(
        await Promise.all(
          availableLocales.map(async (locale) => [locale, await withLoaded(locale, fix)] as const),
        ),
      ),
    subscribe(listener) {
      const notify = (): void => listener(current);
      notify();
      events.addEventListener("update", notify);
      return () => events.removeEventListener("update", notify);
    },
    addEventListener: events.addEventListener.bind(events) as TranslatorType["addEventListener"],
    removeEventListener: events.removeEventListener.bind(events) as TranslatorType["removeEventListener"],
  };
  return translator;
}
