import type { RouteModelType } from "./route.js";

/** The names of the routes whose queries a route's success makes stale. */
type StaleRoutesType = (route: RouteModelType) => string[];

export function isWrite({ method }: RouteModelType): boolean {
  return !["GET", "HEAD", "OPTIONS"].includes(method);
}

/** A class and its `modelName` are one subject. */
function identifySubject({ config }: RouteModelType): unknown {
  const subject = config.resource?.subject;
  return typeof subject === "function" ? (subject.modelName ?? subject) : subject;
}

/** Those are the routes that it names and, for a write with `authorize`, the queries of its subject. */
export function indexStaleRoutes(routes: readonly RouteModelType[]): StaleRoutesType {
  const queries = routes.filter(
    (route) => route.kind === "http" && (!isWrite(route) || route.config.paginate),
  );
  const bySubject = Map.groupBy(queries, identifySubject);
  return (route) => {
    const { authorize, paginate, invalidates = [] } = route.config;
    // A POST with pages is a search, and changes nothing.
    const changesRecord = authorize && isWrite(route) && !paginate;
    const related = changesRecord ? (bySubject.get(identifySubject(route)) ?? []) : [];
    return [...new Set([...invalidates, ...related.map(({ name }) => name)])];
  };
}
