import type { RouteDefinitionType } from "./types/config.js";

type RouteType = Pick<RouteDefinitionType, "name" | "method" | "resource" | "authorize" | "invalidates">;

export function isWrite({ method = "GET" }: Pick<RouteType, "method">): boolean {
  return method !== "GET" && method !== "HEAD" && method !== "OPTIONS";
}

/** A class with a `modelName` of its own is the same subject as that name. */
export function identifySubject({ resource }: Pick<RouteType, "resource">): unknown {
  const subject = resource?.subject;
  return typeof subject === "function" && Object.hasOwn(subject, "modelName") ? subject.modelName : subject;
}

/** The routes whose answers this one makes stale: those it names, and for a write with `authorize`, its subject's. */
export function listStaleRoutes(route: RouteType, routes: readonly RouteType[]): string[] {
  const named = route.invalidates ?? [];
  if (!route.authorize || !isWrite(route)) return [...named];
  const subject = identifySubject(route);
  const readers = routes.filter((other) => other.method === "GET" && identifySubject(other) === subject);
  return [...new Set([...named, ...readers.map((other) => other.name)])];
}
