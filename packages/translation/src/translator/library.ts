import { fallbackTags, requireTag } from "../locale/tag.js";
import type { LanguageType } from "../message/choose.js";
import type { ReportInvalidType } from "../message/invalid.js";
import { parserOf } from "../message/parser.js";
import { pluralRuleOf } from "../message/plural-rule.js";
import { fault } from "../translation-exception.js";
import { compileCatalogue } from "./catalogue.js";
import { catalogueIn, readSource, type SourceType } from "./source.js";
import type { EmitType, TranslatorOptionsType } from "./translator.js";

/** Loads and keeps a translator's catalogues. */
export type LibraryType = {
  /** The locale as `sources` spells it, or else in canonical spelling. */
  spellLocale(locale: string): string;
  /** The names of the sources that serve a locale, best first. */
  findSources(locale: string): string[];
  /** A catalogue that is loaded, or needs no loading. */
  getLoaded(name: string): LanguageType | undefined;
  /** Calls for one source share a load. Gives nothing if it is loaded already. */
  load(name: string): Promise<void> | undefined;
  /** Drops the catalogues used longest ago, down to the limit, but none of `needed`. */
  dropUnused(needed: string[]): void;
};

function loadFailure(name: string, cause: unknown): Error {
  return fault("E_CATALOGUE_LOAD", `Cannot load the '${name}' catalogue`, cause);
}

export function createLibrary(
  options: TranslatorOptionsType,
  emit: EmitType,
  reportInvalid: ReportInvalidType | undefined,
): LibraryType {
  const { sources, maxCachedLocales = 5 } = options;
  const parse = parserOf(options.placeholders);
  const namesByTag = new Map<string, string>();
  /** In order of last use. */
  const loaded = new Map<string, LanguageType>();
  const loading = new Map<string, Promise<void>>();

  for (const name in sources) {
    const tag = requireTag(name).name;
    if (namesByTag.has(tag)) throw fault("E_TRANSLATION_OPTIONS", `Two sources for '${tag}'`);
    namesByTag.set(tag, name);
  }

  function keep(name: string, value: unknown): void {
    loaded.set(name, {
      locale: name,
      messages: compileCatalogue(catalogueIn(value), name, parse, reportInvalid),
      rule: pluralRuleOf(name, options.pluralRules),
    });
  }

  async function read(name: string): Promise<void> {
    let error: Error | undefined;
    try {
      keep(name, await readSource(sources[name] as SourceType));
    } catch (cause) {
      error = loadFailure(name, cause);
    }
    loading.delete(name);
    emit("loadend", { locale: name, error });
    if (error) throw error;
  }

  return {
    spellLocale(locale) {
      const tag = requireTag(locale).name;
      return namesByTag.get(tag) ?? tag;
    },
    findSources: (locale) => fallbackTags(locale).flatMap((tag) => namesByTag.get(tag) ?? []),
    getLoaded(name) {
      const source = sources[name];
      const needsLoading = typeof source === "function" || source instanceof Promise;
      if (!loaded.has(name) && !needsLoading) {
        try {
          keep(name, source);
        } catch (cause) {
          throw loadFailure(name, cause);
        }
      }
      const language = loaded.get(name);
      if (language) {
        // Moves it to the end of the order.
        loaded.delete(name);
        loaded.set(name, language);
      }
      return language;
    },
    load(name) {
      if (!loaded.has(name) && !loading.has(name)) {
        loading.set(name, read(name));
        emit("loadstart", { locale: name });
      }
      return loading.get(name);
    },
    dropUnused(needed) {
      for (const name of loaded.keys()) {
        if (loaded.size > Math.max(2, maxCachedLocales) && !needed.includes(name)) loaded.delete(name);
      }
    },
  };
}
