export { type AuthorizationType, readAuthorization } from "./authorization.js";
export { invalidRoute } from "./check-route.js";
export { methods, optionRules } from "./option-rules.js";
export {
  mountedPath,
  parameterKeys,
  segmentsOf,
  shapeOf,
} from "./path.js";
export { findPrefix, noteListed, noteRunning } from "./prefixes.js";
export { routesOf } from "./route.js";
export type { ControllerClassType } from "./types/config.js";
export type { KnownParameters, KnownRouteNameType } from "./types/names.js";
export type { EventOf, IChannel, MemberType, PublishOptionsType, SocketContextType } from "./types/socket.js";
export { identifySubject, isWrite, listStaleRoutes } from "./writes.js";
