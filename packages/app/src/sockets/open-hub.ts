import type { Container } from "@bannock/container/internal";
import type { ILogger } from "@bannock/http";
import { Broadcaster } from "@bannock/socket";
import {
  broadcasterOf,
  Hub,
  MemoryBroker,
  RedisBroker,
  type SocketLimitsType,
} from "@bannock/socket/internal";
import type { RedisType, RuntimeType } from "../runtime.js";

export async function openHub(
  { redis, limits, logger }: { redis: RedisType | undefined; limits: SocketLimitsType; logger: ILogger },
  container: Container,
  resources: AsyncDisposableStack,
): Promise<Hub> {
  const broker = redis ? new RedisBroker(redis, limits, logger) : new MemoryBroker(limits);
  const hub = resources.adopt(new Hub(broker, limits, logger), (own) => own.close());
  await hub.open();
  container.registerInstance(Broadcaster, broadcasterOf(hub));
  return hub;
}

/** The broker has a link of its own, which may be down while the shared one answers. */
export function withBrokerCheck(runtime: RuntimeType): RuntimeType {
  const { options, redis, hub } = runtime;
  if (!redis || hub.routes.size === 0 || options.health === false) return runtime;
  const health = typeof options.health === "object" ? options.health : {};
  const checks = { sockets: () => hub.broker.isReady, ...health.checks };
  return { ...runtime, options: { ...options, health: { ...health, checks } } };
}
