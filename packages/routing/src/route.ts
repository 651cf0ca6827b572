import { markInjectable } from "@bannock/container/internal";
import type { HttpMethodType } from "@bannock/http";
import { router } from "./router.js";
import type { CheckedPath, ConfigChecks, DefinitionChecks, HandlerChecks } from "./types/checks.js";
import type {
  ControllerClassType,
  RouteConfigType,
  RouteDefinitionType,
  RouteOptionsType,
} from "./types/config.js";

type DecoratorType<Route, IsSocket extends boolean> = <Controller extends ControllerClassType>(
  controller: Controller & HandlerChecks<Controller, Route, IsSocket>,
  ...rest: unknown[]
) => void;

type ShorthandType<IsSocket extends boolean> = <
  const Path extends string,
  const Config extends RouteOptionsType,
>(
  path: CheckedPath<Path>,
  config: Config & ConfigChecks<Config, Path>,
) => DecoratorType<Config & { path: Path }, IsSocket>;

type WholeType<Definition extends RouteDefinitionType, IsSocket extends boolean> = <
  const Route extends Definition,
>(
  route: Route & DefinitionChecks<Route>,
) => DecoratorType<Route, IsSocket>;

type RouteDecoratorsType = Record<Lowercase<HttpMethodType>, ShorthandType<false>> & {
  http: WholeType<RouteDefinitionType & { method: HttpMethodType }, false>;
  socket: WholeType<RouteDefinitionType, true> & ShorthandType<true>;
};

type UncheckedDecoratorType = (controller: ControllerClassType, ...rest: unknown[]) => void;

// Keyed by the class itself, so a subclass never inherits its parent's routes.
const declaredRoutes = new WeakMap<object, RouteConfigType[]>();

export function routesOf(controller: object): readonly RouteConfigType[] {
  return declaredRoutes.get(controller) ?? [];
}

function declare(route: RouteDefinitionType, isSocket = false): UncheckedDecoratorType {
  return (controller, ...rest) => {
    markInjectable(controller, rest);
    const added = router.addRoute({ ...route, controller, isSocket }).findRouteByName(route.name);
    declaredRoutes.set(controller, [...routesOf(controller), added as RouteConfigType]);
  };
}

function shorthand(
  method: HttpMethodType,
): (path: string, config: RouteOptionsType) => UncheckedDecoratorType {
  return (path, config) => declare({ ...config, path, method });
}

/**
 * Decorators for a class with `index(context)`. Each adds a route to the default router and makes the class
 * injectable.
 *
 * @example
 * \@Route.get("/ping", { name: "api.ping.show" })
 * class Ping {
 *   index(context: ContextType) { return context.response.json({ pong: true }); }
 * }
 */
export const Route: RouteDecoratorsType = {
  http: (route) => declare(route),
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
