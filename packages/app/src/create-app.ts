import { faultOf } from "@bannock/common/options";
import type { IContainer } from "@bannock/container";
import { type Container, rootContainer } from "@bannock/container/internal";
import type { Environment } from "@bannock/http";
import type { IRouter } from "@bannock/routing";
import { viewWithPrefix } from "./app-router.js";
import { ConfigException } from "./core/config-exception.js";
import { flag } from "./core/option-rules.js";
import type { MountedRouteType } from "./core/runtime.js";
import { environmentFromVariables } from "./environment.js";
import { enterInProcess, type IStartedApp } from "./in-process.js";
import { checkListenOptions, enterByPort, type IServer, type ListenOptionsType } from "./listen.js";
import { loadRoutes, routerFor } from "./load-routes.js";
import type { OpenAppType } from "./open-app.js";
import { type AppOptionsType, checkOptions } from "./options.js";
import { type EntranceType, type RunningType, run } from "./run.js";

export interface IApp {
  readonly env: Environment;
  readonly router: IRouter;
  /** Sees the global container's registrations, and adds the app's own services. */
  readonly container: IContainer;
  /** Every route, whatever its `env`. It imports a `controllers` glob, and opens nothing. */
  getRoutes(): Promise<MountedRouteType[]>;
  /** Checks and builds every route, then serves. A mistake rejects with a message that says how to fix it. */
  listen(options?: ListenOptionsType): Promise<IServer>;
  /** As `listen`, but with no port: for a worker, or to answer requests in this process. */
  start(options?: Pick<ListenOptionsType, "signals">): Promise<IStartedApp>;
  /** Finishes the requests in flight, within a deadline, and closes what was opened. */
  stop(): Promise<void>;
}

export class App implements IApp {
  readonly options: AppOptionsType;
  readonly env: Environment;
  /** Where its routes are. Other apps may share it. */
  readonly servedRouter: IRouter;
  readonly prefix: string;
  /** Where `listen` registers what it opens. */
  readonly provided: Container;
  /** A child of `provided`, so that the app's and a test's registrations outrank the kit's. */
  readonly container: Container;
  #running: Promise<RunningType> | undefined;

  constructor(options: AppOptionsType, parent: Container) {
    checkOptions(options);
    this.options = options;
    this.env = (options.env as Environment | undefined) ?? environmentFromVariables();
    this.servedRouter = routerFor(options);
    this.prefix = this.servedRouter.prefix;
    this.provided = parent.createChild();
    this.container = this.provided.createChild();
  }

  get router(): IRouter {
    return viewWithPrefix(this.servedRouter, this.prefix);
  }

  getRoutes(): Promise<MountedRouteType[]> {
    return loadRoutes(this.servedRouter, this.prefix, this.options);
  }

  async listen(options: ListenOptionsType = {}): Promise<IServer> {
    checkListenOptions(options);
    return this.#run((open) => enterByPort(open, options), options.signals);
  }

  async start(options: Pick<ListenOptionsType, "signals"> = {}): Promise<IStartedApp> {
    const fault = faultOf(options, { signals: flag }, "an option");
    if (fault) throw new ConfigException(`start: ${fault}.`);
    return this.#run(enterInProcess, options.signals);
  }

  async stop(): Promise<void> {
    const running = await this.#running?.catch(() => undefined);
    await running?.stop();
  }

  #run<Handle>(
    enter: (open: OpenAppType) => EntranceType<Handle>,
    signals = true,
  ): Promise<Handle & RunningType> {
    if (this.#running) throw new ConfigException("This app is already listening. Call app.stop() first.");
    const resources = new AsyncDisposableStack();
    resources.defer(() => {
      this.#running = undefined;
    });
    const running = run(this, enter, signals, resources);
    this.#running = running;
    return running;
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
