import {
  either,
  faultOf,
  isBoolean,
  isFunction,
  isObject,
  isPositive,
  isText,
  isWhole,
  listOf,
  optionRules,
  type RuleType,
  recordOf,
  shaped,
} from "@bannock/routing/internal";
import { ConfigException } from "./config-exception.js";
import { openApiRule } from "./openapi/options.js";
import type { AppLimitsType, AppOptionsType } from "./options.js";

const flag: RuleType = [isBoolean, "true or false"];
const callback: RuleType = [isFunction, "a function"];
const isPath = (path: unknown): boolean => isText(path) && path.startsWith("/");
const isSecret = (secret: unknown): boolean => isText(secret) && secret.length >= 32;
const isSeconds = (seconds: unknown): boolean => Number.isFinite(seconds) && (seconds as number) >= 0;
const isCount = (value: unknown): boolean => isWhole(value) && value > 0 && value < 2 ** 31;
const count: RuleType = [isCount, "a whole number, 1 or more"];
const byteCount: RuleType = [isCount, "a number of bytes, above 0 and under 2 GiB"];
const duration: RuleType = [
  (seconds) => isPositive(seconds) && (seconds as number) <= 1e7,
  "seconds, above 0",
];

function hasMethods(...names: string[]): RuleType[0] {
  return (value) => isObject(value) && names.every((name) => isFunction(value[name]));
}

const limitRules: Record<keyof AppLimitsType, RuleType> = {
  body: [isWhole, "a number of bytes"],
  multipart: [isWhole, "a number of bytes"],
  depth: [(depth) => isWhole(depth) && depth <= 1000, "a whole number, at most 1000"],
  keys: [isWhole, "a whole number"],
  cacheSize: [isWhole, "a number of bytes"],
  idleTimeout: [(seconds) => isWhole(seconds) && seconds <= 255, "whole seconds, at most 255"],
  stopDelay: [isSeconds, "seconds"],
  stopTimeout: [isSeconds, "seconds"],
  frame: byteCount,
  messageRate: [isPositive, "messages a second, above 0"],
  messageBurst: count,
  messageQueue: count,
  socketBuffer: byteCount,
  heartbeat: [
    (seconds) => isPositive(seconds) && (seconds as number) <= 240,
    "seconds, above 0 and at most 240",
  ],
  historyAge: duration,
  historyChannels: count,
  historySize: [isWhole, "a number of bytes"],
  presenceTimeout: duration,
};

const appRules: Record<keyof AppOptionsType, RuleType> = {
  router: [hasMethods("getRoutes", "addRoute"), "a Router"],
  controllers: [either(isText, listOf(isFunction)), "a list of classes, or a glob"],
  prefix: [(prefix) => typeof prefix === "string", 'a path, such as "/api"'],
  env: [(env) => optionRules.env[0]([env]), "one of: local, development, test, staging, production"],
  authenticate: callback,
  roles: [hasMethods("holdersOf"), "what defineRoles gives"],
  permission: optionRules.permission,
  requireAccessDecision: flag,
  translator: [hasMethods("loadAll"), "what createTranslator gives"],
  database: [either(isText, isFunction), "a URL, or what connect() gives"],
  redis: [either(isText, shaped({ url: isText, "prefix?": isText })), "a URL, or { url, prefix }"],
  secret: [either(isSecret, listOf(isSecret)), "32 characters or more, or a list of such"],
  middleware: optionRules.middleware,
  cors: [
    either(
      isBoolean,
      shaped({
        origin: either(isText, listOf(isText), isFunction),
        "credentials?": isBoolean,
        "methods?": listOf(isText),
        "headers?": listOf(isText),
        "exposeHeaders?": listOf(isText),
        "maxAge?": isWhole,
      }),
    ),
    "true, or { origin, credentials?, methods?, headers?, exposeHeaders?, maxAge? }",
  ],
  securityHeaders: [
    either(isBoolean, recordOf(either(isText, (value) => value === false))),
    "false, or header names with a value or false",
  ],
  static: [
    either(
      isText,
      shaped({
        "dir?": isText,
        "entry?": isText,
        "prefix?": isPath,
        "fallback?": isText,
        "maxAge?": isWhole,
      }),
    ),
    "a folder, or { dir?, entry?, prefix?, fallback?, maxAge? }",
  ],
  rateLimit: optionRules.rateLimit,
  trustProxy: optionRules.ip,
  limits: [isObject, "an object"],
  logger: [
    either((logger) => logger === false, hasMethods("debug", "info", "warn", "error", "child")),
    "false, or a logger with debug, info, warn, error and child",
  ],
  accessLog: flag,
  health: [
    either(isBoolean, shaped({ "live?": isPath, "ready?": isPath, "checks?": recordOf(isFunction) })),
    "false, or { live?, ready?, checks? }",
  ],
  openapi: openApiRule,
  renderError: callback,
  reportError: callback,
};

export function checkOptions(options: AppOptionsType): void {
  const fault =
    faultOf(options, appRules, "an option") ?? faultOf(options.limits ?? {}, limitRules, "a limit");
  if (fault) throw new ConfigException(`createApp: ${fault}.`);
}
