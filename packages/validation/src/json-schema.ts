/** A JSON Schema 2020-12, with the keywords that give a value its structure spelled out. */
export type JsonSchemaType = {
  $ref?: string;
  $defs?: Record<string, JsonSchemaType>;
  type?: string | string[];
  format?: string;
  description?: string;
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, JsonSchemaType>;
  required?: string[];
  patternProperties?: Record<string, JsonSchemaType>;
  additionalProperties?: JsonSchemaType | boolean;
  prefixItems?: JsonSchemaType[];
  items?: JsonSchemaType | boolean;
  anyOf?: JsonSchemaType[];
  oneOf?: JsonSchemaType[];
  allOf?: JsonSchemaType[];
  [keyword: string]: unknown;
};

export const DATE_SCHEMA = { type: "string", format: "date-time" } as const;
export const FILE_SCHEMA = { type: "string", format: "binary" } as const;
export const BIGINT_SCHEMA = { type: "string", pattern: "^-?\\d+$" } as const;

export const INEXPRESSIBLE = "x-inexpressible";

/** Stands for `what` until `toJsonSchema`, which knows the path, turns it into `{}` and a warning. */
export function inexpressible(what: string): { [INEXPRESSIBLE]: string } {
  return { [INEXPRESSIBLE]: what };
}
