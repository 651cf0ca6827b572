import { isPositive, isWhole, type RuleType } from "@bannock/common/options";
import { Broadcaster } from "@bannock/socket";
import { createBroadcaster } from "@bannock/socket/broadcasting";
import { defaultSocketLimits, type SocketLimitsType } from "@bannock/socket/limits";
import type { FeatureType } from "../../core/feature.js";
import { bytes } from "../../core/option-rules.js";
import type { OriginsType } from "../../core/origins.js";
import type { NeedsRedisType } from "../../core/redis.js";
import type { NeedsCacheType } from "../../core/subjects.js";
import { BroadcastTarget } from "./broadcast-target.js";
import type { SocketPartsType } from "./open-sockets.js";

const isCount = (value: unknown): boolean => isWhole(value) && value > 0 && value < 2 ** 31;
const isUpTo = (most: number) => (value: unknown) => isPositive(value) && (value as number) <= most;
const count: RuleType = [isCount, "a whole number, 1 or more"];
const byteCount: RuleType = [isCount, "a number of bytes, above 0 and under 2 GiB"];
const duration: RuleType = [isUpTo(1e7), "seconds, above 0"];

export const sockets: FeatureType<
  unknown,
  SocketPartsType | undefined,
  NeedsRedisType & NeedsCacheType & { cors: OriginsType },
  SocketLimitsType
> = {
  options: {},
  limits: {
    defaults: defaultSocketLimits,
    rules: {
      frame: byteCount,
      messageRate: [isPositive, "messages a second, above 0"],
      messageBurst: count,
      messageQueue: count,
      socketBuffer: byteCount,
      heartbeat: [isUpTo(240), "seconds, above 0 and at most 240"],
      historyAge: duration,
      historyChannels: count,
      historySize: bytes,
      presenceTimeout: duration,
    },
  },
  async open(host, { redis, cors, cache }) {
    let parts: SocketPartsType | undefined;
    // With Redis, other nodes may hold sockets that this one must be able to reach.
    if (redis || host.routes.some((route) => route.isSocket || route.live)) {
      const { openSockets } = await import("./open-sockets.js");
      parts = await openSockets(host, redis, cors);
    }
    const target = new BroadcastTarget(host, parts?.server.hub, cache);
    host.resources.defer(() => {
      target.isClosed = true;
    });
    host.provided.registerInstance(Broadcaster, createBroadcaster(target));
    return parts;
  },
};
