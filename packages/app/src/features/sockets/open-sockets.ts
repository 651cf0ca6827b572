import type { RouteConfigType } from "@bannock/routing";
import { Broadcaster } from "@bannock/socket";
import { broadcasterOf, Hub, MemoryBroker, RedisBroker, websocketHandler } from "@bannock/socket/internal";
import type { SocketLimitsType } from "@bannock/socket/limits";
import type { HostType, PartsType } from "../../core/feature.js";
import type { OriginsType } from "../../core/origins.js";
import type { RedisType } from "../../core/redis.js";
import type { StepType } from "../../core/step.js";
import { originStep } from "./origin.js";
import { socketEndpoint } from "./upgrade.js";

export type SocketPartsType = PartsType & {
  originStep(route: RouteConfigType): StepType | undefined;
  /** For `Bun.serve`, once the endpoints have been made. */
  websocket(): Bun.WebSocketHandler<unknown>;
};

export async function openSockets(
  { routes, limits, logger, provided, resources, readiness }: HostType<unknown, SocketLimitsType>,
  redis: RedisType | undefined,
  origins: OriginsType,
): Promise<SocketPartsType> {
  const broker = redis ? new RedisBroker(redis, limits, logger) : new MemoryBroker(limits);
  const hub = resources.adopt(new Hub(broker, limits, logger), (own) => own.close());
  await hub.open();
  provided.registerInstance(Broadcaster, broadcasterOf(hub));
  const socketRoutes = routes.filter((route) => route.isSocket);
  // The broker has a link of its own, which may be down while the shared one answers.
  if (redis && socketRoutes.length > 0) readiness.set("sockets", () => broker.isReady);
  return {
    originStep: (route) => (route.isSocket ? originStep(origins) : undefined),
    endpoints: (pipeline) => socketRoutes.map((route) => socketEndpoint(route, hub, origins, pipeline)),
    websocket: () => websocketHandler(hub),
    stop: () => hub.stop(),
  };
}
