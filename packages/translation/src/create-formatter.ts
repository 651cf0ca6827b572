import { type LocaleInfoType, type LocaleTagType, tagOf } from "./locale/locales.js";
import { requireTag } from "./locale/tag.js";
import { intl } from "./message/intl.js";

/** `Intl` formatting in one language. */
export type FormatterType = {
  number(value: number | bigint, options?: Intl.NumberFormatOptions): string;
  /** `currency` is an ISO 4217 code, such as `EUR`. */
  currency(value: number | bigint, currency: string, options?: Intl.NumberFormatOptions): string;
  /** Takes a `Date`, milliseconds since 1970, or an ISO 8601 string. */
  date(value: Date | number | string, options?: Intl.DateTimeFormatOptions): string;
  /** Negative values are in the past. */
  relativeTime(
    value: number,
    unit: Intl.RelativeTimeFormatUnit,
    options?: Intl.RelativeTimeFormatOptions,
  ): string;
  list(values: Iterable<string>, options?: Intl.ListFormatOptions): string;
};

/**
 * Formats numbers, currency, dates, relative time and lists in one language.
 *
 * @example
 * createFormatter(context.lang).currency(9.5, "EUR");
 * createFormatter(i18n.getLocale()).relativeTime(-1, "day");
 */
export function createFormatter(locale: LocaleTagType | LocaleInfoType): FormatterType {
  const { name } = requireTag(tagOf(locale));
  return {
    number: (value, options) => intl("NumberFormat", name, options).format(value),
    currency: (value, currency, options) =>
      intl("NumberFormat", name, { ...options, style: "currency", currency }).format(value),
    date: (value, options) => intl("DateTimeFormat", name, options).format(new Date(value)),
    relativeTime: (value, unit, options) => intl("RelativeTimeFormat", name, options).format(value, unit),
    list: (values, options) => intl("ListFormat", name, options).format(values),
  };
}
