import { Context, type ServicesType } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import type { ServeType } from "./dispatch/dispatch.js";
import { eventCheck } from "./response-schema.js";
import type { RuntimeType } from "./runtime.js";
import type { HandlerType } from "./step.js";

export function servicesFor(route: RouteConfigType, { services }: RuntimeType): ServicesType {
  const { name, path, method, description, version, bodyLimit, status, errors } = route;
  return {
    ...services,
    route: Object.freeze({ name, path, method, description, version }),
    status,
    errors: errors && new Map(Object.entries(errors)),
    limits:
      bodyLimit === undefined
        ? services.limits
        : { ...services.limits, body: bodyLimit, multipart: bodyLimit },
    appLimits: services.limits,
    checkEvent: eventCheck(route),
  };
}

/** Gives each request a context, and turns whatever `handler` makes of it into a response. */
export function serving(handler: HandlerType, runtime: RuntimeType, route?: RouteConfigType): ServeType {
  const services = route ? servicesFor(route, runtime) : runtime.services;
  const respond = runtime.responder.outermost(handler);
  return (request, server, parameters) => respond(new Context(request, server, services, parameters));
}
