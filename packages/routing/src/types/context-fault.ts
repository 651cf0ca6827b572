import type { UntypedInputType } from "@bannock/http/internal";

/** An input that the annotation leaves untyped, or says that it does not use. */
type IsUnused<Wanted> = string extends keyof Wanted
  ? UntypedInputType extends Wanted
    ? true
    : [Wanted[keyof Wanted]] extends [never]
      ? true
      : false
  : false;

/** What a function that takes the context `Wanted` would miss in `Given`, among `Keys`: sentences, or `never`. */
export type ContextFault<Reader extends string, Wanted, Given, Keys> = {
  [Key in keyof Wanted & Keys & string]: Key extends keyof Given
    ? IsUnused<Wanted[Key]> extends true
      ? never
      : Given[Key] extends Wanted[Key]
        ? never
        : `${Reader} expects another context.${Key} than this route gives`
    : `${Reader} expects context.${Key}, which this route does not give`;
}[keyof Wanted & Keys & string];

type RequiredKeys<Shape> = keyof {
  [Key in keyof Shape as Record<never, never> extends Pick<Shape, Key> ? never : Key]: unknown;
};

/** The path parameters that a function's annotation names and the route lacks, as sentences. */
export type ParameterFault<Reader extends string, Wanted, Given> = [Wanted, Given] extends [
  { params: infer Read },
  { params: infer Params },
]
  ? `${Reader} reads params.${Exclude<keyof Read & RequiredKeys<Read>, keyof Params> & string}, which is not in this route's path`
  : never;
