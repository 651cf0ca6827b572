import type { ContextType } from "@bannock/http";
import { checkRoute } from "./check-route.js";
import type { DefinitionChecks } from "./types/checks.js";
import type { RouteDefinitionType } from "./types/config.js";

/** The context of a route made with `defineRoute`. */
export type ContextOf<Route extends RouteDefinitionType> = ContextType<Route>;

/**
 * Checks a route's config and keeps its exact type, for `Route.http` and `ContextOf`.
 *
 * @example
 * const show = defineRoute({
 *   name: "api.users.show", method: "GET", path: "/api/users/:id",
 *   params: { id: type("number.integer") },
 * });
 */
export function defineRoute<const Route extends RouteDefinitionType>(
  route: Route & DefinitionChecks<Route>,
): Route {
  checkRoute(route);
  return route;
}
