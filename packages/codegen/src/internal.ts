export { isGenerated } from "./generate-files.js";
export type { ContentType, OperationType, ParameterType } from "./openapi/types.js";
