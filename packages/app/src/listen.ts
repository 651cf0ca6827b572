import { isObject } from "@bannock/common/objects";
import { either, faultOf, type RuleType } from "@bannock/common/options";
import type { TLSOptions } from "bun";
import { ConfigException } from "./core/config-exception.js";
import { flag } from "./core/option-rules.js";
import type { OpenAppType } from "./open-app.js";
import type { EntranceType } from "./run.js";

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

const listenRules: Record<keyof ListenOptionsType, RuleType> = {
  // `portOf` has the message, since the value may also come from the environment.
  port: [() => true, "a number"],
  hostname: [(hostname) => typeof hostname === "string", "a name or an address"],
  reusePort: flag,
  tls: [either(isObject, Array.isArray), "Bun's TLS options"],
  signals: flag,
};

export function checkListenOptions(options: ListenOptionsType): void {
  const fault = isObject(options)
    ? faultOf(options, listenRules, "an option")
    : "it takes an object, such as { port: 3000 }";
  if (fault) throw new ConfigException(`listen: ${fault}.`);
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

const QUIET_CHECK_MS = 100;

/**
 * Closes the port, and resolves when every request has been answered. Bun never counts a connection as idle again
 * once it has answered there before the body had arrived, so whatever stays open with nothing to do is cut.
 */
async function closeServer(server: Bun.Server<unknown>): Promise<void> {
  let wasQuiet = false;
  const watch = setInterval(() => {
    const isQuiet = server.pendingRequests === 0 && server.pendingWebSockets === 0;
    if (isQuiet && wasQuiet) void server.stop(true);
    wasQuiet = isQuiet;
  }, QUIET_CHECK_MS).unref();
  await server.stop().finally(() => clearInterval(watch));
}

export function enterByPort(
  app: OpenAppType,
  options: ListenOptionsType,
): EntranceType<Omit<IServer, "stop">> {
  const server = serve(app, options);
  return {
    handle: { url: server.url, port: server.port as number },
    close: () => closeServer(server),
    cut() {
      const { pendingRequests } = server;
      // Not awaited: a handler that never returns keeps this promise pending too.
      void server.stop(true);
      return pendingRequests;
    },
  };
}
