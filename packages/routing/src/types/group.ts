import type { ParameterKeys } from "@bannock/http/internal";
import type { RouteDefinitionType } from "./config.js";
import type { GroupNameType } from "./names.js";

/** What the routes of a group have in common. */
export type SharedOptionsType = Omit<RouteDefinitionType, "name" | "path"> & {
  /** `namespace.resource`. Each route adds its key. */
  name: GroupNameType;
  path?: string;
};

/** One route of a group. Its path follows the group's, and `""` is the group's own. */
export type OwnOptionsType = Omit<RouteDefinitionType, "name">;

type OptionAt<Options, Key extends string, Default> =
  Options extends Record<Key, infer Value> ? Value : Default;

type JoinedPath<Shared extends string, Own extends string> = string extends Shared | Own
  ? string
  : Own extends "" | "/"
    ? Shared extends ""
      ? "/"
      : Shared
    : `${Shared extends `${infer Start}/` ? Start : Shared}${Own}`;

type Merged<Shared, Own> = {
  [Key in keyof Shared | keyof Own]: Key extends keyof Own ? Own[Key] : Shared[Key & keyof Shared];
};

/** A path that is typed as any `string` may have any of them. */
type UsedParams<Schemas, Path extends string> = string extends Path
  ? Schemas
  : Pick<Schemas, ParameterKeys<Path> & keyof Schemas>;

type NoParams = Record<never, never>;

type Joined<Shared, Own, Name, Path extends string> = Merged<
  Merged<Shared, Own>,
  {
    name: Name;
    path: Path;
    params: Merged<UsedParams<OptionAt<Shared, "params", NoParams>, Path>, OptionAt<Own, "params", NoParams>>;
  }
>;

/** The definition that `defineRoutes` makes of one route. */
export type GroupRouteType<Shared, Own, Key> = Joined<
  Shared,
  Own,
  `${OptionAt<Shared, "name", string> & string}.${Key & string}`,
  JoinedPath<OptionAt<Shared, "path", ""> & string, OptionAt<Own, "path", string> & string>
>;

export type GroupType<Shared, Routes> = {
  readonly [Key in keyof Routes]: GroupRouteType<Shared, Routes[Key], Key>;
};
