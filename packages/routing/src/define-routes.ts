import { faultOf } from "@bannock/common/options";
import { checkRoute, invalidRoute } from "./check-route.js";
import { optionRules } from "./option-rules.js";
import { parameterKeys } from "./path.js";
import type { RouteDefinitionType } from "./types/config.js";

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

export function defineRoutes(
  shared: PartType,
  routes: Record<string, PartType>,
): Record<string, RouteDefinitionType> {
  const fault =
    shared.name === undefined
      ? 'its group needs a name, such as "api.issues"'
      : faultOf(
          { ...shared, name: undefined, path: shared.path || undefined },
          optionRules,
          "a route option",
        );
  if (fault) throw invalidRoute(shared, fault);
  return Object.fromEntries(Object.entries(routes).map(([key, own]) => [key, joinRoute(shared, key, own)]));
}
