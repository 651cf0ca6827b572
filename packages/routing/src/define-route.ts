import type { ContextType } from "@bannock/http";
import { checkRoute } from "./check-route.js";
import type { WithCallbacks } from "./types/callbacks.js";
import type { DefinitionChecks } from "./types/checks.js";
import type { RouteDefinitionType } from "./types/config.js";
import type { WithNameSuggestions } from "./types/names.js";
import type { SocketContextType } from "./types/socket.js";

type ContextWithCodes<Route, Code extends string> = "method" extends keyof Route
  ? ContextType<Route, Code>
  : SocketContextType<Route, Code>;

/**
 * `Listing` is the route again. In a helper that is generic in it, TypeScript puts its bound in the place of
 * `Listing` alone. That bound lists no `errors`, so the helper may name any code.
 */
type ContextByErrors<Route, Listing> = Listing extends {
  errors: infer Statuses extends Record<string, number>;
}
  ? ContextWithCodes<Route, keyof Statuses & string>
  : ContextWithCodes<Route, string>;

/** The context of a route made with `defineRoute`. One without a method is a socket's, and has `channel`. */
export type ContextOf<Route extends RouteDefinitionType> = ContextByErrors<Route, Route>;

/**
 * Checks a route's config and keeps its exact type, for `Route.http` and `ContextOf`.
 *
 * @example
 * const show = defineRoute({
 *   name: "api.users.show", method: "GET", path: "/api/users/:id",
 *   params: { id: type("number.integer") },
 * });
 */
export function defineRoute<const Route extends RouteDefinitionType, Inputs = unknown>(
  route: WithNameSuggestions<Route> & WithCallbacks<Inputs> & DefinitionChecks<Route>,
): Route {
  checkRoute(route as Route);
  return route as Route;
}
