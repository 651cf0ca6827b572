import type { TaggedType } from "@bannock/permission";
import type { InputOf, OutputOf, SchemaType } from "@bannock/validation";
import type { ParameterKeys } from "./path.js";

/** The data types of a route, where they are written out instead of taken from a route's config. */
export type ContextConfigType = {
  params?: unknown;
  queries?: unknown;
  headers?: unknown;
  payload?: unknown;
  record?: unknown;
  response?: unknown;
  event?: unknown;
};

type OutputAt<Route, Key extends string, Default> =
  Route extends Record<Key, infer Schema extends SchemaType> ? OutputOf<Schema> : Default;

type InputAt<Route, Key extends string, Default> =
  Route extends Record<Key, infer Schema extends SchemaType> ? InputOf<Schema> : Default;

/** A path that is typed as any `string` names no parameters, but its schemas still do. */
type SchemaKeys<Route> = Route extends { params: infer Schemas } ? keyof Schemas & string : never;

type ParamsOf<Route, Path extends string> = {
  [Name in ParameterKeys<Path> | SchemaKeys<Route>]: Route extends { params: infer Schemas }
    ? OutputAt<Schemas, Name, string>
    : string;
};

/** What a route's `authorize` builds or loads, before it is tagged. */
type FoundType<Route> = Route extends { authorize: { build: (context: never) => infer Built } }
  ? Built
  : Route extends { authorize: { list: string } }
    ? never
    : Route extends { authorize: string | object; resource: { load: (context: never) => infer Loaded } }
      ? Loaded
      : never;

type RecordOf<Route> = Route extends { resource: { subject: infer Subject } }
  ? [FoundType<Route>] extends [never]
    ? undefined
    : TaggedType<Subject, NonNullable<Awaited<FoundType<Route>>>>
  : undefined;

/** What a route's config says about its data. */
type RouteShape<Route, Path extends string> = {
  params: ParamsOf<Route, Path>;
  queries: OutputAt<Route, "queries", Record<string, string | string[] | undefined>>;
  headers: OutputAt<Route, "headers", Record<string, string | undefined>>;
  record: RecordOf<Route>;
  payload: OutputAt<Route, "payload", unknown>;
  response: InputAt<Route, "response", unknown>;
  event: InputAt<Route, "event", InputAt<Route, "response", unknown>>;
  signedIn: Route extends { auth: true } | { roles: readonly unknown[] } ? true : false;
} & (Route extends { permission: new (...dependencies: never[]) => infer Instance }
  ? { permission: Instance }
  : unknown);

/** One part of `Config`, which is a route's config or a `ContextConfigType`. */
export type PartOf<Config, Key extends string, Default> =
  (
    Config extends { name: string; path: infer Path extends string }
      ? RouteShape<Config, Path>
      : Config
  ) extends Record<Key, infer Part>
    ? Part
    : Default;
