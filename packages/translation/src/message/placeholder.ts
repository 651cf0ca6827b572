import { own } from "../own.js";
import { findFormat, parseFormats } from "./inline-format.js";
import { escapeHtml, type MessageType, type ValuesType } from "./message.js";

/** Getters of a class count, but what every object inherits does not. */
function property(holder: unknown, name: string): unknown {
  return name in {} ? own(holder, name) : (holder as ValuesType | undefined)?.[name];
}

/**
 * `written` is shown when the placeholder gets no value. `name` may be a path, such as `user.name`.
 * A `raw` placeholder is never escaped.
 */
export function compilePlaceholder(
  written: string,
  name: string,
  raw: boolean,
  formatText = "",
): MessageType {
  const formats = parseFormats(formatText);
  return (values, render) => {
    let value = values[name];
    if (value === undefined || typeof value === "function" || name === "__proto__") {
      value = name.split(".").reduce(property, values);
    }
    if (value === undefined) return written;
    if (value === null) return "";
    for (const { name: formatName, options } of formats) {
      const format = findFormat(formatName, render.formats);
      // As in i18next, an unknown format leaves the value as it is.
      if (format) {
        value = format(value, render.locale, { ...options, ...(own(values.formatParams, name) as object) });
      }
    }
    const text = `${value}`;
    return render.escapeHtml && !raw ? escapeHtml(text) : text;
  };
}
