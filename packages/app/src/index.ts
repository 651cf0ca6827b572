export { ConfigException } from "./core/config-exception.js";
export type { AuthenticateType, RenderErrorType } from "./core/options.js";
export type { MountedRouteType } from "./core/runtime.js";
export { createApp, type IApp } from "./create-app.js";
export type { CorsOptionsType } from "./features/cors/cors.js";
export type { HealthOptionsType } from "./features/health/health.js";
export {
  createJwt,
  type IJwt,
  type JwksOptionsType,
  type JwtClaimsType,
  type JwtOptionsType,
} from "./features/jwt/jwt.js";
export { createLogger, type LoggerOptionsType } from "./features/logging/logger.js";
export type { StartContextType } from "./features/on-start/feature.js";
export type { OpenApiOptionsType } from "./features/openapi/feature.js";
export type { StaticOptionsType } from "./features/static/static-files.js";
export type { IStartedApp } from "./in-process.js";
export type { IServer, ListenOptionsType } from "./listen.js";
export type { AppLimitsType, AppOptionsType } from "./options.js";
