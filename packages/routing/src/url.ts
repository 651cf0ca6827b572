import { encodeParameter, encodeQueries, parameterFault } from "@bannock/common/url";
import { mountedPath, segmentsOf } from "./path.js";
import { RouterException } from "./router-exception.js";
import type { RouteConfigType } from "./types/config.js";

function fillParameter(route: RouteConfigType, name: string, params: Record<string, unknown>): string {
  const refusal = (fault: string): RouterException =>
    new RouterException("E_ROUTE_PARAMETER", `Route "${route.name}": the parameter "${name}" ${fault}.`);
  const value = Object.hasOwn(params, name) ? params[name] : undefined;
  if (value && typeof value === "object" && !(value instanceof Date)) {
    throw refusal("must be a string, a number, a boolean or a date");
  }
  const encoded = encodeParameter(name, value);
  if (encoded === undefined) throw refusal(parameterFault);
  return encoded;
}

export function writeUrl(
  route: RouteConfigType,
  prefix: string,
  params: Record<string, unknown>,
  queries: Record<string, unknown>,
): string {
  const segments = segmentsOf(mountedPath(route, prefix)).map((segment) => {
    const isParameter = segment === "*" || segment.startsWith(":");
    return isParameter ? fillParameter(route, segment.replace(":", ""), params) : encodeURI(segment);
  });
  const path = `/${segments.join("/")}`;
  const search = encodeQueries(queries);
  return search ? `${path}?${search}` : path;
}
