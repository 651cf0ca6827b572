import type { RedisConnection } from "@bannock/redis";

/** What the Redis feature gives to those that keep their state there. */
export type RedisType = { connection: RedisConnection; url: string; prefix: string };

export type NeedsRedisType = { redis: RedisType | undefined };
