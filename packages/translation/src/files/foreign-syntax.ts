// Syntax of other libraries that would reach the reader as it is written, or never be chosen.
import type { PlaceholdersType } from "../message/message.js";
import type { OutlinedMessageType } from "./outline.js";

const vueLink = /@(\.\w+)?:[\w({][^\s]*/;
const vueLiteral = /\{\s*'[^']+'\s*\}/;
const vueCount = /\{\s*(count|n)\s*\}/;
const railsPlaceholder = /(?<!%)%\{\s*(\w+)\s*\}/g;
const rubyFormat = /%<\w+>[\d.]*[a-z]/;

function listWords(text: string): string[] {
  return text.match(/\p{L}+/gu) ?? [];
}

/** Whether two words look like one noun in two numbers: `car` and `cars`, `entry` and `entries`. */
function isInflection(first: string, second: string): boolean {
  return (
    first !== second && first.length >= 3 && second.startsWith(first.slice(0, Math.max(3, first.length - 1)))
  );
}

/** A bar also stands in titles, such as `Home | Shop`. So its two sides must read as one phrase in two numbers. */
export function isSurelyVuePlural(text: string): boolean {
  const [singular = "", plural] = text.toLowerCase().split("|").slice(-2);
  if (plural === undefined) return false;
  const before = listWords(singular);
  const after = listWords(plural);
  if (vueCount.test(plural) && before.some((word) => after.includes(word))) return true;
  return before.some((word) => after.some((other) => isInflection(word, other)));
}

export type SyntaxContextType = {
  placeholders: PlaceholdersType;
  /** Some message is surely a plural of vue-i18n's, so every bar is. */
  isVue: boolean;
  /** The default language's messages for the same key. */
  originals: OutlinedMessageType[];
};

/** Turkish writes a percentage as `%{share}`, where the default language has `{share}%`. */
function isPercentage(name: string, { originals }: SyntaxContextType): boolean {
  return originals.some(
    ({ text, placeholders }) => placeholders.includes(name) && !text.includes(`%{${name}`),
  );
}

/** Says what in `text` would print wrongly, and what to write. */
export function describeForeignSyntax(text: string, context: SyntaxContextType): string[] {
  const found: string[] = [];
  if (context.isVue && text.replace(vueLiteral, "").includes("|")) {
    found.push("has vue-i18n's plural 'a | b', which prints whole. Give each form a key: one, other");
  }
  const [link] = vueLink.exec(text) ?? [];
  if (link) found.push(`has vue-i18n's link '${link}', which prints as it is. Write $t(key)`);
  const [literal] = (context.placeholders === "{name}" && vueLiteral.exec(text)) || [];
  if (literal) found.push(`has vue-i18n's literal ${literal}, which prints as it is. Write the text alone`);
  const [format] = rubyFormat.exec(text) ?? [];
  if (format) found.push(`has Ruby's format '${format}', which prints as it is. Write %{name}`);
  if (context.placeholders === "%{name}") return found;
  const rails = [...text.matchAll(railsPlaceholder)].find(([, name = ""]) => !isPercentage(name, context));
  if (rails) found.push(`has Rails's placeholder '${rails[0]}'. Set the placeholder syntax to '%{name}'`);
  return found;
}

/** The key of `key_0` to `key_5`, as i18next numbered plural forms before its JSON format 4. */
export function readNumberedKey(path: string): string | undefined {
  return /^(.+)_[0-5]$/s.exec(path)?.[1];
}

/** The keys with numbered forms. `step_0` is none, unless it counts or is a plural in another language. */
export function listNumberedPlurals(messages: OutlinedMessageType[], pluralKeys: Set<string>): Set<string> {
  const paths = new Set(messages.map(({ path }) => path));
  const keys = new Set<string>();
  for (const { path, placeholders } of messages) {
    const key = readNumberedKey(path);
    if (key === undefined || !paths.has(`${key}_0`)) continue;
    if (placeholders.includes("count") || pluralKeys.has(key)) keys.add(key);
  }
  return keys;
}
