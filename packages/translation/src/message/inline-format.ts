import { own } from "../own.js";
import { intl } from "./intl.js";

/** `overrides` are the call's `formatParams` for this placeholder. */
export type InlineFormatType = (value: unknown, locale: string, overrides: unknown) => string;

const kinds = {
  number: "NumberFormat",
  currency: "NumberFormat",
  datetime: "DateTimeFormat",
  relativetime: "RelativeTimeFormat",
  list: "ListFormat",
} as const;

/** Reads what follows the comma in `{{ price, currency(EUR) }}`, as i18next does. An unknown format is none. */
export function parseInlineFormat(text: string): InlineFormatType | undefined {
  const [written = "", ...settings] = text.replace(/[\s']/g, "").split(/[();]/);
  const name = written.toLowerCase();
  const kind = own(kinds, name) as (typeof kinds)[keyof typeof kinds] | undefined;
  const options: Record<string, unknown> = name === "currency" ? { style: name } : {};
  for (const setting of settings) {
    const [key = "", value] = setting.split(":");
    if (value) options[key] = /^(\d+|true|false)$/.test(value) ? JSON.parse(value) : value;
    // A setting without a name is the currency or the unit, whichever the format takes.
    else if (key) options[name === "currency" ? name : "range"] = key;
  }
  return (
    kind &&
    ((value, locale, overrides) => {
      const all = { range: "day", ...options, ...(overrides as object) };
      const input = name === "datetime" ? new Date(value as string) : value;
      return (intl(kind, locale, all) as Intl.RelativeTimeFormat).format(input as number, all.range as "day");
    })
  );
}
