import { explainImportCircle } from "@bannock/container/internal";
import { defaultRoles, type IRoles } from "@bannock/permission";
import { router as defaultRouter, type IRouter, type RouteConfigType, Router } from "@bannock/routing";
import {
  invalidRoute,
  isWrite,
  mountedPath,
  noteListed,
  parameterKeys,
  routesOf,
} from "@bannock/routing/internal";
import { ConfigException } from "./core/config-exception.js";
import type { MountedRouteType } from "./core/runtime.js";
import type { AppOptionsType } from "./options.js";

function mount(router: IRouter, controllers: readonly object[]): void {
  for (const route of controllers.flatMap(routesOf)) {
    if (router.findRouteByName(route.name)?.controller !== route.controller) router.addRoute(route);
  }
}

/** The router that an app serves: the given one, one of just the listed classes, or the default. */
export function routerFor({ router, controllers, prefix }: AppOptionsType): IRouter {
  const served = router ?? (Array.isArray(controllers) ? new Router() : defaultRouter);
  served.prefix = prefix ?? router?.prefix ?? "";
  if (!router) defaultRouter.prefix = served.prefix;
  if (typeof controllers !== "object") return served;
  const bare = controllers.find((controller) => routesOf(controller).length === 0);
  if (bare) throw new ConfigException(`${bare.name} is listed in controllers, but has no @Route decorator.`);
  mount(served, controllers);
  if (!router) for (const route of controllers.flatMap(routesOf)) noteListed(route, served.prefix);
  return served;
}

async function importControllers(glob: string): Promise<object[]> {
  const found = await Array.fromAsync(new Bun.Glob(glob).scan({ absolute: true })).catch(() => []);
  const files = found.filter((file) => /\.[cm]?[jt]sx?$/.test(file) && !/\.(test|spec|d)\.\w+$/.test(file));
  if (files.length === 0) {
    throw new ConfigException(`The controllers glob "${glob}" matches no source file from ${process.cwd()}.`);
  }
  const exported: unknown[] = [];
  for (const file of files.sort()) {
    const module = await import(file).catch((error) => Promise.reject(explainImportCircle(error)));
    exported.push(...Object.values(module));
  }
  return exported.filter((value) => typeof value === "function");
}

function accessFault(route: RouteConfigType, roles: IRoles): string | undefined {
  const empty = (["roles", "env", "ip", "host"] as const).find((key) => route[key]?.length === 0);
  if (empty) {
    return `${empty} is an empty list, which could mean everyone or nobody; list some, or leave it out`;
  }
  const unknown = route.roles?.find((role) => !roles.has(role));
  return (
    unknown &&
    `the role "${unknown}" is not one of ${roles.names.join(", ")}; define it in createApp({ roles })`
  );
}

function requireAccessDecisions(routes: readonly RouteConfigType[]): void {
  const undecided = routes.filter(
    (route) => route.auth === undefined && !route.roles && !route.permission && !route.authorize,
  );
  if (undecided.length === 0) return;
  throw new ConfigException(
    `These routes do not say who may call them: ${undecided.map((route) => route.name).join(", ")}. ` +
      "Give each auth, roles, permission or authorize; auth: false makes one public.",
  );
}

function requireRecordDecisions(routes: readonly RouteConfigType[]): void {
  const undecided = routes.filter(
    (route) => route.authorize === undefined && (isWrite(route) || parameterKeys(route.path).length > 0),
  );
  if (undecided.length === 0) return;
  throw new ConfigException(
    `These routes write or take a path parameter, but have no authorize: ${undecided.map((route) => route.name).join(", ")}. ` +
      'Give each a resource and an action, such as authorize: "update"; authorize: false says that none is needed.',
  );
}

function checkTogether(routes: readonly RouteConfigType[], options: AppOptionsType): void {
  const names = new Set<string>(routes.map((route) => route.name));
  for (const route of routes) {
    const unknown = route.invalidates?.find((name) => !names.has(name));
    if (unknown) throw invalidRoute(route, `invalidates names "${unknown}", which is not a route`);
    const fault = accessFault(route, options.roles ?? defaultRoles);
    if (fault) throw invalidRoute(route, fault);
  }
  if (options.requireAccessDecision) requireAccessDecisions(routes);
  if (options.requireAccessDecision === "records") requireRecordDecisions(routes);
}

export async function loadRoutes(
  router: IRouter,
  prefix: string,
  options: AppOptionsType,
): Promise<MountedRouteType[]> {
  if (typeof options.controllers === "string") mount(router, await importControllers(options.controllers));
  const routes = [...router.getRoutes().values()].flat();
  checkTogether(routes, options);
  return routes.map((route) => ({ ...route, fullPath: mountedPath(route, prefix) }));
}
