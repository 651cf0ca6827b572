import { IntlMessageFormat, type PrimitiveType } from "intl-messageformat";
import { requireTag } from "../locale/tag.js";
import {
  escapeHtml,
  type MessageType,
  type OutlineType,
  type ParserType,
  type ValuesType,
} from "../message/message.js";

const literalElement = 0;

function escaped(values: ValuesType): ValuesType {
  const entries = Object.entries(values).map(([name, value]) => {
    const isText =
      typeof value === "string" || (typeof value === "object" && value && !(value instanceof Date));
    return [name, isText ? escapeHtml(String(value)) : value];
  });
  return Object.fromEntries(entries);
}

function compile(text: string, locale: string): IntlMessageFormat {
  const locales = [requireTag(locale).name, "en"];
  try {
    return new IntlMessageFormat(text, locales, undefined, { ignoreTag: true });
  } catch (error) {
    // The parser's message is a code, such as MISSING_OTHER_CLAUSE.
    const { message, location } = error as Error & { location?: { start: { offset: number } } };
    if (!location) throw error;
    const fault = message.toLowerCase().replaceAll("_", " ");
    throw new SyntaxError(`${fault}, at character ${location.start.offset + 1}`, { cause: error });
  }
}

function parse(text: string, locale: string): MessageType {
  const message = compile(text, locale);
  return (values, render) => {
    const parts = message.format(
      (render.escapeHtml ? escaped(values) : values) as Record<string, PrimitiveType>,
    );
    return Array.isArray(parts) ? parts.join("") : String(parts);
  };
}

function outline(text: string): OutlineType {
  const found: OutlineType = { placeholders: [], plurals: [] };
  const elements = [...compile(text, "en").getAst()];
  for (const element of elements) {
    if (element.type !== literalElement && "value" in element) found.placeholders.push(element.value);
    if (!("options" in element)) continue;
    for (const option of Object.values(element.options)) elements.push(...option.value);
    if ("pluralType" in element) {
      found.plurals.push({ ordinal: element.pluralType === "ordinal", forms: Object.keys(element.options) });
    }
  }
  return found;
}

/**
 * The ICU message syntax, for the `placeholders` option. It needs the `intl-messageformat` package.
 *
 * @example
 * const en = { files: "{count, plural, one {# file} other {# files}}" };
 * createTranslator({ defaultLocale: "en", sources: { en }, placeholders: icu });
 */
export const icu: ParserType = /* @__PURE__ */ Object.assign(parse, { outline });
