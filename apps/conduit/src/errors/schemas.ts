import { type } from "bannock/validation";

export const errorResponse = type({ errors: { "[string]": "string[]" } });

/** Messages by field. */
export type ErrorsType = typeof errorResponse.infer.errors;
