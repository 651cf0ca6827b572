import { own } from "../own.js";
import { intl } from "./intl.js";
import type { FormatsType, FormatType } from "./message.js";

/** One format that a placeholder names. The name is in lower case. */
export type FormatCallType = { name: string; options: Record<string, unknown> };

const builtInFormats: FormatsType = {
  number: (value, locale, options) => intl("NumberFormat", locale, options).format(value),
  currency: (value, locale, options) =>
    intl("NumberFormat", locale, { style: "currency", ...options }).format(value),
  datetime: (value, locale, options) => intl("DateTimeFormat", locale, options).format(new Date(value)),
  relativetime: (value, locale, options) =>
    intl("RelativeTimeFormat", locale, options).format(value, options.range ?? "day"),
  list: (value, locale, options) => intl("ListFormat", locale, options).format(value),
};

/** The app's format of that name, in any letter case, or else the built-in one. */
export function findFormat(name: string, custom: FormatsType | undefined): FormatType | undefined {
  for (const customName in custom) {
    if (customName.toLowerCase() === name) return custom[customName];
  }
  return own(builtInFormats, name) as FormatType | undefined;
}

const unquote = (text: string): string => text.trim().replace(/^'+|'+$/g, "");

/** Reads `month: long; timeZone: UTC`. */
function parseOptions(text: string, formatName: string): FormatCallType["options"] {
  const options: FormatCallType["options"] = {};
  for (const setting of text.split(";")) {
    const [written = "", ...rest] = setting.split(":");
    const key = unquote(written);
    const value = unquote(rest.join(":"));
    if (/^(true|false)$/.test(value)) options[key] = value === "true";
    else if (/^\d+$/.test(value)) options[key] = Number(value);
    else if (value) options[key] = value;
    // A setting without a name is the currency or the unit, whichever the format takes.
    else if (key) options[formatName === "currency" ? "currency" : "range"] = key;
  }
  return options;
}

/** Reads what follows the first comma in `{{ price, currency(EUR), uppercase }}`, as i18next does. */
export function parseFormats(text: string): FormatCallType[] {
  return [...text.matchAll(/([^\s,()][^,()]*)(?:\(([^)]*)\)?)?/g)].map(([, written = "", options = ""]) => {
    const name = written.trim().toLowerCase();
    return { name, options: parseOptions(options, name) };
  });
}
