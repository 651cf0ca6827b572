import { settlesWithin } from "@bannock/common/deadline";
import { bodyReply, type Reply } from "@bannock/http/internal";
import type { EndpointType } from "../../core/dispatch/dispatch.js";
import { serving } from "../../core/endpoint.js";
import { JSON_TYPE } from "../../core/responder.js";
import type { RuntimeType } from "../../core/runtime.js";

export type HealthOptionsType = {
  /** Defaults to `/health/live`. */
  live?: string;
  /** Defaults to `/health/ready`. */
  ready?: string;
  /** More for readiness to ask. One fails by throwing, giving false, or taking over two seconds. */
  checks?: Record<string, () => unknown>;
};

const CHECK_TIMEOUT_MS = 2000;

function healthReply(status: number, data: object): Reply {
  return bodyReply(status, JSON.stringify(data), { "content-type": JSON_TYPE, "cache-control": "no-store" });
}

async function passes(check: () => unknown): Promise<boolean> {
  const result = Promise.try(check);
  return (await settlesWithin(result, CHECK_TIMEOUT_MS).catch(() => false)) && (await result) !== false;
}

async function readiness(checks: Record<string, () => unknown>, stopping: AbortSignal): Promise<Reply> {
  const results = await Promise.all(
    Object.entries(checks).map(async ([name, check]) => [name, (await passes(check)) ? "up" : "down"]),
  );
  if (stopping.aborted) return healthReply(503, { status: "stopping" });
  const isReady = results.every(([, state]) => state === "up");
  return healthReply(isReady ? 200 : 503, {
    status: isReady ? "up" : "down",
    checks: Object.fromEntries(results),
  });
}

/** Probes skip middleware and rate limits, and name what is down but not why. */
export function healthEndpoints(
  { live = "/health/live", ready = "/health/ready", checks: own }: HealthOptionsType,
  ofFeatures: ReadonlyMap<string, () => unknown>,
  runtime: RuntimeType,
): EndpointType[] {
  const checks = { ...Object.fromEntries(ofFeatures), ...own };
  // Simultaneous probes share one round, so that a flood of them cannot drain the pool.
  let round: Promise<Reply> | undefined;
  const answerReady = (): Promise<Reply> => {
    round ??= readiness(checks, runtime.services.stopping).finally(() => {
      round = undefined;
    });
    return round;
  };
  const alive = healthReply(200, { status: "up" });
  return [
    { method: "GET", path: live, serve: serving(() => alive, runtime) },
    { method: "GET", path: ready, serve: serving(answerReady, runtime) },
  ];
}
