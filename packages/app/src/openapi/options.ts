import type { OpenApiSettingsType } from "@bannock/codegen";
import {
  either,
  isBoolean,
  isObject,
  isText,
  listOf,
  type RuleType,
  recordOf,
  shaped,
} from "@bannock/routing/internal";
import { isSchema } from "@bannock/validation/internal";

/** `bannock generate` reads these too. */
export type OpenApiOptionsType = OpenApiSettingsType & {
  /** Defaults to true, except in `production` and `staging`. */
  serve?: boolean;
  /** The reference page. Defaults to `/docs`. */
  pagePath?: string;
  /** Defaults to `/openapi.json`. */
  documentPath?: string;
};

const isPath = (path: unknown): boolean => isText(path) && /^(\/[\w~-][\w.~-]*)+$|^\/$/.test(path);

export const openApiRule: RuleType = [
  either(
    isBoolean,
    shaped({
      "serve?": isBoolean,
      "pagePath?": isPath,
      "documentPath?": isPath,
      "title?": isText,
      "version?": isText,
      "description?": isText,
      "servers?": listOf(isText),
      "securitySchemes?": recordOf((scheme) => isObject(scheme) && isText(scheme.type)),
      "errorSchema?": isSchema,
    }),
  ),
  "true, false, or { serve?, pagePath?, documentPath?, title?, version?, description?, servers?, securitySchemes?, errorSchema? }",
];
