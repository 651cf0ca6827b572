import { type Container, type RequestScopeType, scopedPlan } from "@bannock/container/internal";
import { connect } from "@bannock/database";
import { managed, provideDatabase } from "@bannock/database/internal";
import { CurrentRequest, type ILogger } from "@bannock/http";
import {
  addressList,
  type Context,
  defaultLimits,
  isDevelopment,
  type ServicesType,
} from "@bannock/http/internal";
import { RedisConnection } from "@bannock/redis";
import { defaultSocketLimits, type Hub } from "@bannock/socket/internal";
import type { SQL } from "bun";
import { createCacheStore, type ICacheStore } from "./cache/store.js";
import type { App } from "./create-app.js";
import { secretsOf } from "./environment.js";
import { loadLanguages } from "./language/languages.js";
import type { MountedRouteType } from "./load-routes.js";
import { createLogger } from "./logging/logger.js";
import type { AppLimitsType, AppOptionsType } from "./options.js";
import { defaultPermission } from "./pipeline/permission.js";
import { createResponder, type ResponderType } from "./pipeline/responder.js";
import { type CounterType, createCounter } from "./rate-limit/counter.js";
import { openHub } from "./sockets/open-hub.js";

export type RedisType = { connection: RedisConnection; url: string; prefix: string };

/** What one run of an app shares between its routes. */
export type RuntimeType = {
  options: AppOptionsType;
  prefix: string;
  limits: AppLimitsType;
  /** For a request that matched no route; each route has a copy with its own values. */
  services: ServicesType;
  responder: ResponderType;
  database: SQL | undefined;
  redis: RedisType | undefined;
  cache: ICacheStore;
  /** The names of the routes that have a cache. */
  cached: ReadonlySet<string>;
  count: CounterType;
  hub: Hub;
};

const defaultAppLimits: AppLimitsType = {
  ...defaultLimits,
  ...defaultSocketLimits,
  cacheSize: 64 * 1024 * 1024,
  idleTimeout: 120,
  stopDelay: 0,
  stopTimeout: 10,
};

function openDatabase(
  { database }: AppOptionsType,
  container: Container,
  resources: AsyncDisposableStack,
): SQL | undefined {
  const sql =
    typeof database === "string"
      ? resources.adopt(connect(database), (own) => own.close({ timeout: 1 }))
      : database && managed(database);
  if (sql) provideDatabase(container, sql);
  return sql;
}

/** An unreachable Redis does not stop the start: a node must be able to restart during an outage. */
async function openRedis(
  { redis }: AppOptionsType,
  logger: ILogger,
  resources: AsyncDisposableStack,
): Promise<RedisType | undefined> {
  if (!redis) return undefined;
  const { url, prefix = "bannock:" } = typeof redis === "string" ? { url: redis } : redis;
  const connection = resources.adopt(new RedisConnection(url), (own) => own.close());
  connection.listen({ onDown: (err) => logger.error({ err }, "Redis is not reachable; retrying") });
  await connection.open();
  connection.listen({ onUp: () => logger.info("Redis is reachable again") });
  return { connection, url, prefix };
}

function provideCurrentRequest(container: Container): void {
  const create = (request?: RequestScopeType): CurrentRequest => new CurrentRequest(request as Context);
  container.register(CurrentRequest, {
    usePlan: scopedPlan({ needsRequest: true, create }, "request", "CurrentRequest"),
  });
}

/** Opens what the app needs, and hands each thing to `resources` to close. */
export async function openRuntime(
  app: App,
  routes: readonly MountedRouteType[],
  stopping: AbortSignal,
  resources: AsyncDisposableStack,
): Promise<RuntimeType> {
  const { options, container, provided, env, prefix } = app;
  const givenLimits = Object.entries(options.limits ?? {}).filter(([, value]) => value !== undefined);
  const limits = { ...defaultAppLimits, ...Object.fromEntries(givenLimits) };
  const logger = options.logger ?? createLogger({ readable: isDevelopment(env) });
  provideCurrentRequest(provided);
  const database = openDatabase(options, provided, resources);
  const services: ServicesType = {
    app: Object.freeze({ env: Object.freeze({ env }) }),
    route: null,
    container,
    logger: logger || createLogger({ level: "silent" }),
    limits,
    secrets: secretsOf(options.secret),
    trustedProxies: options.trustProxy && addressList(options.trustProxy),
    stopping,
    chooseLanguage: await loadLanguages(options.translator),
    defaultPermission: defaultPermission(options.permission, container),
    checkEvent: undefined,
  };
  const redis = await openRedis(options, services.logger, resources);
  const cached = new Set(routes.filter((route) => route.cache).map((route) => route.name));
  return {
    options,
    prefix,
    limits,
    services,
    responder: createResponder(options, env),
    database,
    redis,
    cache: createCacheStore(redis, cached, limits.cacheSize),
    cached,
    count: createCounter(redis),
    hub: await openHub({ redis, limits, logger: services.logger }, provided, resources),
  };
}
