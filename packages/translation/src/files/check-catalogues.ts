import { fallbackTags, requireTag } from "../locale/tag.js";
import type { PlaceholdersType } from "../message/message.js";
import { type PluralRulesType, type PluralRuleType, pluralRuleOf } from "../message/plural-rule.js";
import { fault } from "../translation-exception.js";
import { lackingForms, million, offeredBy } from "./lacking-forms.js";
import { groupBy, type OutlinedMessageType, outlineCatalogue, pluralKeysOf } from "./outline.js";

export type CatalogueProblemType = {
  locale: string;
  key: string;
  kind: "missing" | "extra" | "placeholders" | "plural" | "malformed";
  /** A `"note"` is a form that only round millions take, for which `other` mostly reads well. */
  severity: "error" | "note";
  message: string;
};

export type CheckOptionsType = {
  defaultLocale: string;
  placeholders?: PlaceholdersType;
  pluralRules?: PluralRulesType;
};

type FindingType = Omit<CatalogueProblemType, "locale" | "key" | "severity"> & { severity?: "note" };
/** A language's messages by key, with a plural's forms together under one. */
type KeysType = Map<string, OutlinedMessageType[]>;

function placeholderFindings(
  mine: OutlinedMessageType[],
  theirs: OutlinedMessageType[],
  isPlural: boolean,
  base: string,
): FindingType[] {
  const used = new Set(mine.flatMap((message) => message.placeholders));
  const given = new Set(theirs.flatMap((message) => message.placeholders));
  const lacks = [...given].filter((name) => !used.has(name));
  const adds = [...used].filter((name) => !given.has(name) && !(isPlural && name === "count"));
  return [
    ...lacks.map((name) => `lacks the placeholder '${name}', which ${base} has`),
    ...adds.map((name) => `has the placeholder '${name}', which ${base} lacks`),
  ].map((message) => ({ kind: "placeholders", message }));
}

function suffixesOf(key: string, messages: OutlinedMessageType[]): string[] {
  return messages.map(({ path, plural }) => (path === key ? "" : (plural?.form ?? "")));
}

function formFindings(rule: PluralRuleType, ordinal: boolean, offered: string[]): FindingType[] {
  return lackingForms(rule, ordinal, offered).map(({ form, example }) => ({
    kind: "plural",
    message: `lacks the ${ordinal ? "ordinal" : "plural"} form '${form}', as for ${example}`,
    ...(example === million && { severity: "note" }),
  }));
}

/** `wanted` are the default language's suffixes, which tell whether the key counts, ranks or both. */
function suffixFindings(rule: PluralRuleType, suffixes: string[], wanted: string[]): FindingType[] {
  const kinds = new Set(
    [...wanted, ...suffixes].filter(Boolean).map((suffix) => suffix.startsWith("ordinal_")),
  );
  return [...kinds].flatMap((ordinal) => formFindings(rule, ordinal, offeredBy(suffixes, rule, ordinal)));
}

function messageFindings(
  message: OutlinedMessageType,
  rule: PluralRuleType,
  exists: (key: string) => boolean,
): FindingType[] {
  const faults = message.nestedKeys
    .filter((key) => !exists(key))
    .map((key) => `nests '${key}', which does not exist`);
  if (message.fault) faults.push(message.fault);
  return [
    ...faults.map((text): FindingType => ({ kind: "malformed", message: text })),
    ...message.plurals.flatMap(({ ordinal, forms }) => formFindings(rule, ordinal, forms)),
  ];
}

/**
 * Compares each catalogue with the default one, and its plural forms with what its language needs.
 *
 * @example
 * expect(checkCatalogues(loadSources("locales"), { defaultLocale: "en" })).toEqual([]);
 */
export function checkCatalogues(
  sources: Readonly<Record<string, object>>,
  options: CheckOptionsType,
): CatalogueProblemType[] {
  const { defaultLocale, placeholders = "{{ name }}" } = options;
  const outlines = new Map(
    Object.entries(sources).map(([locale, catalogue]) => [
      requireTag(locale).name,
      outlineCatalogue(catalogue, placeholders),
    ]),
  );
  const pluralKeys = new Set([...outlines.values()].flatMap(pluralKeysOf));
  const keyOf = ({ path, plural }: OutlinedMessageType): string =>
    plural && pluralKeys.has(plural.key) ? plural.key : path;
  const keysByTag = new Map([...outlines].map(([tag, messages]) => [tag, groupBy(messages, keyOf)]));
  const chainOf = (locale: string): KeysType[] =>
    fallbackTags(locale).flatMap((tag) => keysByTag.get(tag) ?? []);

  const defaults = chainOf(defaultLocale);
  if (defaults.length === 0) {
    const found = Object.keys(sources).join(", ");
    throw fault(
      "E_TRANSLATION_OPTIONS",
      `There is no catalogue for the default locale '${defaultLocale}', only for ${found}`,
    );
  }
  const base: KeysType = new Map(defaults.toReversed().flatMap((keys) => [...keys]));

  return Object.keys(sources).flatMap((locale) => {
    const chain = chainOf(locale);
    const own = chain[0] as KeysType;
    const rule = pluralRuleOf(locale, options.pluralRules);
    const reachable = [...chain, base].flatMap((keys) =>
      [...keys].flatMap(([key, forms]) => [key, ...forms.map(({ path }) => path)]),
    );
    // A nested key may be reached through its context alone.
    const nestable = new Set(reachable.flatMap((key) => [key, key.replace(/_[^_.]*$/, "")]));

    function findingsFor(key: string): FindingType[] {
      const mine = own.get(key);
      const theirs = base.get(key);
      // A regional catalogue may leave keys and forms to its language's.
      const inherited = chain.flatMap((keys) => keys.get(key) ?? []);
      if (!mine) return inherited.length > 0 ? [] : [{ kind: "missing", message: "is missing" }];
      if (!theirs) return [{ kind: "extra", message: `is extra: ${defaultLocale} has no such key` }];
      const isPlural = pluralKeys.has(key);
      const compared = isPlural && chain.length > 1 ? inherited : mine;
      return [
        ...mine.flatMap((message) => messageFindings(message, rule, (nested) => nestable.has(nested))),
        ...([...mine, ...theirs].some((message) => message.fault)
          ? []
          : placeholderFindings(compared, theirs, isPlural, defaultLocale)),
        ...(isPlural ? suffixFindings(rule, suffixesOf(key, inherited), suffixesOf(key, theirs)) : []),
      ];
    }

    return [...new Set([...base.keys(), ...own.keys()])]
      .sort()
      .flatMap((key) =>
        findingsFor(key).map((finding) => ({ locale, key, severity: "error" as const, ...finding })),
      );
  });
}
