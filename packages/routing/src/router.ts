import { checkRoute, invalidRoute } from "./check-route.js";
import { mountedPath, parameterKeys, pathFault, shapeOf } from "./path.js";
import { findPrefix } from "./prefixes.js";
import { RouterException } from "./router-exception.js";
import type {
  ControllerClassType,
  IndexControllerClassType,
  RouteConfigType,
  RouteDefinitionType,
} from "./types/config.js";
import type { GenerateArguments, KnownRouteNameType } from "./types/names.js";
import { writeUrl } from "./url.js";

type NewRouteType = RouteDefinitionType & { isSocket?: boolean } & (
    | { controller: IndexControllerClassType; handler?: string }
    | { controller: ControllerClassType; handler: string }
  );

export interface IRouter {
  /** What `generate` puts before each path. `createApp({ prefix })` sets it. */
  prefix: string;
  addRoute(route: NewRouteType): this;
  findRouteByPath(path: string): RouteConfigType[] | null;
  findRouteByName(name: string): RouteConfigType | null;
  /** Every route, by its path as declared. */
  getRoutes(): Map<string, RouteConfigType[]>;
  getHttpRoutes(): Map<string, RouteConfigType[]>;
  /** By path; a versioned route's key starts with `/v<version>`. */
  getSocketRoutes(): Map<string, RouteConfigType>;
  /**
   * The URL of a route, with prefix and version, and its values encoded.
   *
   * @example
   * router.generate("api.users.show", { id: 7 }, { tab: "posts" }); // "/api/users/7?tab=posts"
   */
  generate<Name extends KnownRouteNameType>(name: Name, ...values: GenerateArguments<Name>): string;
}

function describe(route: RouteConfigType): string {
  return `${route.isSocket ? "socket" : route.method} ${mountedPath(route)} (${route.controller.name || route.name})`;
}

/** Holds routes, refuses clashes, and makes URLs. Decorators add to the default one, `router`. */
export class Router implements IRouter {
  readonly #byName = new Map<string, RouteConfigType>();
  readonly #byShape = new Map<string, RouteConfigType>();
  #prefix = "";

  get prefix(): string {
    return this.#prefix;
  }

  set prefix(prefix: string) {
    const path = prefix.replace(/^\/?/, "/");
    const fault =
      pathFault(path) ?? (parameterKeys(path).length > 0 ? "it cannot have parameters" : undefined);
    if (fault) throw new RouterException("E_INVALID_ROUTE", `The prefix "${prefix}" is not valid: ${fault}.`);
    this.#prefix = path.replace(/\/$/, "");
  }

  addRoute(given: NewRouteType): this {
    const isSocket = given.isSocket ?? false;
    if (!given.controller) throw invalidRoute(given, "it needs a controller");
    if (!given.method && !isSocket) throw invalidRoute(given, "it needs a method");
    const route = { ...given, method: given.method ?? "GET", isSocket } as RouteConfigType;
    checkRoute(route);
    const shape = `${route.method} ${shapeOf(mountedPath(route))}`;
    const namesake = this.#byName.get(route.name);
    if (namesake) {
      throw new RouterException(
        "E_DUPLICATE_ROUTE",
        `A route named "${route.name}" already exists: ${describe(namesake)}. Give ${describe(route)} another name.`,
      );
    }
    const twin = this.#byShape.get(shape);
    if (twin) {
      throw new RouterException(
        "E_DUPLICATE_ROUTE",
        `A route for ${describe(route)} already exists: "${twin.name}" serves ${describe(twin)}. ` +
          `Give "${route.name}" another path, method or version.`,
      );
    }
    this.#byName.set(route.name, route);
    this.#byShape.set(shape, route);
    return this;
  }

  findRouteByPath(path: string): RouteConfigType[] | null {
    const found = [...this.#byName.values()].filter(
      (route) => route.path === path || mountedPath(route) === path,
    );
    return found.length > 0 ? found : null;
  }

  findRouteByName(name: string): RouteConfigType | null {
    return this.#byName.get(name) ?? null;
  }

  getRoutes(): Map<string, RouteConfigType[]> {
    return Map.groupBy(this.#byName.values(), (route) => route.path);
  }

  getHttpRoutes(): Map<string, RouteConfigType[]> {
    const routes = [...this.#byName.values()].filter((route) => !route.isSocket);
    return Map.groupBy(routes, (route) => route.path);
  }

  getSocketRoutes(): Map<string, RouteConfigType> {
    const routes = [...this.#byName.values()].filter((route) => route.isSocket);
    return new Map(routes.map((route) => [mountedPath(route), route]));
  }

  generate<Name extends KnownRouteNameType>(
    name: Name,
    ...[params, queries]: GenerateArguments<Name>
  ): string {
    const route = this.#byName.get(name);
    if (!route) {
      throw new RouterException(
        "E_UNKNOWN_ROUTE",
        `No route is named "${name}". Is its controller imported?`,
      );
    }
    return writeUrl(route, findPrefix(route) ?? this.#prefix, params ?? {}, queries ?? {});
  }
}

export const router: IRouter = new Router();
