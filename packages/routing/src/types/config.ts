import type { ContextType, EnvironmentType, HttpMethodType, MiddlewareType } from "@bannock/http";
import type { PermissionClassType } from "@bannock/permission";
import type { SchemaType } from "@bannock/validation";
import type { AuthorizeType, LiveType, ResourceType } from "./authorize.js";
import type { KnownRouteNameType, RouteNameType } from "./names.js";

export type RateLimitType = {
  /** Requests allowed in each window. */
  limit: number;
  /** Seconds. */
  window: number;
  /** Whom to count. Defaults to the client's address, which also serves when this gives nothing. */
  key?: (
    context: ContextType,
  ) => string | number | null | undefined | Promise<string | number | null | undefined>;
};

/** How the next page follows from a response. `next`, `items` and `total` are dotted paths into it. */
export type PaginateType =
  | { /** The query parameter that takes the cursor. */ query: string; next: string }
  | { /** The query parameter that takes the offset. */ query: string; items: string; total?: string };

/** Everything about a route but its path and method. */
export type RouteOptionsType = {
  name: RouteNameType;
  description?: string;
  /** Mounts the route at `<app prefix>/v<version><path>`. */
  version?: number;
  /** One schema for each path parameter. */
  params?: Record<string, SchemaType>;
  queries?: SchemaType;
  /** The request's headers, by their names in lower case. They become `context.headers`. */
  headers?: SchemaType;
  payload?: SchemaType;
  /** Leaves the body unread, for `context.stream()` and `context.parts()`. */
  stream?: boolean;
  /** The status of a success: the default of `response.json`, and the only one in OpenAPI. */
  status?: number;
  /** Checks and strips successful JSON. */
  response?: SchemaType;
  /** Checks and strips what a socket route publishes, or the data of an HTTP route's server-sent events. */
  event?: SchemaType;
  /** `true` needs a user; `false` is public on purpose. */
  auth?: boolean;
  /** Passes a user who holds or inherits any one of these. */
  roles?: readonly string[];
  permission?: PermissionClassType;
  /** The kind of record that `authorize` asks about, and how to find one. */
  resource?: ResourceType;
  /** The action that the caller must be allowed on the record; `false` says that none is needed. */
  authorize?: AuthorizeType;
  /** Elsewhere the route does not exist. */
  env?: readonly EnvironmentType[];
  /** Addresses and CIDR ranges. */
  ip?: readonly string[];
  host?: readonly string[];
  /** Accepts a write with cookies from another site, as an identity provider's form post needs. */
  crossSite?: boolean;
  middleware?: readonly MiddlewareType[];
  rateLimit?: RateLimitType;
  /** `ttl` is in seconds; `true` means 60. */
  cache?: boolean | { ttl: number };
  /** Tells clients that watch this GET route when its answer has gone stale. */
  live?: LiveType;
  /** Bytes. Replaces the app's limits for this route. */
  bodyLimit?: number;
  /** The route's own error codes, with their statuses, for `response.exception`, clients and OpenAPI. */
  errors?: Record<string, number>;
  /** Routes whose cached answers and client queries this one makes stale. */
  invalidates?: readonly KnownRouteNameType[];
  paginate?: PaginateType;
  generate?: { doc?: boolean; fetcher?: boolean; queryHook?: boolean };
  /** Sockets: how many events to keep for a client that returns. */
  history?: number;
  /** Sockets: shows who is subscribed, by id and the listed fields of the user. */
  presence?: boolean | { fields: readonly string[] };
};

/** What `defineRoute` takes. A socket route has no method. */
export type RouteDefinitionType = RouteOptionsType & {
  // Any string, spelled so that `satisfies RouteDefinitionType` keeps the exact one.
  path: `/${string}` | (string & NonNullable<unknown>);
  method?: HttpMethodType;
};

export type ControllerClassType = new (...dependencies: never[]) => object;

/** The class of a single route. */
export type IndexControllerClassType = new (...dependencies: never[]) => { index(context: never): unknown };

/** A route as a router holds it. */
export type RouteConfigType = RouteOptionsType & {
  path: string;
  method: HttpMethodType;
  /** In a group, the class has the method that `handler` names instead of `index`. */
  controller: IndexControllerClassType;
  /** The controller's method that serves the route. Defaults to `index`. */
  handler?: string;
  isSocket: boolean;
};
