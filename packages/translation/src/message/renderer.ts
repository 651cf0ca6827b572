import { fault, TranslationException } from "../translation-exception.js";
import { choose, type LanguageType } from "./choose.js";
import { escapeHtml, type RenderType } from "./message.js";
import { missing, type OnMissingType, type WarnType } from "./missing.js";

export type RendererOptionsType = {
  locale: string;
  /** The language asked for, then its fallbacks. */
  languages: readonly LanguageType[];
  escapeHtml?: boolean;
  onMissing?: OnMissingType;
  warn: WarnType;
};

const maxNesting = 16;

/** Gives the function from a key to its text, which `trans` and translators share. */
export function createRenderer(options: RendererOptionsType, depth = 0): RenderType["nest"] {
  const { locale, languages } = options;
  const render: RenderType = {
    locale,
    escapeHtml: options.escapeHtml,
    nest(key, values) {
      if (depth >= maxNesting) throw fault("E_TRANSLATION_MESSAGE", `$t(${key}) nests in a circle`);
      return createRenderer(options, depth + 1)(key, values);
    },
  };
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
      if (error instanceof TranslationException) throw error;
      throw fault("E_TRANSLATION_MESSAGE", `Cannot write '${key}' in ${locale}`, error);
    }
  };
}
