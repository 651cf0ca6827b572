import type { IContainer } from "@bannock/container";
import { type Container, rootContainer } from "@bannock/container/internal";
import type { Environment } from "@bannock/http";
import type { IRouter } from "@bannock/routing";
import { ConfigException } from "./core/config-exception.js";
import type { MountedRouteType } from "./core/runtime.js";
import { environmentFromVariables } from "./environment.js";
import { loadRoutes, routerFor } from "./load-routes.js";
import { type AppOptionsType, checkOptions } from "./options.js";
import { type IServer, type ListenOptionsType, start } from "./start.js";

export interface IApp {
  readonly env: Environment;
  readonly router: IRouter;
  /** Sees the global container's registrations, and adds the app's own services. */
  readonly container: IContainer;
  /** Every route, whatever its `env`. It imports a `controllers` glob, and opens nothing. */
  getRoutes(): Promise<MountedRouteType[]>;
  /** Checks and builds every route, then serves. A mistake rejects with a message that says how to fix it. */
  listen(options?: ListenOptionsType): Promise<IServer>;
  /** Finishes the requests in flight, within a deadline, and closes what `listen` opened. */
  stop(): Promise<void>;
}

export class App implements IApp {
  readonly options: AppOptionsType;
  readonly env: Environment;
  readonly router: IRouter;
  readonly prefix: string;
  /** Where `listen` registers what it opens. */
  readonly provided: Container;
  /** A child of `provided`, so that the app's and a test's registrations outrank the kit's. */
  readonly container: Container;
  #running: Promise<IServer> | undefined;

  constructor(options: AppOptionsType, parent: Container) {
    checkOptions(options);
    this.options = options;
    this.env = (options.env as Environment | undefined) ?? environmentFromVariables();
    this.router = routerFor(options);
    this.prefix = this.router.prefix;
    this.provided = parent.createChild();
    this.container = this.provided.createChild();
  }

  getRoutes(): Promise<MountedRouteType[]> {
    return loadRoutes(this.router, this.prefix, this.options);
  }

  async listen(options: ListenOptionsType = {}): Promise<IServer> {
    if (this.#running) throw new ConfigException("This app is already listening. Call app.stop() first.");
    const release = (): void => {
      this.#running = undefined;
    };
    this.#running = start(this, options, release);
    return this.#running;
  }

  async stop(): Promise<void> {
    const server = await this.#running?.catch(() => undefined);
    await server?.stop();
  }
}

/**
 * Describes an app. Nothing is opened before `listen`.
 *
 * @example
 * const app = createApp({ controllers: "src/controllers/*.ts" });
 * const server = await app.listen({ port: 3000 });
 */
export function createApp(options: AppOptionsType = {}): IApp {
  return new App(options, rootContainer);
}
