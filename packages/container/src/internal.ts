export { type Container, rootContainer } from "./container.js";
export { markInjectable } from "./decorators.js";
export { explainImportCircle } from "./import-circle.js";
export { scopedPlan } from "./plans.js";
export type { PlanType, RequestScopeType } from "./types.js";
