export { type Container, rootContainer } from "./container.js";
export { markInjectable } from "./decorators.js";
export type { PlanType, RequestScopeType } from "./types.js";
