import type { ValuesType } from "../message/message.js";
import { createRenderer, type RendererOptionsType } from "../message/renderer.js";
import type {
  FixedTranslatorType,
  IFixedTranslator,
  TranslateOptionsType,
  TranslateType,
} from "./translator.js";
import type { ScopeType } from "./typed-keys.js";

const noValues: ValuesType = {};

/** The text of a string argument or of a tagged template. */
function readKey(first: string | TemplateStringsArray, rest: unknown[]): string {
  return typeof first === "string" ? first : String.raw({ raw: first }, ...rest);
}

/** `translator` is asked at each call, so that a scope follows a change of language. */
export function createScope(translator: () => IFixedTranslator): ScopeType {
  return (name: string | TemplateStringsArray, ...nameParts: unknown[]) =>
    (first: string | TemplateStringsArray, ...rest: unknown[]): string => {
      const { t, has } = translator();
      const key = readKey(first, rest);
      const [values, options] =
        typeof first === "string" ? (rest as [ValuesType?, TranslateOptionsType?]) : [];
      const prefix = readKey(name, nameParts);
      const scoped = key === "" ? prefix : `${prefix}.${key}`;
      return t(has(scoped) || !has(key) ? scoped : key, values, options);
    };
}

export function createFixed(settings: RendererOptionsType): FixedTranslatorType {
  const render = createRenderer(settings);
  const t: TranslateType = (key, given, options) => {
    const values = (given ?? noValues) as ValuesType;
    if (!options) return render(key, values);
    const { onMissing = settings.onMissing, escapeHtml = settings.escapeHtml } = options;
    return createRenderer({ ...settings, onMissing, escapeHtml })(key, values);
  };
  const fixed: FixedTranslatorType = {
    locale: settings.locale,
    t,
    has: (key) => !!fixed.sourceOf(key),
    sourceOf: (key) => settings.languages.find(({ messages }) => messages.get(key))?.locale,
    scope: createScope(() => fixed),
  };
  return fixed;
}
