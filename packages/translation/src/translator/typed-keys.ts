import type { ValuesType } from "../message/message.js";
import type { OnMissingType } from "../message/missing.js";
import type { TranslateOptionsType, TranslateType } from "./translator.js";
import type { AnyNameType, NeedsOf, NeedType, Trim } from "./typed-placeholders.js";

/** What any call may pass beside its placeholder values. */
type ChoosersType = {
  count?: number | bigint;
  ordinal?: boolean;
  context?: string | number;
  /** `Intl` options by placeholder name, for placeholders that name a format. */
  formatParams?: Record<string, object>;
  onMissing?: OnMissingType;
};

/** `$t(key)` needs what that key needs. One with its own values, or three deep, is not followed. */
type NestedNeeds<
  Messages,
  Text,
  Depth extends unknown[],
> = Text extends `${string}$t(${infer Key})${infer Rest}`
  ?
      | (Depth["length"] extends 3
          ? NeedType<AnyNameType>
          : Trim<Key> extends keyof Messages
            ? Needs<Messages, Exclude<Messages[Trim<Key>], { when: "context" }>, [...Depth, 0]>
            : NeedType<AnyNameType>)
      | NestedNeeds<Messages, Rest, Depth>
  : never;

type Needs<Messages, Entry, Depth extends unknown[] = []> = Entry extends {
  text: infer Text;
  placeholders: infer Placeholders;
}
  ? NeedsOf<Text, Placeholders> | NestedNeeds<Messages, Text, Depth>
  : never;

/** A key without a bare message needs a count or a context to reach one. */
type ChooserNeeds<Entry> = [Extract<Entry, { when: "always" }>] extends [never]
  ? [Extract<Entry, { when: "count" }>] extends [never]
    ? NeedType<"context", string | number>
    : NeedType<"count", number | bigint>
  : never;

type Named<Need> = { [Each in Extract<Need, NeedType> as Exclude<Each["name"], AnyNameType>]: Each["value"] };

/** With a bare message, the values of the plural forms are needed only along with a count. */
type Certain<Entry> = [Extract<Entry, { when: "always" }>] extends [never]
  ? [Extract<Entry, { when: "count" }>] extends [never]
    ? Entry
    : Extract<Entry, { when: "count" }>
  : Extract<Entry, { when: "always" }>;

type Flat<Values> = { [Name in keyof Values]: Values[Name] } & {};

type ValuesOf<Messages, Entry, All = Needs<Messages, Entry>> = Flat<
  Named<Needs<Messages, Certain<Entry>> | ChooserNeeds<Entry>> & Partial<Named<All>> & ChoosersType
> &
  ([Extract<All, { name: AnyNameType }>] extends [never] ? unknown : ValuesType);

type ArgumentsFor<Values> =
  Record<never, never> extends Values
    ? [values?: Values, options?: TranslateOptionsType]
    : [values: Values, options?: TranslateOptionsType];

/** For a key that is wrong, the complaint should be about the key and not about its values. */
type ArgumentsOf<Messages, Key extends keyof Messages> = keyof Messages extends Key
  ? IsUnion<Key> extends true
    ? [values?: ValuesType, options?: TranslateOptionsType]
    : ArgumentsFor<ValuesOf<Messages, Messages[Key]>>
  : ArgumentsFor<ValuesOf<Messages, Messages[Key]>>;

type IsUnion<Each, All = Each> = Each extends unknown ? ([All] extends [Each] ? false : true) : never;

export type TypedTranslateType<Messages> = unknown extends Messages
  ? TranslateType
  : <Key extends keyof Messages & string>(key: Key, ...rest: ArgumentsOf<Messages, Key>) => string;

type Prefixes<Key> = Key extends `${infer Head}.${infer Rest}` ? Head | `${Head}.${Prefixes<Rest>}` : never;
type Tails<Key> = Key | (Key extends `${string}.${infer Rest}` ? Tails<Rest> : never);
type Under<Key, Prefix extends string> = Key extends `${Prefix}.${infer Rest}` ? Rest : never;

/** The empty key stands for the prefix itself. */
type Joined<Prefix extends string, Key extends string> = Key extends "" ? Prefix : `${Prefix}.${Key}`;
type EmptyKey<Messages, Prefix> = Prefix extends keyof Messages ? "" : never;

type FullKey<Messages, Prefix extends string, Key extends string> = (Joined<
  Prefix,
  Key
> extends keyof Messages
  ? Joined<Prefix, Key>
  : Key) &
  keyof Messages;

type TaggedType = (key: TemplateStringsArray, ...parts: unknown[]) => string;

type ScopedType<Messages, Prefix extends string> = TaggedType &
  (<Key extends (Under<keyof Messages, Prefix> | keyof Messages | EmptyKey<Messages, Prefix>) & string>(
    key: Key,
    ...rest: ArgumentsOf<Messages, FullKey<Messages, Prefix, Key>>
  ) => string);

/** TypeScript does not see a tagged template's text, so there a key need only be the end of a real one. */
export type ScopeType<Messages = unknown> = unknown extends Messages
  ? (prefix: string | TemplateStringsArray, ...parts: unknown[]) => TaggedType & TranslateType
  : {
      (
        prefix: TemplateStringsArray,
        ...parts: unknown[]
      ): TaggedType &
        ((key: Tails<keyof Messages> | "", values?: ValuesType, options?: TranslateOptionsType) => string);
      <Prefix extends Prefixes<keyof Messages> | (keyof Messages & string)>(
        prefix: Prefix,
      ): ScopedType<Messages, Prefix>;
    };
