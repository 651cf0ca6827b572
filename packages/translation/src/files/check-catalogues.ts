import { pathOf } from "../key-path.js";
import { fallbackTags, requireTag } from "../locale/tag.js";
import type { FormatsType, PlaceholdersType } from "../message/message.js";
import { type PluralRulesType, type PluralRuleType, pluralRuleOf } from "../message/plural-rule.js";
import { fault } from "../translation-exception.js";
import {
  describeForeignSyntax,
  isSurelyVuePlural,
  listNumberedPlurals,
  readNumberedKey,
} from "./foreign-syntax.js";
import { isRare, lackingForms, offeredBy } from "./lacking-forms.js";
import { groupBy, listPluralKeys, type OutlinedMessageType, outlineCatalogue } from "./outline.js";

export type CatalogueProblemType = {
  locale: string;
  key: string;
  kind: "missing" | "extra" | "placeholders" | "plural" | "malformed";
  /** A `"note"` is a form that only fractions or round millions take, or a key that `allowMissing` lets pass. */
  severity: "error" | "note";
  message: string;
};

export type CheckOptionsType = {
  defaultLocale: string;
  placeholders?: PlaceholdersType;
  pluralRules?: PluralRulesType;
  /** The translator's own formats. Only their names are read. */
  formats?: FormatsType;
  /** Makes a missing key a note. */
  allowMissing?: boolean;
};

export type ComparisonType = {
  problems: CatalogueProblemType[];
  /** How many keys the default language has. A plural counts once. */
  keyCount: number;
};

type FindingType = Omit<CatalogueProblemType, "locale" | "key" | "severity"> &
  Partial<Pick<CatalogueProblemType, "severity">>;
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
  return lackingForms(rule, ordinal, offered).map((lacking) => ({
    kind: "plural",
    message: `lacks the ${ordinal ? "ordinal" : "plural"} form '${lacking.form}', as for ${lacking.example}`,
    severity: isRare(lacking) ? "note" : "error",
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

function describeNumberedForms(forms: OutlinedMessageType[]): FindingType {
  const suffixes = forms.map(({ path }) => path.slice(-2)).join(", ");
  const cure = "Name them _one, _few, _other and so on";
  return {
    kind: "plural",
    message: `has i18next v3's plural forms ${suffixes}, which are never chosen. ${cure}`,
  };
}

function groupByKey(messages: OutlinedMessageType[], pluralKeys: Set<string>): KeysType {
  const numberedKeys = listNumberedPlurals(messages, pluralKeys);
  return groupBy(messages, ({ path, plural }) => {
    if (plural && pluralKeys.has(plural.key)) return plural.key;
    const key = readNumberedKey(path);
    return key !== undefined && numberedKeys.has(key) ? key : path;
  });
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
  return compareCatalogues(sources, options).problems;
}

export function compareCatalogues(
  sources: Readonly<Record<string, object>>,
  options: CheckOptionsType,
): ComparisonType {
  const { defaultLocale, placeholders = "{{ name }}", formats = {} } = options;
  const missing: FindingType = {
    kind: "missing",
    message: "is missing",
    severity: options.allowMissing ? "note" : "error",
  };
  const outlines = new Map(
    Object.entries(sources).map(([locale, catalogue]) => [
      requireTag(locale).name,
      outlineCatalogue(catalogue, placeholders, formats),
    ]),
  );
  const pluralKeys = new Set(
    [...outlines.values()].flatMap((messages) => listPluralKeys(messages, placeholders)),
  );
  const keysByTag = new Map([...outlines].map(([tag, messages]) => [tag, groupByKey(messages, pluralKeys)]));
  const isVue = [...outlines.values()].flat().some(({ text }) => isSurelyVuePlural(text));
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

  const defaultCatalogues = Object.entries(sources)
    .filter(([locale]) => fallbackTags(defaultLocale).includes(requireTag(locale).name))
    .map(([, catalogue]) => catalogue);
  // Such as a separator of thousands that only other languages have.
  const isEmptyByDefault = (key: string): boolean =>
    defaultCatalogues.some((catalogue) => pathOf(key).findIn(catalogue) === "");

  const problems = Object.keys(sources).flatMap((locale) => {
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
      if (!mine) return inherited.length > 0 ? [] : [missing];
      const numbered = mine.filter(({ path }) => readNumberedKey(path) === key);
      if (numbered.length > 0) return [describeNumberedForms(numbered)];
      if (!theirs && isEmptyByDefault(key)) return [];
      if (!theirs) return [{ kind: "extra", message: `is extra: ${defaultLocale} has no such key` }];
      const foreign = mine.flatMap(({ text }) =>
        describeForeignSyntax(text, { placeholders, isVue, originals: theirs }),
      );
      // Read in the wrong syntax, a message would have other findings that only mislead.
      if (foreign.length > 0) return [...new Set(foreign)].map((message) => ({ kind: "malformed", message }));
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
  return { problems, keyCount: base.size };
}
