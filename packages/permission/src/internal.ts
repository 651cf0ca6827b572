export { matches } from "./conditions/match.js";
export { validateCondition } from "./conditions/validate.js";
export { isPlain, isScalar, timeOf } from "./conditions/values.js";
export { decodeValues } from "./json.js";
export { classesIn } from "./permission.js";
export type { ActionType, FieldType, KindOfType, TargetType } from "./resources.js";
export { validateRule } from "./rule.js";
export { kindOf, labelOf } from "./subject.js";
export type { AnyPermissionType, IPermissionSteps } from "./types.js";
