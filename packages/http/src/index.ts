export { CurrentRequest } from "./current-request.js";
export { Environment, type EnvironmentType } from "./environment.js";
export type {
  ContextType,
  HttpMethodType,
  IController,
  ICookies,
  IMiddleware,
  IPart,
  MiddlewareType,
  NextType,
  RouteInfoType,
} from "./types/context.js";
export type { ILogger } from "./types/logger.js";
export type { IdentityType, Register, UserType } from "./types/register.js";
export type {
  AnswerType,
  CookieOptionsType,
  FileOptionsType,
  IEventStream,
  IResponse,
  IResponseBuilder,
  ServerEventType,
} from "./types/response.js";
export type { ContextConfigType } from "./types/shape.js";
