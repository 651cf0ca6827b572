import type { RouteConfigType } from "@bannock/routing";
import { Hub, MemoryBroker, RedisBroker, websocketHandler } from "@bannock/socket/internal";
import type { SocketLimitsType } from "@bannock/socket/limits";
import type { HostType, PartsType } from "../../core/feature.js";
import type { OriginsType } from "../../core/origins.js";
import type { RedisType } from "../../core/redis.js";
import type { SocketServerType } from "../../core/sockets.js";
import type { StepType } from "../../core/step.js";
import { socketEndpoint } from "./endpoint.js";
import { ambientCredentialsStep, originStep } from "./origin.js";
import { createCheck, serveUpgrades } from "./upgrade.js";

export type SocketPartsType = PartsType & {
  server: SocketServerType;
  originStep(route: RouteConfigType): StepType | undefined;
  /** For `Bun.serve`. */
  websocket(): Bun.WebSocketHandler<unknown>;
};

export async function openSockets(
  { routes, limits, logger, resources, readiness }: HostType<unknown, SocketLimitsType>,
  redis: RedisType | undefined,
  origins: OriginsType,
): Promise<SocketPartsType> {
  const broker = redis ? new RedisBroker(redis, limits, logger) : new MemoryBroker(limits);
  const hub = resources.adopt(new Hub(broker, limits, logger), (own) => own.close());
  await hub.open();
  const server: SocketServerType = {
    hub,
    checkOrigin: originStep(origins),
    serveUpgrades(settings, runtime) {
      const steps = [ambientCredentialsStep(origins), ...settings.steps];
      return serveUpgrades(hub, { ...settings, steps }, runtime);
    },
    createCheck,
  };
  // The broker has a link of its own, which may be down while the shared one answers.
  if (redis && routes.some((route) => route.isSocket || route.live)) {
    readiness.set("sockets", () => broker.isReady);
  }
  const socketRoutes = routes.filter((route) => route.isSocket);
  const frameLimits = socketRoutes.map((route) => route.bodyLimit ?? limits.frame);
  if (routes.some((route) => route.live)) frameLimits.push(limits.frame);
  return {
    server,
    originStep: (route) => (route.isSocket ? server.checkOrigin : undefined),
    endpoints: (pipeline) => socketRoutes.map((route) => socketEndpoint(route, server, pipeline)),
    websocket: () => websocketHandler(hub, frameLimits),
    stop: () => hub.stop(),
  };
}
