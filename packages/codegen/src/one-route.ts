import { jsonDocOf, type RouteDocType } from "./json-doc.js";
import { checkPagination } from "./model/pagination.js";
import { modelOf, type RouteInputType, type RouteModelType } from "./model/route.js";
import { declareClass } from "./typescript/fetcher-class.js";
import { declareHooks } from "./typescript/hooks.js";
import { Module } from "./typescript/module.js";
import { declareTypes, routeTypeOf } from "./typescript/route-types.js";

function read(config: RouteInputType, isSocket?: boolean): RouteModelType {
  const route = modelOf(config, isSocket);
  for (const warning of route.warnings) console.warn(warning);
  return route;
}

function classSource(route: RouteModelType): string {
  const module = new Module();
  declareClass(route, declareTypes(route, module), module);
  return `${module}`;
}

/**
 * The route's data on the wire, as one type expression. The schemas alone will do, with no name or path.
 *
 * @example
 * `type Show = ${routeConfigToTypeString(show)};`; // { response: …; params: …; payload: …; queries: … }
 */
export function routeConfigToTypeString(config: Partial<RouteInputType>): string {
  const { name = "api.route.unnamed", path, params = {} } = config;
  if (path !== undefined) return routeTypeOf(read({ ...config, name, path }));
  // With no path, the schemas name the parameters, and a missing method does not mean a socket.
  const impliedPath = `/${Object.keys(params)
    .map((key) => `:${key}`)
    .join("/")}`;
  return routeTypeOf(read({ ...config, name, path: impliedPath }, config.isSocket ?? false));
}

/**
 * The route as plain data, with JSON Schemas.
 *
 * @example
 * routeConfigToJsonDoc(show).parameters; // ["id"]
 */
export function routeConfigToJsonDoc(config: RouteInputType): RouteDocType {
  return jsonDocOf(read(config));
}

/**
 * A module with the route's types and fetcher class.
 *
 * @example
 * await Bun.write("show.ts", routeConfigToFetcherString(show)); // exports ApiUsersShowFetcher
 */
export function routeConfigToFetcherString(config: RouteInputType): string {
  return classSource(read(config, false));
}

/**
 * A module with the route's types and socket class.
 *
 * @example
 * await Bun.write("chat.ts", routeConfigToSocketString(chat)); // exports ApiRoomsChatSocket
 */
export function routeConfigToSocketString(config: RouteInputType): string {
  return classSource(read(config, true));
}

/**
 * A module with the route's types and hooks. With a `baseURL`, they work outside an `ApiProvider` too.
 *
 * @example
 * await Bun.write("use-show.ts", routeConfigToUseQueryString(show)); // exports useApiUsersShow
 */
export function routeConfigToUseQueryString(config: RouteInputType, baseURL?: string | URL): string {
  const route = read(config);
  checkPagination(route);
  const module = new Module();
  declareHooks(route, declareTypes(route, module), module, {
    stale: config.invalidates ?? [],
    baseURL: baseURL?.toString(),
  });
  return `${module}`;
}
