export { Exception, type ExceptionOptionsType } from "./exception.js";
export type { IssueType, ProblemType } from "./problem.js";
