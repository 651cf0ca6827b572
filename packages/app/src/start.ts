import { setMaxListeners } from "node:events";
import type { TLSOptions } from "bun";
import { ConfigException } from "./core/config-exception.js";
import { type DescribedAppType, type OpenAppType, openApp } from "./open-app.js";
import { stopOnSignals } from "./signals.js";
import { stopServing } from "./stop.js";

export type ListenOptionsType = {
  /** Defaults to `PORT`, then 3000. 0 takes any free port. */
  port?: number | string;
  /** Defaults to every interface. */
  hostname?: string;
  /** Lets several processes share the port. */
  reusePort?: boolean;
  tls?: TLSOptions;
  /** `false` leaves SIGTERM and SIGINT alone. By default they stop the app and end the process. */
  signals?: boolean;
};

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
function bodyBackstop({ limits, routes }: OpenAppType): number {
  return (
    4 *
    routes.reduce(
      (most, route) => Math.max(most, route.bodyLimit ?? 0),
      Math.max(limits.body, limits.multipart, 2 ** 25),
    )
  );
}

function serve(
  app: OpenAppType,
  { hostname, reusePort = false, tls, ...options }: ListenOptionsType,
): Bun.Server<unknown> {
  const port = portOf(options.port);
  try {
    return Bun.serve({
      ...app.dispatch,
      websocket: app.websocket as Bun.WebSocketHandler<unknown>,
      port,
      hostname,
      tls,
      // Always given: `development: false` would otherwise share a taken port without a word.
      reusePort,
      development: false,
      idleTimeout: app.limits.idleTimeout,
      maxRequestBodySize: bodyBackstop(app),
      error(err) {
        app.logger.error({ err }, "A response could not be sent");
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
export async function start(
  app: DescribedAppType,
  options: ListenOptionsType,
  release: () => void,
): Promise<IServer> {
  await using resources = new AsyncDisposableStack();
  resources.defer(release);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const open = await openApp(app, stopping.signal, resources);
  const server = serve(open, options);

  let stopped: Promise<void> | undefined;
  const stop = (): Promise<void> => {
    stopped ??= stopServing(server, stopping, open).finally(() => owned.disposeAsync());
    return stopped;
  };
  if (options.signals !== false) resources.defer(stopOnSignals(stop));
  const owned = resources.move();
  return { url: server.url, port: server.port as number, stop };
}
