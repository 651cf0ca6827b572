import { fault, TranslationException } from "../translation-exception.js";
import { choose, type LanguageType } from "./choose.js";
import type { ReportInvalidType } from "./invalid.js";
import { escapeHtml, type FormatsType, type RenderType, type ValuesType } from "./message.js";
import { missing, type OnMissingType, type WarnType } from "./missing.js";

export type RendererOptionsType = {
  locale: string;
  /** The language asked for, then its fallbacks. */
  languages: readonly LanguageType[];
  escapeHtml?: boolean;
  onMissing?: OnMissingType;
  formats?: FormatsType;
  warn: WarnType;
  /** If set, a message that cannot be written gives way to the next language's. */
  reportInvalid?: ReportInvalidType;
};

const maxNesting = 16;

/** Gives the function from a key to its text, which `trans` and translators share. */
export function createRenderer(options: RendererOptionsType, depth = 0): RenderType["nest"] {
  const { locale, languages } = options;
  const render: RenderType = {
    locale,
    escapeHtml: options.escapeHtml,
    formats: options.formats,
    nest(key, values) {
      if (depth >= maxNesting) throw fault("E_TRANSLATION_MESSAGE", `$t(${key}) nests in a circle`);
      return createRenderer(options, depth + 1)(key, values);
    },
  };

  function fallBackOrThrow(key: string, values: ValuesType, error: TranslationException): string {
    const { reportInvalid } = options;
    // A nested message fails the one around it, which then falls back as a whole.
    if (!reportInvalid || depth > 0 || error.code !== "E_TRANSLATION_MESSAGE") throw error;
    const [failed, ...others] = languages.filter((language) => choose([language], key, values));
    if (!failed || others.length === 0) throw error;
    reportInvalid(error, key, failed.locale);
    const rest = languages.filter((language) => language !== failed);
    return createRenderer({ ...options, languages: rest })(key, values);
  }

  return (key, values) => {
    const message = choose(languages, key, values);
    if (!message) {
      const onMissing = (values.onMissing as OnMissingType | undefined) ?? options.onMissing ?? "warn";
      const text = missing(key, locale, onMissing, options.warn);
      return render.escapeHtml && text === key ? escapeHtml(text) : text;
    }
    try {
      return message(values, render);
    } catch (error) {
      if (error instanceof TranslationException) return fallBackOrThrow(key, values, error);
      return fallBackOrThrow(
        key,
        values,
        fault("E_TRANSLATION_MESSAGE", `Cannot write '${key}' in ${locale}`, error),
      );
    }
  };
}
