import type { RegisteredType } from "@bannock/http/internal";

type NamespaceType =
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

/** `namespace.resource.action`, with as many resource segments as needed. */
export type RouteNameType = `${NamespaceType}.${string}.${string}`;

/** What an editor offers while a name is typed: the namespaces, then the common actions. */
type NameSuggestions<Name> = Name extends `${infer Namespace}.${infer Resource}.${string}`
  ? `${Namespace}.${Resource}.${CommonActionType}`
  : `${NamespaceType}.resource.action`;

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
