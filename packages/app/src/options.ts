import type { ClassType } from "@bannock/container";
import type { ProblemType } from "@bannock/exception";
import type {
  AnswerType,
  ContextType,
  EnvironmentType,
  ILogger,
  MiddlewareType,
  UserType,
} from "@bannock/http";
import type { LimitsType } from "@bannock/http/internal";
import type { IRoles, PermissionClassType } from "@bannock/permission";
import type { IRouter, RateLimitType } from "@bannock/routing";
import type { SocketLimitsType } from "@bannock/socket/internal";
import type { ITranslator } from "@bannock/translation";
import type { SQL, TLSOptions } from "bun";
import type { CorsOptionsType } from "./cors/cors.js";
import type { HealthOptionsType } from "./health/health.js";
import type { OpenApiOptionsType } from "./openapi/options.js";
import type { StaticOptionsType } from "./static/static-files.js";

type Awaitable<Value> = Value | Promise<Value>;

/** Gives the request's user, or null for a guest. */
export type AuthenticateType = (context: ContextType) => Awaitable<UserType | null | undefined>;

/** Gives the response for an error, or nothing to keep the problem format. `error` is what was thrown. */
export type RenderErrorType = (
  problem: ProblemType,
  context: ContextType,
  error: unknown,
) => Awaitable<AnswerType | undefined>;

export type AppLimitsType = LimitsType &
  SocketLimitsType & {
    /** Bytes that the route cache may hold in memory. */
    cacheSize: number;
    /** Seconds that a connection may be silent, a waiting handler's too. At most 255. */
    idleTimeout: number;
    /** Seconds that a stopping app keeps serving while readiness fails, so that a load balancer notices. */
    stopDelay: number;
    /** Seconds that a stopping app then waits for requests in flight. */
    stopTimeout: number;
  };

export type AppOptionsType = {
  /** Defaults to the router that the decorators add to. */
  router?: IRouter;
  /** The classes to serve, or a glob of files to import, relative to the working folder. */
  controllers?: readonly ClassType[] | string;
  prefix?: string;
  /** Defaults to `APP_ENV`, then `NODE_ENV`, then production. */
  env?: EnvironmentType;
  authenticate?: AuthenticateType;
  /** Defaults to `ERole`'s. */
  roles?: IRoles;
  /** `context.permission` on routes that name no class of their own. */
  permission?: PermissionClassType;
  /** Refuses to start while a route has none of `auth`, `roles` and `permission`. */
  requireAccessDecision?: boolean;
  translator?: ITranslator;
  /** A connection, or a URL to open one that closes with the app. It is injected, and checked for readiness. */
  database?: SQL | string;
  /** Moves the cache, rate limits and socket broker to Redis. Apps that share a server need distinct prefixes. */
  redis?: string | { url: string; prefix?: string };
  /** Signs cookies; 32 characters or more. In a list the first signs and all verify. Defaults to `APP_SECRET`. */
  secret?: string | readonly string[];
  middleware?: readonly MiddlewareType[];
  /** `true` lets any origin read answers to requests without cookies. */
  cors?: boolean | CorsOptionsType;
  /** `false` drops them. An object adds to them, and drops those it sets to `false`. */
  securityHeaders?: boolean | Record<string, string | false>;
  static?: string | StaticOptionsType;
  rateLimit?: RateLimitType;
  /** Addresses and ranges whose `X-Forwarded-*` headers count. */
  trustProxy?: readonly string[];
  limits?: Partial<AppLimitsType>;
  /** Any pino-shaped logger; `false` is silent. */
  logger?: ILogger | false;
  /** Logs each request. Defaults to true in `local` and `development`. */
  accessLog?: boolean;
  /** `false` drops the liveness and readiness routes. */
  health?: boolean | HealthOptionsType;
  /** Serves OpenAPI and its reference page. `true` does so in production too. */
  openapi?: boolean | OpenApiOptionsType;
  renderError?: RenderErrorType;
  /** Called with each server error, beside the log: the place for an error tracker. */
  reportError?: (error: unknown, context: ContextType) => unknown;
};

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
