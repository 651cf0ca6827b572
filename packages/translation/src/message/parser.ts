import { fault } from "../translation-exception.js";
import type { MessageType, ParserType, PlaceholdersType } from "./message.js";
import { compilePlaceholder } from "./placeholder.js";

const nesting = /\$t\(((?:"[^"]*"|'[^']*'|\([^()]*\)|[^()"'])+)\)/.source;
const placeholder = /(\s*-)?([^{},:"]+)(?:,([^{}]*))?/.source;
/** A `"name": value` pair of a nested key. A value is quoted, a placeholder, or a number or boolean. */
const nestedValue = /([^\s"'{,:]+)["']?\s*:\s*(?:(["'])(.*?)\2|(\{\{.*?\}\}|[$%]?\{.*?\}|[^\s,}]+))/g;

/**
 * Matches each `$t(…)` (group 1) and each placeholder (2: the mark for raw, 3: name, 4: format). In Rails's syntax it
 * also matches `%%{`, with no group, which stands for the text `%{`.
 */
export function patternOf(syntax: string): RegExp {
  const [, open, close] = /^(\{\{|[$%]?\{) ?name ?(\}\}?)$/.exec(syntax) ?? [];
  if (!open) throw fault("E_TRANSLATION_OPTIONS", `Unknown placeholders '${syntax}'`);
  const escapedOpening = open === "%{" ? "|%%\\{" : "";
  return new RegExp(`${nesting}|${open.replace(/./g, "\\$&")}${placeholder}${close}${escapedOpening}`, "g");
}

export function placeholderName(padded: string, syntax: string): string {
  const name = padded.trim();
  return name === "COUNT" && syntax[0] === "$" ? "count" : name;
}

export function parserOf(syntax: PlaceholdersType = "{{ name }}"): ParserType {
  if (typeof syntax === "function") return syntax;
  const pattern = patternOf(syntax);

  /** `key, { "name": value }`. It is split before values are filled in, so no value can add to it. */
  const parseNesting = (text: string): MessageType => {
    const [written = ""] = text.split(",");
    // i18next's `namespace:key` is a path here.
    const key = parse(written.trim().replace(":", "."));
    const added = [...text.slice(written.length).matchAll(nestedValue)].map(
      ([, name, , quoted, bare]) => [name, parse(quoted ?? bare ?? "")] as const,
    );
    return (values, render) => {
      // The nested message escapes what it shows.
      const plain = { ...render, escapeHtml: false };
      const extra = Object.fromEntries(added.map(([name, value]) => [name, value(values, plain)]));
      return render.nest(key(values, plain), { ...values, ...extra });
    };
  };

  const parsePart = ([written, nested, raw, name, format]: RegExpExecArray): MessageType => {
    if (nested) return parseNesting(nested);
    if (name) return compilePlaceholder(written, placeholderName(name, syntax), !!raw, format);
    return () => "%{";
  };

  const parse = (text: string): MessageType => {
    const parts: [before: string, part: MessageType][] = [];
    let end = 0;
    for (const match of text.matchAll(pattern)) {
      parts.push([text.slice(end, match.index), parsePart(match)]);
      end = match.index + match[0].length;
    }
    const rest = text.slice(end);
    return (values, render) => {
      let result = "";
      for (const [before, part] of parts) result += before + part(values, render);
      return result + rest;
    };
  };

  return parse;
}
