/** A value that a message needs, by name. `any name` stands for names that the types cannot see. */
export type NeedType<Name = string, Value = unknown> = { name: Name; value: Value };
export type AnyNameType = "any name";

type TextValueType = string | number | bigint | boolean;
type BuiltInFormatType = "number" | "currency" | "datetime" | "relativetime" | "list";

/** An app's own format may take any object. */
type FormattedValue<Format> = Format extends `${BuiltInFormatType}${"" | `(${string}`}`
  ? TextValueType | Date | readonly string[]
  : TextValueType | object;

export type Trim<Text> = Text extends ` ${infer Rest}` | `${infer Rest} ` ? Trim<Rest> : Text;

type NeedNamed<Name, Value> = Name extends `${string}${":" | '"'}${string}` | ""
  ? never
  : Name extends `-${infer Rest}`
    ? NeedNamed<Trim<Rest>, Value>
    : Name extends `${infer Root}.${string}`
      ? NeedType<Root, object>
      : NeedType<Name, Value>;

/** What the text between a placeholder's braces asks for. */
type NeedOf<Inner> = Inner extends `${string}{${infer Rest}`
  ? NeedOf<Rest>
  : Inner extends `${infer Name},${infer Format}`
    ? NeedNamed<Trim<Name>, FormattedValue<Lowercase<Trim<Format>>>>
    : NeedNamed<Trim<Inner>, TextValueType>;

type Between<
  Text,
  Open extends string,
  Close extends string,
  Found = never,
> = Text extends `${string}${Open}${infer Inner}${Close}${infer Rest}`
  ? Between<
      Rest,
      Open,
      Close,
      Found | NeedOf<Open extends `\${` ? (Trim<Inner> extends "COUNT" ? "count" : Inner) : Inner>
    >
  : Found;

/** Rails's `%%{` opens no placeholder. */
type WithoutEscapes<Text> = Text extends `${infer Before}%%{${infer Rest}`
  ? WithoutEscapes<`${Before} ${Rest}`>
  : Text;

/** Each brace switches between a message's text and an argument. */
type AfterClosing<Text, InText> = Text extends `${string}}${infer Rest}`
  ? AfterClosing<Rest, InText extends true ? false : true>
  : InText;

type IcuName<Text> = Text extends `${infer Name}}${string}`
  ? Name extends `${infer First},${string}`
    ? First
    : Name
  : never;

type IcuNeeds<Text, InText = true, Found = never> = Text extends `${infer Before}{${infer Rest}`
  ? AfterClosing<Before, InText> extends true
    ? IcuNeeds<Rest, false, Found | NeedType<Trim<IcuName<Rest>>, TextValueType | Date>>
    : IcuNeeds<Rest, true, Found>
  : Found;

/** The values that one message needs, in the syntax of `Placeholders`. */
export type NeedsOf<Text, Placeholders> = string extends Text
  ? NeedType<AnyNameType>
  : Placeholders extends "{name}"
    ? Between<Text, "{", "}">
    : Placeholders extends `\${name}`
      ? Between<Text, `\${`, "}">
      : Placeholders extends "%{name}"
        ? Between<WithoutEscapes<Text>, "%{", "}">
        : Placeholders extends string
          ? Between<Text, "{{", "}}">
          : Text extends `${string}'${"{" | "}"}${string}`
            ? NeedType<AnyNameType>
            : IcuNeeds<Text>;
