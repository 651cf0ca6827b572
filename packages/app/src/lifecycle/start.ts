import { setMaxListeners } from "node:events";
import { rootContainer } from "@bannock/container/internal";
import { websocketHandler } from "@bannock/socket/internal";
import { ConfigException } from "../config-exception.js";
import type { App } from "../create-app.js";
import { createDispatch, type DispatchType } from "../dispatch/dispatch.js";
import { healthEndpoints } from "../health/health.js";
import type { MountedRouteType } from "../load-routes.js";
import { openApiEndpoints } from "../openapi/endpoints.js";
import type { ListenOptionsType } from "../options.js";
import { routeEndpoint, unmatchedEndpoint } from "../pipeline/pipeline.js";
import { openRuntime, type RuntimeType } from "../runtime.js";
import { withBrokerCheck } from "../sockets/open-hub.js";
import { socketEndpoint } from "../sockets/upgrade.js";
import { openStaticFiles } from "../static/static-files.js";
import { stopOnSignals } from "./signals.js";
import { stopServing } from "./stop.js";

export interface IServer {
  readonly url: URL;
  readonly port: number;
  /** The same as `app.stop()`. */
  stop(): Promise<void>;
}

function portOf(option: ListenOptionsType["port"]): number {
  const given = option ?? (Bun.env.PORT || 3000);
  if (/^\d{1,5}$/.test(String(given)) && Number(given) <= 65535) return Number(given);
  throw new ConfigException(`The port must be a number from 0 to 65535, not ${JSON.stringify(given)}.`);
}

/** Bun's own limit answers with an empty 413, so it only backs ours up, for code that reads the body itself. */
function bodyBackstop({ limits }: RuntimeType, routes: readonly MountedRouteType[]): number {
  return (
    4 *
    routes.reduce(
      (most, route) => Math.max(most, route.bodyLimit ?? 0),
      Math.max(limits.body, limits.multipart, 2 ** 25),
    )
  );
}

function serve(
  dispatch: DispatchType,
  runtime: RuntimeType,
  maxRequestBodySize: number,
  { hostname, reusePort = false, tls, ...options }: ListenOptionsType,
): Bun.Server<unknown> {
  const port = portOf(options.port);
  try {
    return Bun.serve({
      ...dispatch,
      websocket: websocketHandler(runtime.hub),
      port,
      hostname,
      tls,
      // Always given: `development: false` would otherwise share a taken port without a word.
      reusePort,
      development: false,
      idleTimeout: runtime.limits.idleTimeout,
      maxRequestBodySize,
      error(err) {
        runtime.services.logger.error({ err }, "A response could not be sent");
        return new Response(null, { status: 500 });
      },
    });
  } catch (error) {
    if ((error as { code?: string }).code !== "EADDRINUSE") throw error;
    throw new ConfigException(
      `Port ${port} is already in use. Stop what uses it, or choose another with PORT or listen({ port }).`,
      error,
    );
  }
}

/** Builds and serves the app. `release` runs when it has stopped, or has failed to start. */
export async function start(app: App, options: ListenOptionsType, release: () => void): Promise<IServer> {
  await using resources = new AsyncDisposableStack();
  resources.defer(release);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const routes = (await app.getRoutes()).filter((route) => route.env?.includes(app.env) ?? true);
  const runtime = await openRuntime(app, routes, stopping.signal, resources);
  resources.defer(rootContainer.answerFrom(app.container));

  const endpoints = [
    ...routes.map((route) => (route.isSocket ? socketEndpoint : routeEndpoint)(route, runtime)),
    ...healthEndpoints(withBrokerCheck(runtime)),
    ...openApiEndpoints(runtime, routes),
  ];
  const staticFiles = await openStaticFiles(runtime);
  const dispatch = createDispatch(endpoints, (answer) => unmatchedEndpoint(runtime, staticFiles, answer));
  const server = serve(dispatch, runtime, bodyBackstop(runtime, routes), options);

  let stopped: Promise<void> | undefined;
  const stop = (): Promise<void> => {
    stopped ??= stopServing(server, stopping, runtime).finally(() => owned.disposeAsync());
    return stopped;
  };
  if (options.signals !== false) resources.defer(stopOnSignals(stop));
  const owned = resources.move();
  return { url: server.url, port: server.port as number, stop };
}
