import type { LocaleTagType } from "../locale/locales.js";
import type { OnInvalidType } from "../message/invalid.js";
import type { FormatsType, PlaceholdersType, ValuesType } from "../message/message.js";
import type { OnMissingType } from "../message/missing.js";
import type { PluralRulesType } from "../message/plural-rule.js";
import type { SourceType } from "./source.js";
import type { ScopeType, TypedTranslateType } from "./typed-keys.js";

/** What one call of `t` may change. */
export type TranslateOptionsType = {
  /** Defaults to `"warn"`. */
  onMissing?: OnMissingType;
  /** Escapes values, but not the message, for HTML. `{{- name }}` is never escaped. */
  escapeHtml?: boolean;
};

export type TranslatorOptionsType<
  Sources = Readonly<Record<string, SourceType>>,
  Default = string,
  Placeholders = PlaceholdersType,
> = TranslateOptionsType & {
  /** The last fallback. Its catalogue gives the types of keys and values. */
  defaultLocale: Default;
  /** Catalogues, or loaders of them, by locale. */
  sources: Sources;
  /** The language to start in. If it has a loader, it takes effect with `init()`. */
  locale?: LocaleTagType;
  /** Defaults to `"{{ name }}"`. */
  placeholders?: Placeholders;
  /** Formats by name, for placeholders such as `{{ name, uppercase }}`. */
  formats?: FormatsType;
  /** Defaults to `"throw"`, with which one malformed message fails the load of its catalogue. */
  onInvalid?: OnInvalidType;
  pluralRules?: PluralRulesType;
  /** How many loaded catalogues are kept. Defaults to 5, and is at least 2. */
  maxCachedLocales?: number;
};

/** `t` for any key. Declared as a method, which lets a `t` with typed keys stand in for it. */
export type TranslateType = {
  t(key: string, values?: ValuesType | object, options?: TranslateOptionsType): string;
}["t"];

/** Any translator that is fixed to one language. */
export interface IFixedTranslator {
  readonly locale: string;
  readonly t: TranslateType;
  /** Whether the language or one of its fallbacks has the key, in any form. */
  has(key: string): boolean;
  /** The locale of the first catalogue that has the key. */
  sourceOf(key: string): string | undefined;
}

/** What a server needs of a translator, whatever its catalogues hold. */
export interface ITranslator {
  readonly defaultLocale: string;
  /** The keys of `sources`. */
  readonly availableLocales: readonly string[];
  /** Loads every catalogue, whatever `maxCachedLocales` is. Rejects with the broken one's name and cause. */
  loadAll(): Promise<ReadonlyMap<string, IFixedTranslator>>;
}

/** Every function here works detached from its object. */
type TranslatingType<Messages> = {
  readonly t: TypedTranslateType<Messages>;
  /** Whether the language or one of its fallbacks has the key, in any form. */
  has(key: string): boolean;
  /** Gives a `t` for the keys under a prefix. Full paths work in it too. */
  readonly scope: ScopeType<Messages>;
};

export type FixedTranslatorType<Messages = unknown> = TranslatingType<Messages> &
  Pick<IFixedTranslator, "locale" | "sourceOf">;

/** The `detail` of each event. */
export type TranslatorEventsType = {
  init: { locale: string };
  loadstart: { locale: string };
  /** `error` is set if the load failed. */
  loadend: { locale: string; error?: Error };
  "change-locale": { locale: string; previous: string };
};

export type EmitType = <Name extends keyof TranslatorEventsType>(
  name: Name,
  detail: TranslatorEventsType[Name],
) => void;

type ListenType = <Name extends keyof TranslatorEventsType>(
  name: Name,
  listener: (event: Event & { detail: TranslatorEventsType[Name] }) => void,
  options?: { once?: boolean; signal?: AbortSignal },
) => void;

export type TranslatorType<Messages = unknown> = ITranslator &
  TranslatingType<Messages> & {
    /** The current language, fixed. It is a new object after each change, and only then. */
    readonly current: FixedTranslatorType<Messages>;
    getLocale(): string;
    /** Loads the default language, and the one in the `locale` option. */
    init(): Promise<boolean>;
    /** False if no source serves the locale, a load failed, or a later call took over. */
    setLocale(locale: LocaleTagType): Promise<boolean>;
    /** Goes back to the default language. */
    resetLocale(): Promise<boolean>;
    /** Changes the fallback, and the current language too unless one was set. */
    setDefaultLocale(locale: LocaleTagType): Promise<boolean>;
    /** A translator that stays in one language: the default one, if no source serves `locale`. */
    forLocale(locale: LocaleTagType): Promise<FixedTranslatorType<Messages>>;
    /** Calls `listener` with `current`, now and after each change. Gives the function that stops it. */
    subscribe(listener: (current: FixedTranslatorType<Messages>) => void): () => void;
    addEventListener: ListenType;
    removeEventListener: ListenType;
  };
