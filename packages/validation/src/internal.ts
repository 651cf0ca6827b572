export {
  compileJson,
  compileJsonResponse,
  compileParameter,
  compileResponse,
  compileText,
  describesFile,
  limitationOf,
  type TextOptionsType,
} from "./compile.js";
export { offerText } from "./convert/files.js";
export { describeFields, listDefaults } from "./describe.js";
export { type FailureCodeType, type FailureType, Invalid, type ValidatorType } from "./failure.js";
export type { JsonSchemaType } from "./json-schema.js";
export { isSchema } from "./schema.js";
export { type JsonSchemaWarningType, toJsonSchema } from "./to-json-schema.js";
