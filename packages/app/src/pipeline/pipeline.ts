import { Context, type ServicesType } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { type CacheStepsType, createCacheSteps } from "../cache/steps.js";
import { corsStep } from "../cors/cors.js";
import type { EndpointType, ServeType } from "../dispatch/dispatch.js";
import type { MountedRouteType } from "../load-routes.js";
import { accessLogStep } from "../logging/access-log.js";
import { rateLimitStep } from "../rate-limit/rate-limit.js";
import type { RuntimeType } from "../runtime.js";
import { crossSiteStep } from "../security/cross-site.js";
import { originStep } from "../sockets/origin.js";
import { controllerHandler } from "./controller.js";
import { authenticateStep, hostStep, ipStep, rolesStep } from "./guards.js";
import { inputsStep, messagePayloadStep } from "./inputs.js";
import { middlewareSteps } from "./middleware.js";
import { permissionStep } from "./permission.js";
import { eventCheck } from "./response-schema.js";
import { compose, type HandlerType, type StepType } from "./step.js";

/** What every request passes, whether or not a route matches. */
function appSteps(runtime: RuntimeType): (StepType | undefined)[] {
  const { options } = runtime;
  return [
    accessLogStep(runtime),
    corsStep(options.cors),
    ...middlewareSteps(options.middleware, runtime),
    rateLimitStep(options.rateLimit, "app", runtime),
  ];
}

/** What a request or a socket's upgrade must pass, top to bottom. */
export function admissionSteps(route: MountedRouteType, runtime: RuntimeType): (StepType | undefined)[] {
  return [
    ...appSteps(runtime),
    ipStep(route),
    hostStep(route),
    route.isSocket ? originStep(runtime) : crossSiteStep(route, runtime),
    authenticateStep(runtime),
    rateLimitStep(route.rateLimit, route.name, runtime),
    rolesStep(route, runtime),
    ...middlewareSteps(route.middleware, runtime),
    inputsStep(route, runtime),
    permissionStep(route, runtime),
  ];
}

function cacheSteps(route: RouteConfigType, { cache, cached, options }: RuntimeType): CacheStepsType {
  return createCacheSteps(route, cache, cached, Boolean(options.middleware?.length));
}

function requestSteps(route: MountedRouteType, runtime: RuntimeType): (StepType | undefined)[] {
  const { outer, inner } = cacheSteps(route, runtime);
  return [...outer, ...admissionSteps(route, runtime), ...inner];
}

/** What each message of an open socket passes. */
export function messageSteps(route: RouteConfigType, runtime: RuntimeType): (StepType | undefined)[] {
  return [messagePayloadStep(route), permissionStep(route, runtime), ...cacheSteps(route, runtime).inner];
}

export function servicesFor(route: MountedRouteType, { services }: RuntimeType): ServicesType {
  const { name, path, method, description, version, bodyLimit } = route;
  return {
    ...services,
    route: Object.freeze({ name, path, method, description, version }),
    limits:
      bodyLimit === undefined
        ? services.limits
        : { ...services.limits, body: bodyLimit, multipart: bodyLimit },
    checkEvent: eventCheck(route),
  };
}

export function serving(handler: HandlerType, services: ServicesType, { responder }: RuntimeType): ServeType {
  const respond = responder.outermost(handler);
  return (request, server, parameters) => respond(new Context(request, server, services, parameters));
}

export function routeEndpoint(route: MountedRouteType, runtime: RuntimeType): EndpointType {
  const handler = compose(requestSteps(route, runtime), controllerHandler(route, runtime));
  return {
    method: route.method,
    path: route.fullPath,
    serve: serving(handler, servicesFor(route, runtime), runtime),
  };
}

export function unmatchedEndpoint(
  runtime: RuntimeType,
  staticFiles: StepType | undefined,
  refuse: HandlerType,
): ServeType {
  return serving(compose([...appSteps(runtime), staticFiles], refuse), runtime.services, runtime);
}
