export { createFormatter, type FormatterType } from "./create-formatter.js";
export {
  type LocaleInfoType,
  type LocaleTagType,
  type LocaleType,
  localeInfo,
  locales,
  textDirection,
} from "./locale/locales.js";
export { negotiate } from "./locale/negotiate.js";
export type { OnInvalidType } from "./message/invalid.js";
export type { FormatType, PlaceholdersType } from "./message/message.js";
export type { OnMissingType } from "./message/missing.js";
export type { PluralFormType, PluralRuleType } from "./message/plural-rule.js";
export { type DictionaryType, type TransOptionsType, trans } from "./trans.js";
export { TranslationException } from "./translation-exception.js";
export type { CatalogueType } from "./translator/catalogue.js";
export { createTranslator } from "./translator/create-translator.js";
export type { SourceType } from "./translator/source.js";
export type {
  FixedTranslatorType,
  IFixedTranslator,
  ITranslator,
  TranslateOptionsType,
  TranslateType,
  TranslatorEventsType,
  TranslatorOptionsType,
  TranslatorType,
} from "./translator/translator.js";
