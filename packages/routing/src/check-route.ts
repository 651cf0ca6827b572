import { faultOf } from "@bannock/common/options";
import { authorizationFault } from "./authorization.js";
import { optionRules } from "./option-rules.js";
import { parameterKeys, pathFault } from "./path.js";
import { RouterException } from "./router-exception.js";
import type { RouteConfigType, RouteDefinitionType } from "./types/config.js";

type AnyRouteType = RouteDefinitionType & Partial<RouteConfigType>;

/** An undefined guard is usually a circular import or a typo, and must not leave the route open. */
function missingFault(route: AnyRouteType): string | undefined {
  if (route.name === undefined) return "it needs a name";
  const guards = ["auth", "roles", "permission", "authorize", "env", "ip", "host"] as const;
  const blank = guards.find((key) => key in route && route[key] === undefined);
  return blank && `${blank} is undefined; give it a value, or leave it out`;
}

function socketFault(route: AnyRouteType): string | undefined {
  if ((route.method ?? "GET") !== "GET") return "a socket opens with GET; leave method out";
  if (route.cache) return "only a GET route can have a cache";
  if (typeof route.authorize === "object" && route.authorize.list !== undefined) {
    return "a socket has no answer whose rows authorize.list could check";
  }
  const stray = (["live", "status", "stream"] as const).find((key) => route[key]);
  return stray && `${stray} is for HTTP routes, and this one is a socket`;
}

function httpFault(route: AnyRouteType): string | undefined {
  const { method, payload, stream, status } = route;
  if (route.cache && method !== "GET") return "only a GET route can have a cache";
  if (route.live && method !== "GET") return "only a GET route can be live";
  if (route.history || route.presence) return "history and presence are for socket routes";
  if (method === "GET" || method === "HEAD") {
    if (payload) return `a ${method} request has no body, so use queries instead of payload`;
    if (stream) return `a ${method} request has no body to stream`;
  }
  if (stream && payload) return "stream leaves the body unread, so payload cannot check it; leave one out";
  if (route.event && status !== undefined && status !== 200) {
    return "an event stream answers 200, so leave status out";
  }
  if ((status === 204 || status === 205) && route.response) {
    return `a ${status} answer has no body, so leave out response or choose another status`;
  }
  return undefined;
}

function combinationFault(route: AnyRouteType): string | undefined {
  const isSocket = route.isSocket ?? route.method === undefined;
  const stray = Object.keys(route.params ?? {}).find((name) => !parameterKeys(route.path).includes(name));
  if (stray) return `params has "${stray}", which is not in the path`;
  if (route.auth === false && route.roles?.length) return "roles need a user, but auth is false";
  if (typeof route.live === "object" && !route.resource) {
    return "live.match needs a resource, whose records it gets";
  }
  return isSocket ? socketFault(route) : httpFault(route);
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
    combinationFault(route) ??
    authorizationFault(route);
  if (fault) throw invalidRoute(route, fault);
}
