import { markInjectable } from "@bannock/container/internal";
import type { HttpMethodType } from "@bannock/http";
import { invalidRoute } from "./check-route.js";
import { router } from "./router.js";
import { RouterException } from "./router-exception.js";
import type { WithCallbacks } from "./types/callbacks.js";
import type {
  CheckedPath,
  ConfigChecks,
  ControllerChecks,
  DefinitionChecks,
  HandlerChecks,
} from "./types/checks.js";
import type {
  ControllerClassType,
  IndexControllerClassType,
  RouteConfigType,
  RouteDefinitionType,
  RouteOptionsType,
} from "./types/config.js";

type DecoratorType<Route, IsSocket extends boolean> = <Controller extends IndexControllerClassType>(
  controller: Controller & HandlerChecks<Controller, Route, IsSocket>,
  ...rest: unknown[]
) => void;

type ShorthandType<IsSocket extends boolean> = <
  const Path extends string,
  const Config extends RouteOptionsType,
  Inputs = unknown,
>(
  path: CheckedPath<Path>,
  config: Config & WithCallbacks<Inputs, { path: Path }> & ConfigChecks<Config, Path>,
) => DecoratorType<Config & { path: Path }, IsSocket>;

type WholeType<Definition extends RouteDefinitionType, IsSocket extends boolean> = <
  const Route extends Definition,
  Inputs = unknown,
>(
  route: Route & WithCallbacks<Inputs> & DefinitionChecks<Route>,
) => DecoratorType<Route, IsSocket>;

type RouteDecoratorsType = Record<Lowercase<HttpMethodType>, ShorthandType<false>> & {
  http: WholeType<RouteDefinitionType & { method: HttpMethodType }, false>;
  socket: WholeType<RouteDefinitionType, true> & ShorthandType<true>;
  /** Serves each route of a group from `defineRoutes` with the method of the same name. */
  controller: <Routes extends Record<string, RouteDefinitionType & { method: HttpMethodType }>>(
    routes: Routes,
  ) => <Controller extends ControllerClassType>(
    controller: Controller & ControllerChecks<Controller, Routes>,
    ...rest: unknown[]
  ) => void;
};

type UncheckedDecoratorType = (controller: ControllerClassType, ...rest: unknown[]) => void;

// Keyed by the class itself, so a subclass never inherits its parent's routes.
const declaredRoutes = new WeakMap<object, RouteConfigType[]>();

export function routesOf(controller: object): readonly RouteConfigType[] {
  return declaredRoutes.get(controller) ?? [];
}

function addRoute(
  route: RouteDefinitionType,
  controller: ControllerClassType,
  serving: Pick<RouteConfigType, "isSocket" | "handler">,
): void {
  router.addRoute({ ...route, controller: controller as IndexControllerClassType, ...serving });
  const added = router.findRouteByName(route.name) as RouteConfigType;
  declaredRoutes.set(controller, [...routesOf(controller), added]);
}

function declare(route: RouteDefinitionType, isSocket = false): UncheckedDecoratorType {
  return (controller, ...rest) => {
    markInjectable(controller, rest);
    addRoute(route, controller, { isSocket });
  };
}

function declareGroup(routes: Record<string, RouteDefinitionType>): UncheckedDecoratorType {
  const entries = Object.entries(routes ?? {});
  if (entries.length === 0 || entries.some(([, route]) => typeof route?.name !== "string")) {
    throw new RouterException(
      "E_INVALID_ROUTE",
      "@Route.controller takes the routes that defineRoutes gives. For a single route, use @Route.http.",
    );
  }
  return (controller, ...rest) => {
    markInjectable(controller, rest);
    for (const [handler, route] of entries) {
      if (!route.method) {
        throw invalidRoute(route, "it needs a method; a socket has a class of its own, with @Route.socket");
      }
      addRoute(route, controller, { isSocket: false, handler });
    }
  };
}

function shorthand(
  method: HttpMethodType,
): (path: string, config: RouteOptionsType) => UncheckedDecoratorType {
  return (path, config) => declare({ ...config, path, method });
}

/**
 * Decorators for a class with `index(context)`, or for a group's controller. Each adds its routes to the default
 * router and makes the class injectable.
 *
 * @example
 * \@Route.get("/ping", { name: "api.ping.show" })
 * class Ping {
 *   index(context: ContextType) { return context.response.json({ pong: true }); }
 * }
 */
export const Route: RouteDecoratorsType = {
  http: (route) => declare(route),
  controller: declareGroup,
  get: shorthand("GET"),
  post: shorthand("POST"),
  put: shorthand("PUT"),
  patch: shorthand("PATCH"),
  delete: shorthand("DELETE"),
  options: shorthand("OPTIONS"),
  head: shorthand("HEAD"),
  socket: (route: string | RouteDefinitionType, config?: RouteOptionsType) =>
    declare(typeof route === "string" ? { ...(config as RouteOptionsType), path: route } : route, true),
};
