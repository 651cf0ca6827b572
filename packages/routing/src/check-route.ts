import { faultOf } from "@bannock/common/options";
import { optionRules } from "./option-rules.js";
import { parameterKeys, pathFault } from "./path.js";
import { RouterException } from "./router-exception.js";
import type { RouteConfigType, RouteDefinitionType } from "./types/config.js";

type AnyRouteType = RouteDefinitionType & Partial<RouteConfigType>;

/** An undefined guard is usually a circular import or a typo, and must not leave the route open. */
function missingFault(route: AnyRouteType): string | undefined {
  if (route.name === undefined) return "it needs a name";
  const guards = ["auth", "roles", "permission", "env", "ip", "host"] as const;
  const blank = guards.find((key) => key in route && route[key] === undefined);
  return blank && `${blank} is undefined; give it a value, or leave it out`;
}

function combinationFault(route: AnyRouteType): string | undefined {
  const isSocket = route.isSocket ?? route.method === undefined;
  const stray = Object.keys(route.params ?? {}).find((name) => !parameterKeys(route.path).includes(name));
  if (stray) return `params has "${stray}", which is not in the path`;
  if (route.auth === false && route.roles?.length) return "roles need a user, but auth is false";
  if (route.cache && (isSocket || route.method !== "GET")) return "only a GET route can have a cache";
  if (isSocket)
    return (route.method ?? "GET") === "GET" ? undefined : "a socket opens with GET; leave method out";
  if (route.history || route.presence) return "history and presence are for socket routes";
  if (route.payload && (route.method === "GET" || route.method === "HEAD")) {
    return `a ${route.method} request has no body, so use queries instead of payload`;
  }
  return undefined;
}

export function invalidRoute(route: { name?: string }, fault: string): RouterException {
  return new RouterException("E_INVALID_ROUTE", `Route ${JSON.stringify(route.name)}: ${fault}.`);
}

/** Refuses at definition what the compiler would, for programs that run without it. */
export function checkRoute(route: AnyRouteType): void {
  const badPath = pathFault(route.path);
  const fault =
    (badPath && `the path ${JSON.stringify(route.path)} is not valid: ${badPath}`) ??
    missingFault(route) ??
    faultOf(route, optionRules, "a route option") ??
    combinationFault(route);
  if (fault) throw invalidRoute(route, fault);
}
