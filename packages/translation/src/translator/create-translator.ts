// A translator joins three parts: a library that loads and keeps catalogues, the choice of a language, and
// `current`, a translator fixed to that choice, to which `t` passes each call.
//
// A "source" is an entry of `sources`: a catalogue, or a loader of one. Several may serve a locale: `pt-BR`, then `pt`.
//
// The choice is in one of three states:
// - Following: no language is chosen, so the default one is current, whichever that is.
// - Waiting: the `locale` option names a language whose catalogue has a loader. The default one is current until `init`.
// - Chosen: a language is current by its own name.
// `setLocale` leads to Chosen and `resetLocale` to Following, but only once their catalogues have loaded. So a
// failed load changes nothing.
import { createInvalidReporter } from "../message/invalid.js";
import type { PlaceholdersType } from "../message/message.js";
import { createWarn } from "../message/missing.js";
import { fault } from "../translation-exception.js";
import { createFixed, createScope } from "./fixed.js";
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
  const warn = createWarn();
  const reportInvalid = createInvalidReporter(options.onInvalid ?? "throw", warn);
  const library = createLibrary(options, emit, reportInvalid);
  const availableLocales = Object.keys(options.sources);

  let { defaultLocale } = options;
  if (!hasSource(defaultLocale)) {
    throw fault("E_TRANSLATION_OPTIONS", `No source for defaultLocale '${defaultLocale}'`);
  }
  /** Set in the state Chosen. */
  let chosenLocale: string | undefined;
  /** What `init` chooses: the `locale` option, until a call overrules it. Alone, it is the state Waiting. */
  let startingLocale: string | undefined;
  if (options.locale && hasSource(options.locale)) {
    startingLocale = options.locale;
    if (library.findSources(startingLocale).some(library.getLoaded)) chosenLocale = startingLocale;
  }

  let current: FixedTranslatorType;
  /** The locale and the catalogues that `current` was made from, as text that can be compared. */
  let currentFingerprint: string;
  let runningLoads = 0;
  /** Calls so far, by what they change. A call whose number is not the latest has been overtaken. */
  const callCounts = { locale: 0, defaultLocale: 0 };

  function hasSource(locale: string): boolean {
    return library.findSources(locale).length > 0;
  }

  /** The sources in which a key is looked up, best first: those of the locale, then those of the default one. */
  function listNeededSources(locale: string): string[] {
    return [...new Set([...library.findSources(locale), ...library.findSources(defaultLocale)])];
  }

  /** Makes a translator that stays in `locale`, from the catalogues that are loaded now. */
  function fixLocale(locale: string): FixedTranslatorType {
    const languages = listNeededSources(locale).flatMap((name) => library.getLoaded(name) ?? []);
    return createFixed({ ...options, warn, reportInvalid, locale: library.spellLocale(locale), languages });
  }

  /** Replaces `current`, and tells listeners, if its language or its catalogues have changed. */
  function updateCurrent(): void {
    const locale = library.spellLocale(chosenLocale ?? defaultLocale);
    const fingerprint = [locale, ...listNeededSources(locale).filter(library.getLoaded)].join();
    if (fingerprint === currentFingerprint) return;
    const previous = current?.locale;
    currentFingerprint = fingerprint;
    current = fixLocale(locale);
    events.dispatchEvent(new Event("update"));
    if (locale !== previous) emit("change-locale", { locale, previous });
  }

  /** Loads all that `locale` needs, and then runs `use`. Rejects if a load fails. */
  async function loadThen<Result>(locale: string, use: (locale: string) => Result): Promise<Result> {
    runningLoads++;
    try {
      await Promise.all(listNeededSources(locale).map(library.load));
      return use(locale);
    } finally {
      // Even a failed load may have brought a catalogue that the current language falls back on.
      updateCurrent();
      runningLoads--;
      // A load that is still running counts on the catalogues that it found loaded.
      if (runningLoads === 0) library.dropUnused(listNeededSources(current.locale));
    }
  }

  /** Loads `locale` and runs `apply`, unless a later change of the same setting began meanwhile. */
  async function change(
    setting: keyof typeof callCounts,
    locale: string,
    apply: () => void,
  ): Promise<boolean> {
    callCounts[setting]++;
    const call = callCounts[setting];
    if (!hasSource(locale)) return false;
    try {
      return await loadThen(locale, () => {
        if (call !== callCounts[setting]) return false;
        apply();
        return true;
      });
    } catch {
      // The cause has gone to `loadend` listeners.
      return false;
    }
  }

  function choose(locale: string | undefined): void {
    chosenLocale = locale;
    startingLocale = undefined;
  }

  async function init(): Promise<boolean> {
    try {
      await loadThen(startingLocale ?? defaultLocale, () => {
        if (startingLocale) chosenLocale = startingLocale;
        updateCurrent();
        emit("init", { locale: current.locale });
      });
      return true;
    } catch {
      return false;
    }
  }

  async function loadAll(): Promise<Map<string, FixedTranslatorType>> {
    const loads = availableLocales.map(
      async (locale) => [locale, await loadThen(locale, fixLocale)] as const,
    );
    return new Map(await Promise.all(loads));
  }

  updateCurrent();
  const translator: TranslatorType = {
    availableLocales,
    get defaultLocale() {
      return library.spellLocale(defaultLocale);
    },
    get current() {
      return current;
    },
    t: (key, values, settings) => current.t(key, values, settings),
    has: (key) => current.has(key),
    scope: createScope(() => current),
    getLocale: () => current.locale,
    setLocale: (locale) => change("locale", locale, () => choose(locale)),
    resetLocale: () => change("locale", defaultLocale, () => choose(undefined)),
    setDefaultLocale: (locale) =>
      change("defaultLocale", locale, () => {
        defaultLocale = locale;
      }),
    init,
    forLocale: (locale) => loadThen(hasSource(locale) ? locale : defaultLocale, fixLocale),
    loadAll,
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
