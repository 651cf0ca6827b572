import { faultOf } from "@bannock/common/options";
import { checkRoute, invalidRoute } from "./check-route.js";
import { optionRules } from "./option-rules.js";
import { parameterKeys } from "./path.js";
import type { WithOwnCallbacks, WithSharedCallbacks } from "./types/callbacks.js";
import type { GroupChecks, SharedChecks } from "./types/checks.js";
import type { RouteDefinitionType } from "./types/config.js";
import type { GroupType, OwnOptionsType, SharedOptionsType } from "./types/group.js";

type PartType = Partial<RouteDefinitionType>;

function joinPaths(shared: string, own: string): string {
  if (own === "" || own === "/") return shared || "/";
  return shared.replace(/\/$/, "") + own;
}

function joinRoute(shared: PartType, key: string, own: PartType): RouteDefinitionType {
  const name = `${shared.name}.${key}`;
  if (typeof own !== "object" || own === null) {
    throw invalidRoute({ name }, 'it must be an object, such as { method: "GET", path: "/:id" }');
  }
  if ("name" in own) throw invalidRoute({ name }, "its name is the group's name and its key; leave name out");
  if (typeof own.path !== "string" || !/^(\/|$)/.test(own.path)) {
    throw invalidRoute({ name }, 'its path must start with a slash, or be "" for the path of the group');
  }
  const { params: sharedParams = {}, ...sharedOptions } = shared;
  const path = joinPaths(shared.path ?? "", own.path);
  const route = { ...sharedOptions, ...own, name, path } as RouteDefinitionType;
  checkRoute(route);

  const usedParams = Object.entries(sharedParams).filter(([param]) => parameterKeys(path).includes(param));
  if (usedParams.length > 0) route.params = { ...Object.fromEntries(usedParams), ...own.params };
  if (shared.middleware) route.middleware = [...shared.middleware, ...(own.middleware ?? [])];
  return route;
}

function checkShared(shared: PartType): void {
  const { name, path, ...options } = shared;
  if (name === undefined) throw invalidRoute(shared, 'its group needs a name, such as "api.issues"');
  // The name and the path are checked once they are joined.
  const fault = faultOf({ ...options, path: path || undefined }, optionRules, "a route option");
  if (fault) throw invalidRoute(shared, fault);
}

/**
 * Defines routes that have a name, a path and options in common, for `Route.controller` and `ContextOf`.
 *
 * @example
 * const routes = defineRoutes(
 *   { name: "api.users", path: "/api/users", auth: true, params: { id: type("number.integer") } },
 *   { list: { method: "GET", path: "" }, show: { method: "GET", path: "/:id" } },
 * );
 */
export function defineRoutes<
  const Shared extends SharedOptionsType,
  const Routes extends Record<string, OwnOptionsType>,
  SharedInputs = unknown,
  Inputs = unknown,
>(
  shared: Shared & WithSharedCallbacks<SharedInputs, Inputs> & NoInfer<SharedChecks<Shared>>,
  routes: Routes & WithOwnCallbacks<SharedInputs, Inputs> & NoInfer<GroupChecks<Shared, Routes>>,
): GroupType<Shared, Routes>;
export function defineRoutes(shared: object, routes: Record<string, PartType>): object {
  checkShared(shared);
  return Object.fromEntries(Object.entries(routes).map(([key, own]) => [key, joinRoute(shared, key, own)]));
}
