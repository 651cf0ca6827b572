import type { ILogger } from "@bannock/http";
import type { RouteConfigType } from "@bannock/routing";
import { limitationOf, listDefaults } from "@bannock/validation/internal";

/** Logs, at start-up, where a route's schemas will not do what their author may expect. */
export function warnAboutSchemas(route: RouteConfigType, logger: ILogger): void {
  const { params = {}, queries, headers, payload, response, event } = route;
  const schemas = [...Object.values(params), queries, headers, payload, response, event];
  for (const limitation of new Set(schemas.map((schema) => schema && limitationOf(schema)))) {
    if (limitation) logger.warn({ route: route.name }, limitation);
  }
  const filled = route.method === "PATCH" && payload ? listDefaults(payload) : [];
  if (filled.length > 0) {
    logger.warn(
      { route: route.name, fields: filled },
      `The PATCH route "${route.name}" fills in defaults for ${filled.join(", ")}, so it overwrites what a client did not send. ` +
        "Give it a payload whose fields are optional and have no default; .partial() keeps the defaults.",
    );
  }
}
