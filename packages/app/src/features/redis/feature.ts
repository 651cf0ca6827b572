import { either, isText, shaped } from "@bannock/common/options";
import type { FeatureType } from "../../core/feature.js";
import type { RedisType } from "../../core/redis.js";

export type RedisOptionType = {
  /** Moves the cache, rate limits and socket broker to Redis. Apps that share a server need distinct prefixes. */
  redis?: string | { url: string; prefix?: string };
};

export const redis: FeatureType<RedisOptionType, RedisType | undefined> = {
  options: {
    redis: [either(isText, shaped({ url: isText, "prefix?": isText })), "a URL, or { url, prefix }"],
  },
  async open({ options: { redis: given }, logger, resources, readiness }) {
    if (!given) return undefined;
    const { url, prefix = "bannock:" } = typeof given === "string" ? { url: given } : given;
    const { RedisConnection } = await import("@bannock/redis");
    const connection = resources.adopt(new RedisConnection(url, prefix), (own) => own.close());
    connection.listen({
      onDown: (err) => logger.error({ err }, "Redis is not reachable; retrying"),
      onTrouble: (err) =>
        logger.error({ err }, "Redis refuses; the cache, shared rate limits and socket events may be off"),
    });
    // An unreachable Redis does not stop the start: a node must be able to restart during an outage.
    await connection.open();
    connection.listen({ onUp: () => logger.info("Redis is reachable again") });
    readiness.set("redis", () => connection.check());
    return { connection, url, prefix };
  },
};
