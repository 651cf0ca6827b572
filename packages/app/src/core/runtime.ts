import type { ServicesType } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import type { CoreOptionsType } from "./options.js";
import type { DescribeErrorType } from "./problems.js";
import type { ResponderType } from "./responder.js";

/** A route with the path it is served at, prefix and version included. */
export type MountedRouteType = RouteConfigType & { readonly fullPath: string };

/** What one run of an app shares between its routes, once its features are open. */
export type RuntimeType = {
  options: CoreOptionsType;
  /** For a request that matched no route; each route has a copy with its own values. */
  services: ServicesType;
  responder: ResponderType;
  /** Reports what was thrown, if it is the server's fault, and gives what the client is told. */
  describeError: DescribeErrorType;
};
