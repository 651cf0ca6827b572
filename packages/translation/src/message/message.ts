/** Placeholder values by name. `count`, `ordinal` and `context` also choose among a key's forms. */
export type ValuesType = Readonly<Record<string, unknown>>;

/** Writes the value of a placeholder that names it. `options` are those in its parentheses and in `formatParams`. */
// biome-ignore lint/suspicious/noExplicitAny: a format says for itself what it takes
export type FormatType = (value: any, locale: string, options: Record<string, any>) => string;

export type FormatsType = Readonly<Record<string, FormatType>>;

/** What a message needs from the call that renders it. */
export type RenderType = {
  /** The language asked for, in which numbers and dates are formatted. */
  locale: string;
  escapeHtml: boolean | undefined;
  formats?: FormatsType | undefined;
  /** Renders another key, for `$t(key)`. */
  nest: (key: string, values: ValuesType) => string;
};

/** A message, parsed. */
export type MessageType = (values: ValuesType, render: RenderType) => string;

/** Parses one message of the catalogue for `locale`, and throws if it is malformed. */
export type ParserType = ((text: string, locale: string) => MessageType) & {
  /** Tells `checkCatalogues` what a message holds. */
  outline?: (text: string) => OutlineType;
};

export type OutlineType = {
  placeholders: string[];
  /** Each choice by number that is made inside the message, with the forms it offers. */
  plurals: { ordinal: boolean; forms: string[] }[];
};

/** A placeholder as it is written in the catalogue, or the `icu` parser. */
export type PlaceholdersType = "{{ name }}" | "{{name}}" | "{name}" | `\${name}` | "%{name}" | ParserType;

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&${entities[mark]};`);
}

const entities: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "#39" };
