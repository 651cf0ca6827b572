import { IntlMessageFormat, type PrimitiveType } from "intl-messageformat";
import { requireTag } from "../locale/tag.js";
import { escapeHtml, type ParserType, type ValuesType } from "../message/message.js";

function escaped(values: ValuesType): ValuesType {
  const entries = Object.entries(values).map(([name, value]) => {
    const isText =
      typeof value === "string" || (typeof value === "object" && value && !(value instanceof Date));
    return [name, isText ? escapeHtml(String(value)) : value];
  });
  return Object.fromEntries(entries);
}

/**
 * The ICU message syntax, for the `placeholders` option. It needs the `intl-messageformat` package.
 *
 * @example
 * const en = { files: "{count, plural, one {# file} other {# files}}" };
 * createTranslator({ defaultLocale: "en", sources: { en }, placeholders: icu });
 */
export const icu: ParserType = (text, locale) => {
  const message = new IntlMessageFormat(text, [requireTag(locale).name, "en"], undefined, {
    ignoreTag: true,
  });
  return (values, render) => {
    const parts = message.format(
      (render.escapeHtml ? escaped(values) : values) as Record<string, PrimitiveType>,
    );
    return Array.isArray(parts) ? parts.join("") : String(parts);
  };
};
