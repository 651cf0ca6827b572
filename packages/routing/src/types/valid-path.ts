type Characters<Text extends string> = Text extends `${infer First}${infer Rest}`
  ? First | Characters<Rest>
  : never;

type LetterType = Characters<"abcdefghijklmnopqrstuvwxyz">;
type DigitType = Characters<"0123456789">;
type NameCharacterType = LetterType | Uppercase<LetterType> | DigitType | "_";

type IsName<Name extends string> = Name extends "" | `${DigitType}${string}`
  ? false
  : [Characters<Name>] extends [NameCharacterType]
    ? true
    : false;

type SegmentFault<Segment extends string, Seen> = Segment extends `:${infer Name}`
  ? IsName<Name> extends false
    ? `"${Segment}" is not a parameter: write a colon and a name, and nothing else in that segment`
    : Segment extends Seen
      ? `the parameter "${Segment}" appears twice`
      : never
  : Segment extends "" | "." | ".." | `${string}${":" | "*" | "?" | "#" | "%" | "\\"}${string}`
    ? `"${Segment}" cannot be a segment of a path`
    : never;

type SegmentsFault<Rest extends string, Seen = never> = Rest extends `${infer Segment}/${infer Tail}`
  ? SegmentFault<Segment, Seen> | SegmentsFault<Tail, Seen | Extract<Segment, `:${string}`>>
  : Rest extends "" | "*"
    ? never
    : SegmentFault<Rest, Seen>;

/** A sentence that says what is wrong with a path, or `never`. */
export type PathFault<Path extends string> = `/${string}` extends Path
  ? never
  : Path extends `/${infer Rest}`
    ? SegmentsFault<Rest>
    : "a path starts with a slash";

/** `Path` itself when it is well formed, else `never`. */
export type ValidRoutePath<Path extends string> = [PathFault<Path>] extends [never] ? Path : never;

/** The same as `ValidRoutePath`. */
export type ValidateRoutePath<Path extends string> = ValidRoutePath<Path>;

/** Any path, or a given one that must be well formed. */
export type RoutePathType<Path extends string = `/${string}`> = `/${string}` & ValidRoutePath<Path>;
