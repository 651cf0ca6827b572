import { findFormat, parseFormats } from "../message/inline-format.js";
import type { FormatsType, OutlineType, PlaceholdersType } from "../message/message.js";
import { patternOf, placeholderName } from "../message/parser.js";
import { type LeafType, leavesOf } from "../translator/catalogue.js";

/** A message with what it holds. `fault` says why it cannot be used as written. */
export type OutlinedMessageType = LeafType & OutlineType & { nestedKeys: string[]; fault?: string };

function outlineBraces(text: string, syntax: string, formats: FormatsType, found: OutlinedMessageType): void {
  for (const [written, nested, , name, format = ""] of text.matchAll(patternOf(syntax))) {
    if (nested) {
      const [key = ""] = nested.split(",");
      if (!key.includes("{")) found.nestedKeys.push(key.trim().replace(":", "."));
      outlineBraces(nested, syntax, formats, found);
    } else if (name) {
      found.placeholders.push(placeholderName(name, syntax));
      const isKnown = parseFormats(format).every((call) => findFormat(call.name, formats));
      if (!isKnown) found.fault = `${written} names an unknown format`;
    }
  }
}

export function outlineCatalogue(
  catalogue: object,
  placeholders: PlaceholdersType,
  formats: FormatsType,
): OutlinedMessageType[] {
  return leavesOf(catalogue).map((leaf) => {
    const found: OutlinedMessageType = { ...leaf, placeholders: [], plurals: [], nestedKeys: [] };
    if (typeof placeholders === "string") {
      outlineBraces(leaf.text, placeholders, formats, found);
      return found;
    }
    try {
      return { ...found, ...placeholders.outline?.(leaf.text) };
    } catch (error) {
      return { ...found, fault: `cannot be parsed: ${(error as Error).message}` };
    }
  });
}

/** The keys that have plural forms. A name alone does not tell: `step_one` and `gender_other` have none. */
export function listPluralKeys(messages: OutlinedMessageType[], syntax: PlaceholdersType): string[] {
  // Rails has no such suffix, so there `user_plural` is a key like any other.
  const hasPluralSuffix = syntax !== "%{name}";
  const groups = groupBy(messages, (message) => message.plural?.key);
  return [...groups].flatMap(([key, forms]) => {
    const isPlural = forms.some(
      ({ plural, placeholders }) =>
        placeholders.includes("count") ||
        (hasPluralSuffix && plural?.form === "plural") ||
        (plural?.form.endsWith("other") && forms.length > 1),
    );
    return key !== undefined && isPlural ? [key] : [];
  });
}

/** Node 20 has no `Map.groupBy`. */
export function groupBy<Key>(
  messages: OutlinedMessageType[],
  keyOf: (message: OutlinedMessageType) => Key,
): Map<Key, OutlinedMessageType[]> {
  const groups = new Map<Key, OutlinedMessageType[]>();
  for (const message of messages) {
    const group = groups.get(keyOf(message)) ?? [];
    group.push(message);
    groups.set(keyOf(message), group);
  }
  return groups;
}
