type ParameterList<Path extends string> = Path extends `${string}/:${infer Rest}`
  ? Rest extends `${infer Name}/${infer Tail}`
    ? [Name, ...ParameterList<`/${Tail}`>]
    : [Rest]
  : [];

/** The names of a path's `:name` segments: `"/users/:id"` gives `"id"`. */
export type ExtractParameters<Path extends string> = ParameterList<Path>[number];

export type ParameterCount<Path extends string> = ParameterList<Path>["length"];

export type HasParameters<Path extends string> = ParameterList<Path> extends [] ? false : true;

/** `ExtractParameters`, and `"*"` for a final wildcard. */
export type ParameterKeys<Path extends string> =
  ExtractParameters<Path> | (Path extends `${string}/*` ? "*" : never);

/** A path's parameters as they arrive: `"/users/:id"` gives `{ id: string }`. */
export type RouteParameters<Path extends string> = { [Name in ParameterKeys<Path>]: string };
