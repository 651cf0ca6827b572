import { isObject } from "@bannock/common/objects";
import {
  either,
  isBoolean,
  isFunction,
  isText,
  isWhole,
  listOf,
  type RuleType,
} from "@bannock/common/options";
import type { ClassType } from "@bannock/container";
import type { ProblemType } from "@bannock/exception";
import type { AnswerType, ContextType, EnvironmentType, MiddlewareType, UserType } from "@bannock/http";
import { defaultLimits, type LimitsType } from "@bannock/http/internal";
import type { IRoles, PermissionClassType } from "@bannock/permission";
import type { IRouter } from "@bannock/routing";
import { optionRules } from "@bannock/routing/internal";
import { bytes, callback, hasMethods, seconds } from "./option-rules.js";
import type { Awaitable } from "./step.js";

/** Gives the request's user, or null for a guest. */
export type AuthenticateType = (context: ContextType) => Awaitable<UserType | null | undefined>;

/** Gives the response for an error, or nothing to keep the problem format. `error` is what was thrown. */
export type RenderErrorType = (
  problem: ProblemType,
  context: ContextType,
  error: unknown,
) => Awaitable<AnswerType | undefined>;

/** The options that belong to no feature. */
export type CoreOptionsType = {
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
  /**
   * Refuses to start while a route has none of `auth`, `roles`, `permission` and `authorize`. `"records"` also
   * wants `authorize` on every write, and on every route with a path parameter.
   */
  requireAccessDecision?: boolean | "records";
  /** Signs cookies; 32 characters or more. In a list the first signs and all verify. Defaults to `APP_SECRET`. */
  secret?: string | readonly string[];
  middleware?: readonly MiddlewareType[];
  /** Addresses and ranges whose `X-Forwarded-*` headers count. */
  trustProxy?: readonly string[];
  renderError?: RenderErrorType;
  /** Called with each server error, beside the log: the place for an error tracker. */
  reportError?: (error: unknown, context: ContextType) => unknown;
};

const isSecret = (secret: unknown): boolean => isText(secret) && secret.length >= 32;

export const coreOptionRules: Record<keyof CoreOptionsType | "limits", RuleType> = {
  router: [hasMethods("getRoutes", "addRoute"), "a Router"],
  controllers: [either(isText, listOf(isFunction)), "a list of classes, or a glob"],
  prefix: [(prefix) => typeof prefix === "string", 'a path, such as "/api"'],
  env: [(env) => optionRules.env[0]([env]), "one of: local, development, test, staging, production"],
  authenticate: callback,
  roles: [hasMethods("holdersOf"), "what defineRoles gives"],
  permission: optionRules.permission,
  requireAccessDecision: [either(isBoolean, (value) => value === "records"), 'true, false or "records"'],
  secret: [either(isSecret, listOf(isSecret)), "32 characters or more, or a list of such"],
  middleware: optionRules.middleware,
  trustProxy: optionRules.ip,
  limits: [isObject, "an object"],
  renderError: callback,
  reportError: callback,
};

export type CoreLimitsType = LimitsType & {
  /** Seconds that a connection may be silent, a waiting handler's too. At most 255. */
  idleTimeout: number;
  /** Seconds that a stopping app keeps serving while readiness fails, so that a load balancer notices. */
  stopDelay: number;
  /** Seconds that a stopping app then waits for requests in flight. */
  stopTimeout: number;
};

export const defaultCoreLimits: CoreLimitsType = {
  ...defaultLimits,
  idleTimeout: 120,
  stopDelay: 0,
  stopTimeout: 10,
};

export const coreLimitRules: Record<keyof CoreLimitsType, RuleType> = {
  body: bytes,
  multipart: bytes,
  depth: [(depth) => isWhole(depth) && depth <= 1000, "a whole number, at most 1000"],
  keys: [isWhole, "a whole number"],
  idleTimeout: [(timeout) => isWhole(timeout) && timeout <= 255, "whole seconds, at most 255"],
  stopDelay: seconds,
  stopTimeout: seconds,
};
