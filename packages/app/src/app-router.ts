import { router as defaultRouter, type IRouter, type RouteConfigType, Router } from "@bannock/routing";
import { findPrefix, noteRunning } from "@bannock/routing/internal";

function listRoutes(router: IRouter): RouteConfigType[] {
  return [...router.getRoutes().values()].flat();
}

/** The router itself, or a view of it if another app has given it or its routes a different prefix. */
export function viewWithPrefix(router: IRouter, prefix: string): IRouter {
  const routes = listRoutes(router);
  if (router.prefix === prefix && routes.every((route) => (findPrefix(route) ?? prefix) === prefix)) {
    return router;
  }
  const generate: IRouter["generate"] = (name, ...values) => {
    const route = router.findRouteByName(name);
    const own = Object.assign(new Router(), { prefix });
    return (route ? own.addRoute(route) : own).generate(name, ...values);
  };
  return new Proxy(router, {
    get(target, key): unknown {
      if (key === "prefix") return prefix;
      const member = key === "generate" ? generate : Reflect.get(target, key);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

/** Makes `generate` give this app's URLs while it runs, on the default router too, whatever apps come later. */
export function holdPrefix(router: IRouter, prefix: string, resources: AsyncDisposableStack): void {
  for (const route of listRoutes(router)) {
    resources.defer(noteRunning(route, prefix));
    const declared = defaultRouter.findRouteByName(route.name);
    if (declared !== route && declared?.controller === route.controller) {
      resources.defer(noteRunning(declared, prefix));
    }
  }
}
