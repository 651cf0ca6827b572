import type { PluralFormType } from "../message/plural-rule.js";

/** A message that `key` can lead to: always, given a count, or given a context. */
type EntryType<Key = string, Text = unknown, When = "always" | "count" | "context"> = {
  key: Key;
  text: Text;
  when: When;
};

type FormNameType = PluralFormType | `ordinal_${PluralFormType}`;

type WithoutOrdinal<Key> = Key extends `${infer Base}_ordinal` ? Base : Key;

/** The part before the last `_` of the last segment, which a context may follow. */
type WithoutContext<Key, Before extends string = ""> = Key extends `${infer Head}_${infer Rest}`
  ? Rest extends `${string}_${string}`
    ? WithoutContext<Rest, `${Before}${Head}_`>
    : Rest extends `${string}.${string}`
      ? never
      : `${Before}${Head}`
  : never;

type FormEntries<Key, Text> = EntryType<Key, Text, "count"> | EntryType<WithoutContext<Key>, Text, "context">;

type WithoutForm<Key> = {
  [Form in PluralFormType | "plural"]: Key extends `${infer Base}_${Form}` ? WithoutOrdinal<Base> : never;
}[PluralFormType | "plural"];

type LeafEntries<Key, Text> =
  | EntryType<Key, Text, "always">
  | (Key extends `${string}_${PluralFormType | "plural"}`
      ? FormEntries<WithoutForm<Key>, Text>
      : EntryType<WithoutContext<Key>, Text, "context">);

type EntriesAt<Value, Key extends string> = Value extends string | number | boolean
  ? LeafEntries<Key, Value>
  : Value extends readonly (infer Item)[]
    ? EntriesAt<Item, `${Key}.${number}`>
    : Value extends object
      ? string extends keyof Value
        ? EntryType<`${Key}.${string}`, string, "always">
        :
            | EntriesIn<Value, `${Key}.`>
            | (keyof Value extends FormNameType
                ? FormEntries<WithoutOrdinal<Key>, Value[keyof Value]>
                : never)
      : never;

type EntriesIn<Group, Prefix extends string> = {
  [Name in keyof Group]-?: Name extends string | number ? EntriesAt<Group[Name], `${Prefix}${Name}`> : never;
}[keyof Group];

type Unwrapped<Loaded> = Loaded extends { default: infer Inner extends object }
  ? Exclude<keyof Loaded, "default"> extends keyof Inner
    ? Inner
    : Loaded
  : Loaded;

type CatalogueOf<Source> = Unwrapped<Awaited<Source extends () => infer Loaded ? Loaded : Source>>;

type Grouped<Entries extends EntryType> = { [Entry in Entries as Entry["key"]]: Entry };

/** `keyof Grouped` is worked out anew at each use, which is slow for a large catalogue; this type's is not. */
type ByKey<Entries extends EntryType, Placeholders, Groups = Grouped<Entries>> = {
  [Key in Entries["key"]]: Groups extends Record<Key, infer Entry>
    ? Entry & { placeholders: Placeholders }
    : never;
};

type MessagesIn<Catalogue, Placeholders> = [Catalogue] extends [Response]
  ? unknown
  : string extends keyof Catalogue
    ? unknown
    : [keyof Catalogue] extends [never]
      ? unknown
      : // Through `infer`, or the compiler unrolls the recursion to prove the constraint.
        EntriesIn<Catalogue, ""> extends infer Entries
        ? ByKey<Extract<Entries, EntryType>, Placeholders>
        : never;

/** A source's entries by key; `unknown` if its type does not tell the keys. */
export type MessagesOf<Source, Placeholders> = MessagesIn<CatalogueOf<Source>, Placeholders>;
