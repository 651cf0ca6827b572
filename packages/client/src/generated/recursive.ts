/**
 * For generated code: a recursive type written as one expression. Each `{ "~ref": Name }` in `Shape` stands for
 * `Definitions[Name]`.
 */
export type RecursiveType<Shape, Definitions> = Shape extends { "~ref": infer Name extends keyof Definitions }
  ? RecursiveType<Definitions[Name], Definitions>
  : Shape extends Blob
    ? Shape
    : Shape extends (infer Item)[]
      ? Item[] extends Shape
        ? RecursiveType<Item, Definitions>[]
        : { [Index in keyof Shape]: RecursiveType<Shape[Index], Definitions> }
      : Shape extends object
        ? { [Key in keyof Shape]: RecursiveType<Shape[Key], Definitions> }
        : Shape;
