import type { ContextType } from "@bannock/http";
import type { PartOf } from "@bannock/http/internal";
import { checkRoute } from "./check-route.js";
import type { WithCallbacks } from "./types/callbacks.js";
import type { DefinitionChecks } from "./types/checks.js";
import type { RouteDefinitionType } from "./types/config.js";
import type { WithNameSuggestions } from "./types/names.js";
import type { SocketContextType } from "./types/socket.js";

/** Not a part of `ContextType<Config>`, where a helper that is generic in `Config` could then name no code. */
type ErrorCodeType<Route> = PartOf<Route, "code", string> & string;

/** The context of a route made with `defineRoute`. One without a method is a socket's, and has `channel`. */
export type ContextOf<Route extends RouteDefinitionType> = "method" extends keyof Route
  ? ContextType<Route, ErrorCodeType<Route>>
  : SocketContextType<Route, ErrorCodeType<Route>>;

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
