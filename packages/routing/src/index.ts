export type { ContextType } from "@bannock/http";
export type {
  ExtractParameters,
  HasParameters,
  ParameterCount,
  RouteParameters,
} from "@bannock/http/internal";
export { type ContextOf, defineRoute } from "./define-route.js";
export { defineRoutes } from "./define-routes.js";
export { extractParameterNames, isValidRoutePath } from "./path.js";
export { Route } from "./route.js";
export { type IRouter, Router, router } from "./router.js";
export { RouterException } from "./router-exception.js";
export type { PaginateType, RateLimitType, RouteConfigType, RouteDefinitionType } from "./types/config.js";
export type { RouteAction, RouteNameSegment, RouteNamespace, RouteNameType } from "./types/names.js";
export type { RoutePathType, ValidateRoutePath, ValidRoutePath } from "./types/valid-path.js";
