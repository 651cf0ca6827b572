export { scope, type Type, type as Assert, type } from "arktype";
export type { FailureCodeType, FailureType } from "./failure.js";
export type { IAssert, InputOf, OutputOf, SchemaType } from "./schema.js";
export { type ValidationResultType, validate } from "./validate.js";
