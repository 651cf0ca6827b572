import { fallbackTags, requireTag } from "../locale/tag.js";
import type { LanguageType } from "../message/choose.js";
import { parserOf } from "../message/parser.js";
import { pluralRuleOf } from "../message/plural-rule.js";
import { fault } from "../translation-exception.js";
import { compileCatalogue } from "./catalogue.js";
import { catalogueIn, readSource, type SourceType } from "./source.js";
import type { EmitType, TranslatorOptionsType } from "./translator.js";

/** Loads and keeps a translator's catalogues. */
export type LibraryType = {
  /** The locale as `sources` spells it, or else in canonical spelling. */
  spell(locale: string): string;
  /** The sources that serve a locale, best first. */
  chainOf(locale: string): string[];
  /** A catalogue that is loaded, or needs no loading. */
  get(name: string): LanguageType | undefined;
  load(name: string): Promise<unknown> | undefined;
  /** Drops the catalogues used longest ago, down to the limit, but none of `needed`. */
  trim(needed: string[]): void;
};

export function createLibrary(options: TranslatorOptionsType, emit: EmitType): LibraryType {
  const { sources, maxCachedLocales = 5 } = options;
  const parse = parserOf(options.placeholders);
  const names = new Map<string, string>();
  /** In order of last use. */
  const cached = new Map<string, LanguageType>();
  const loading = new Map<string, Promise<unknown>>();

  for (const name in sources) {
    const tag = requireTag(name).name;
    if (names.has(tag)) throw fault("E_TRANSLATION_OPTIONS", `Two sources for '${tag}'`);
    names.set(tag, name);
  }

  const broken = (name: string, cause: unknown): Error =>
    fault("E_CATALOGUE_LOAD", `Cannot load the '${name}' catalogue`, cause);

  const add = (name: string, value: unknown): unknown =>
    cached.set(name, {
      locale: name,
      messages: compileCatalogue(catalogueIn(value), name, parse),
      rule: pluralRuleOf(name, options.pluralRules),
    });

  async function read(name: string): Promise<void> {
    let error: Error | undefined;
    try {
      add(name, await readSource(sources[name] as SourceType));
    } catch (cause) {
      error = broken(name, cause);
    }
    loading.delete(name);
    emit("loadend", { locale: name, error });
    if (error) throw error;
  }

  return {
    spell: (locale) => names.get(requireTag(locale).name) ?? requireTag(locale).name,
    chainOf: (locale) => fallbackTags(locale).flatMap((tag) => names.get(tag) ?? []),
    get(name) {
      const source = sources[name];
      try {
        if (!cached.has(name) && typeof source !== "function" && !(source instanceof Promise))
          add(name, source);
      } catch (cause) {
        throw broken(name, cause);
      }
      const language = cached.get(name);
      if (language && cached.delete(name)) cached.set(name, language);
      return language;
    },
    load(name) {
      if (!cached.has(name) && !loading.has(name)) {
        loading.set(name, read(name));
        emit("loadstart", { locale: name });
      }
      return loading.get(name);
    },
    trim(needed) {
      for (const name of cached.keys()) {
        if (cached.size > Math.max(2, maxCachedLocales) && !needed.includes(name)) cached.delete(name);
      }
    },
  };
}
