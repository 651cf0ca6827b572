import type { ILogger } from "@bannock/http";
import type { RouteConfigType } from "@bannock/routing";
import { limitationOf } from "@bannock/validation/internal";

/** Logs, at start-up, where a route's schemas will not do what their author may expect. */
export function warnAboutSchemas(route: RouteConfigType, logger: ILogger): void {
  const { params = {}, queries, payload, response, event } = route;
  const schemas = [...Object.values(params), queries, payload, response, event];
  for (const limitation of new Set(schemas.map((schema) => schema && limitationOf(schema)))) {
    if (limitation) logger.warn({ route: route.name }, limitation);
  }
}
