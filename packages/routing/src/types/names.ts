import type { RegisteredType } from "@bannock/http/internal";

/** The first segment of a route's name. `Register.namespaces` adds an app's own. */
export type RouteNamespace =
  | "api"
  | "client"
  | "admin"
  | "public"
  | "auth"
  | "webhook"
  | "internal"
  | "external"
  | "system"
  | "health"
  | "metrics"
  | "docs"
  | (RegisteredType<"namespaces", never> & string);

type CommonActionType = "list" | "show" | "create" | "update" | "delete" | "search" | "upload" | "download";

/** The last segment of a route's name: a common action, or any other. */
export type RouteAction = CommonActionType | (string & NonNullable<unknown>);

/** One segment of a route's name: any, or a given one that must be neither empty nor dotted. */
export type RouteNameSegment<Segment extends string = string> = Segment extends "" | `${string}.${string}`
  ? never
  : Segment;

/** `namespace.resource`: the start of the names in a group. */
export type GroupNameType = `${RouteNamespace}.${string}`;

/** `namespace.resource.action`, with as many resource segments as needed. */
export type RouteNameType = `${RouteNamespace}.${string}.${string}`;

/** What an editor offers while a name is typed: the namespaces, then the common actions. */
type NameSuggestions<Name> = Name extends `${infer Namespace}.${infer Resource}.${string}`
  ? `${Namespace}.${Resource}.${CommonActionType}`
  : `${RouteNamespace}.resource.action`;

export type WithNameSuggestions<Route> = {
  [Key in keyof Route]: Key extends "name" ? Route[Key] | NameSuggestions<Route[Key]> : Route[Key];
};

type ParameterValueType = string | number | bigint | boolean | Date;

/** Route names to their path parameters, once `bannock generate` has written `routes.d.ts`. */
type KnownRoutesType = RegisteredType<"routes", Record<string, Record<string, ParameterValueType>>>;

export type KnownRouteNameType = keyof KnownRoutesType & string;

export type KnownParameters<Name extends KnownRouteNameType> = KnownRoutesType[Name];

export type GenerateArguments<Name extends KnownRouteNameType> =
  Record<never, never> extends KnownParameters<Name>
    ? [params?: KnownParameters<Name>, queries?: Record<string, unknown>]
    : [params: KnownParameters<Name>, queries?: Record<string, unknown>];
