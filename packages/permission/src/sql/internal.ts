export type { KindType } from "../resources.js";
export type { TypedColumnType } from "./column-types.js";
export { bind } from "./expression.js";
export { type FilterOptionsType, writeFilter } from "./filter.js";
export { type ColumnsType, type INamer, namer, wholeTable } from "./layout.js";
export { Refusal } from "./refusal.js";
export { render } from "./render.js";
