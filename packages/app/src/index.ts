export { ConfigException } from "./config-exception.js";
export type { CorsOptionsType } from "./cors/cors.js";
export { createApp, type IApp } from "./create-app.js";
export type { HealthOptionsType } from "./health/health.js";
export { createJwt, type IJwt, type JwtClaimsType, type JwtOptionsType } from "./jwt/jwt.js";
export type { IServer } from "./lifecycle/start.js";
export type { MountedRouteType } from "./load-routes.js";
export { createLogger, type LoggerOptionsType } from "./logging/logger.js";
export type { OpenApiOptionsType } from "./openapi/options.js";
export type {
  AppLimitsType,
  AppOptionsType,
  AuthenticateType,
  ListenOptionsType,
  RenderErrorType,
} from "./options.js";
export type { StaticOptionsType } from "./static/static-files.js";
