const ANNOTATIONS = new Set([
  "title",
  "description",
  "default",
  "examples",
  "example",
  "deprecated",
  "discriminator",
  "$comment",
  "$schema",
]);

/** Whether a keyword only describes, and refuses no value. */
export function isAnnotation(keyword: string): boolean {
  return ANNOTATIONS.has(keyword) || keyword.startsWith("x-");
}

/** The keywords that the comparison reads, by the JSON type that they apply to. */
export const keywordsByKind = {
  boolean: [],
  number: ["minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "multipleOf"],
  string: ["minLength", "maxLength", "pattern", "format"],
  array: ["prefixItems", "items", "minItems", "maxItems", "uniqueItems"],
  object: ["properties", "required", "patternProperties", "additionalProperties", "propertyNames"],
  null: [],
} satisfies Record<string, string[]>;

export type KindType = keyof typeof keywordsByKind;

const READ = new Set<string>(["type", "enum", "const", ...Object.values(keywordsByKind).flat()]);

/** Whether a keyword may refuse values in a way that the comparison does not know. */
export function isForeign(keyword: string): boolean {
  return !READ.has(keyword) && !isAnnotation(keyword);
}

/** Marks the object that stands for a route's parameters. With no key it is empty, where `object` would be open. */
export const DECLARED_ONLY = "x-declared-only";

/** A JSON Schema whose references are replaced by what they lead to, so it may hold itself. */
export type LinkedSchemaType = boolean | KeywordsType;

export type KeywordsType = {
  type?: string | string[];
  enum?: unknown[];
  anyOf?: LinkedSchemaType[];
  oneOf?: LinkedSchemaType[];
  allOf?: LinkedSchemaType[];
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  format?: string;
  prefixItems?: LinkedSchemaType[];
  items?: LinkedSchemaType;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, LinkedSchemaType>;
  required?: string[];
  patternProperties?: Record<string, LinkedSchemaType>;
  additionalProperties?: LinkedSchemaType;
  propertyNames?: LinkedSchemaType;
  [keyword: string]: unknown;
};
