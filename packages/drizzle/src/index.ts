export { type AccessibleOptionsType, accessible } from "./accessible.js";
